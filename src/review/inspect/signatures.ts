import { diagnose } from "../../cbor/diagnostic.js";
import { Major } from "../../cbor/value.js";
import { toHex } from "../../core/bytes.js";
import { limits } from "../../core/limits.js";
import { type CoseMessage, signersOf } from "../../formats/corim/cose-message.js";
import { type Headers, headerValue, Label } from "../../formats/corim/header-rules.js";
import { certificateSubject } from "../../manifest/statements/key-text.js";
import { algorithms } from "../../signing/keys/algorithms.js";
import type { InspectedSignature } from "./inspection.js";

/** Describes each signature from its headers, without checking it. */
export function signaturesOf(message: CoseMessage): InspectedSignature[] {
  return signersOf(message).map((headers) => {
    const [alg, kid] = [headerValue(headers, Label.alg), headerValue(headers, Label.kid)];
    return {
      algorithm: alg && (algorithms.find(({ id }) => id === alg.fork().value())?.name ?? diagnose(alg)),
      keyId:
        kid && (kid.major === Major.bytes || kid.major === Major.text ? toHex(kid.bytes()) : diagnose(kid)),
      certificates: subjectsOf(headers),
    };
  });
}

function subjectsOf(headers: Headers): string[] | undefined {
  const chain = headerValue(headers, Label.x5chain) ?? headerValue(headers, Label.x5bag);
  const items = chain?.major === Major.array ? chain.children(limits.chain + 1) : chain && [chain];
  return items?.map((item, index) => {
    if (index === limits.chain) return "(and more)";
    return subjectOf(item.major === Major.bytes ? item.bytes() : undefined);
  });
}

export function subjectOf(der: Uint8Array | undefined): string {
  return certificateSubject(der) ?? "(no certificate)";
}
