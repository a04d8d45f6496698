import { diagnose } from "../cbor/diagnostic.js";
import { Major } from "../cbor/value.js";
import { toHex } from "../core/bytes.js";
import { limits } from "../core/limits.js";
import { type CoseMessage, signersOf } from "../formats/corim/cose-message.js";
import { type Headers, headerValue, Label } from "../formats/corim/header-rules.js";
import { readSignerClaims } from "../formats/corim/signer-claims.js";
import { scratchContext } from "../schema/context.js";
import { algorithms } from "../signing/keys/algorithms.js";
import type { ClaimedSigner } from "./manifest.js";

/** What the headers say of each signer. Their faults are reported when the message is read. */
export function claimedSigners(message: CoseMessage, depth: number): ClaimedSigner[] {
  return signersOf(message).map((signer) => {
    const alone = { ...message, signers: message.signers && [signer] };
    const { name, template } = readSignerClaims(alone, scratchContext(), depth + 2);
    const uri = (template as { signer?: { uri?: unknown } }).signer?.uri;
    const [alg, kid] = [headerValue(signer, Label.alg), headerValue(signer, Label.kid)];
    return {
      name,
      uri: typeof uri === "string" ? uri : undefined,
      keyId:
        kid && (kid.major === Major.bytes || kid.major === Major.text ? toHex(kid.bytes()) : diagnose(kid)),
      algorithm: alg && (algorithms.find(({ id }) => id === alg.fork().value())?.name ?? diagnose(alg)),
      certificates: certificatesIn(signer) ?? certificatesIn(message) ?? [],
    };
  });
}

function certificatesIn(headers: Headers): Uint8Array[] | undefined {
  const chain = headerValue(headers, Label.x5chain);
  const items = chain?.major === Major.array ? chain.children(limits.chain) : chain && [chain];
  return items?.map((item) => (item.major === Major.bytes ? item.bytes() : item.encoded().bytes));
}
