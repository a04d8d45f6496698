import { diagnose } from "../../cbor/diagnostic.js";
import { CborReader } from "../../cbor/reader.js";
import { sameBytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { removeArmour } from "../../formats/armour.js";
import { absentContent, type CoseMessage } from "../../formats/corim/cose-message.js";
import { headerValue, Label } from "../../formats/corim/header-rules.js";
import { coseDigest, isCoseHash } from "./hash.js";

export interface ResolvedPayload {
  /** The manifest. */
  readonly content: CborReader;
  /** The payload as it was signed: the manifest itself, or its digest in a hash envelope. */
  readonly signed: Uint8Array;
}

/** Finds the manifest that a message signs: its own payload, or the file `given` with --payload. */
export function resolvePayload(
  message: CoseMessage,
  given: Content | undefined,
  file: string,
): ResolvedPayload {
  const absent = absentContent(message);
  if (absent && !given) {
    throw failure("payload", `the payload is ${absent}; name the file that was signed with --payload`, {
      file,
    });
  }
  const own = message.payload?.fork();
  const content = given ? new CborReader(removeArmour(given.bytes)) : (own as CborReader);
  const hashed = headerValue(message, Label.payloadHashAlg) !== undefined;
  const signed = hashed ? coseDigest(content.source, hashAlgorithmOf(message, file)) : content.source;
  if (given && own && !sameBytes(own.source, signed)) {
    const what = hashed ? "has another digest than the one" : "is not the payload";
    throw failure("payload", `this ${what} in ${file}; give the very file that was signed`, {
      file: given.file,
    });
  }
  return { content: absent ? content : (own as CborReader), signed };
}

function hashAlgorithmOf(message: CoseMessage, file: string): number {
  const item = headerValue(message, Label.payloadHashAlg) as CborReader;
  const algorithm = item.fork().value();
  if (isCoseHash(algorithm)) return algorithm;
  const fix = "sign it with SHA-256, SHA-384 or SHA-512";
  throw failure(
    "algorithm",
    `the payload's hash ${diagnose(item.fork()).slice(0, 80)} is not supported; ${fix}`,
    { file, offset: item.offset },
  );
}
