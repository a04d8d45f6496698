// The numbers are those of PKCS #11 version 3.0.
import { createHash } from "node:crypto";
import { failure } from "../../core/findings.js";
import type { Algorithm } from "../../signing/keys/algorithms.js";
import { digestIds } from "../../signing/keys/digests.js";
import { encodeDer, encodeOid } from "../../signing/x509/der-encoding.js";
import { Der } from "../../signing/x509/der-item.js";
import type { Session } from "./session.js";

const EDDSA = 0x1057;
/** The mechanisms that sign a given digest. Those in `onMessage` hash the message themselves. */
const onDigest = { ecdsa: 0x1041, rsaPkcs1: 0x01, rsaPss: 0x0d };
const onMessage = {
  "SHA-256": { ecdsa: 0x1044, rsaPkcs1: 0x40, rsaPss: 0x43 },
  "SHA-384": { ecdsa: 0x1045, rsaPkcs1: 0x41, rsaPss: 0x44 },
  "SHA-512": { ecdsa: 0x1046, rsaPkcs1: 0x42, rsaPss: 0x45 },
};
const pssParameters = {
  "SHA-256": { hashAlg: 0x250, mgf: 2, saltLen: 32 },
  "SHA-384": { hashAlg: 0x260, mgf: 3, saltLen: 48 },
  "SHA-512": { hashAlg: 0x270, mgf: 4, saltLen: 64 },
};

/** The digest is made here where the key allows that, so that a large manifest need not pass through the token. */
export function signIn(
  session: Session,
  data: Uint8Array,
  { hash, family, padding }: Algorithm<string>,
): Uint8Array {
  if (family === "ML-DSA")
    throw failure("unsupported", "corimkit cannot sign as ML-DSA in a token; use --prepare and --signature");
  if (!hash) return session.sign({ mechanism: { mechanism: EDDSA }, data });
  const kind = family === "EC" ? "ecdsa" : padding === "PKCS1-v1_5" ? "rsaPkcs1" : "rsaPss";
  const parameters =
    kind === "rsaPss"
      ? { parameter: { type: session.binding.CK_PARAMS_RSA_PSS, ...pssParameters[hash] } }
      : {};
  const digest = createHash(hash.replace("-", "")).update(data).digest();
  return session.sign(
    {
      mechanism: { mechanism: onDigest[kind], ...parameters },
      data: kind === "rsaPkcs1" ? digestInfo(digestIds[hash], digest) : digest,
    },
    { mechanism: { mechanism: onMessage[hash][kind], ...parameters }, data },
  );
}

function digestInfo(hash: string, digest: Uint8Array): Uint8Array {
  const algorithm = encodeDer(Der.sequence, encodeOid(hash), encodeDer(Der.null));
  return encodeDer(Der.sequence, algorithm, encodeDer(Der.octetString, digest));
}
