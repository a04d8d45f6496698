import { createHash, createPublicKey, type JsonWebKey } from "node:crypto";
import { toHex } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import type { Algorithm } from "../../signing/keys/algorithms.js";
import { digestIds } from "../../signing/keys/digests.js";
import type { Key } from "../../signing/keys/keys.js";
import { askFor, type Passphrase } from "../../signing/keys/passphrase.js";
import { parsePublicKey } from "../../signing/keys/public-key.js";
import type { Sign } from "../../signing/keys/signature-scheme.js";
import { parseCertificate } from "../../signing/x509/certificate.js";
import { encodeDer, encodeOid } from "../../signing/x509/der-encoding.js";
import { Der, derItem, unlessMalformed } from "../../signing/x509/der-item.js";
import { spkiOf } from "../key-objects.js";
import type { Handle } from "./binding.js";
import { Cka, Class, type Session, type TokenAccess, withSession } from "./session.js";
import { parseTokenUri } from "./uri.js";

export interface TokenOptions extends Pick<TokenAccess, "outputs"> {
  /** The PIN. */
  passphrase?: Passphrase;
  /** The module to load where the URI names none. */
  pkcs11Module?: string;
  /** For a token that holds the private key alone. */
  publicPart?: () => Promise<Key>;
}

/** A key that stays in its token. */
export async function tokenKey(text: string, options: TokenOptions): Promise<Key & { sign: Sign }> {
  const uri = parseTokenUri(text);
  const file = uri.name;
  let pin: Promise<string | undefined> | undefined;
  const access: TokenAccess = {
    uri,
    module: options.pkcs11Module,
    outputs: options.outputs,
    pin: () => (pin ??= askFor(options.passphrase, file)),
  };
  const publicKey = (await withSession(access, publicKeyIn)) ?? (await options.publicPart?.())?.publicKey;
  if (!publicKey) {
    throw failure(
      "token",
      "the token has no usable public key or certificate for this key; give the certificate as --cert",
      { file },
    );
  }
  return {
    file,
    publicKey,
    sign: (data, algorithm) => withSession(access, (session) => signIn(session, data, algorithm)),
  };
}

const Mechanism = { rsaPkcs1: 0x01, rsaPss: 0x0d, ecdsa: 0x1041, eddsa: 0x1057 } as const;
const pssParameters = {
  "SHA-256": { hashAlg: 0x250, mgf: 2, saltLen: 32 },
  "SHA-384": { hashAlg: 0x260, mgf: 3, saltLen: 48 },
  "SHA-512": { hashAlg: 0x270, mgf: 4, saltLen: 64 },
};

/** The digest is made here, so a large manifest need not pass through the token. */
function signIn(
  session: Session,
  data: Uint8Array,
  { hash, family, padding }: Algorithm<string>,
): Uint8Array {
  if (!hash) return session.sign({ mechanism: Mechanism.eddsa }, data);
  const digest = createHash(hash.replace("-", "")).update(data).digest();
  if (family === "EC") return session.sign({ mechanism: Mechanism.ecdsa }, digest);
  if (padding === "PKCS1-v1_5") {
    const digestAlgorithm = encodeDer(Der.sequence, encodeOid(digestIds[hash]), encodeDer(Der.null));
    const digestInfo = encodeDer(Der.sequence, digestAlgorithm, encodeDer(Der.octetString, digest));
    return session.sign({ mechanism: Mechanism.rsaPkcs1 }, digestInfo);
  }
  const parameter = { type: session.binding.CK_PARAMS_RSA_PSS, ...pssParameters[hash] };
  return session.sign({ mechanism: Mechanism.rsaPss, parameter }, digest);
}

function publicKeyIn(session: Session): PublicKey | undefined {
  const { privateKey, find, attribute } = session;
  const id = attribute(privateKey, Cka.id);
  const link = id?.length
    ? { type: Cka.id, value: id }
    : { type: Cka.label, value: attribute(privateKey, Cka.label) ?? Buffer.alloc(0) };
  const [publicHalf, certificate] = [Class.publicKey, Class.certificate].map(
    (value) => find([{ type: Cka.class, value }, link])[0],
  );
  const jwk = jwkOf(privateKey, session) ?? (publicHalf && jwkOf(publicHalf, session));
  if (jwk) return parsePublicKey(spkiOf(createPublicKey({ key: jwk, format: "jwk" })));
  const der = certificate && attribute(certificate, Cka.value);
  return der && parseCertificate(der)?.publicKey;
}

/** By CKA_EC_PARAMS, which is an OID or a name: the curve, and the size of a point. */
const curves: Record<string, [string, number]> = {
  "06082a8648ce3d030107": ["P-256", 65],
  "06052b81040022": ["P-384", 97],
  "06052b81040023": ["P-521", 133],
  "06032b6570": ["Ed25519", 32],
  [`130c${toHex(Buffer.from("edwards25519"))}`]: ["Ed25519", 32],
  "06032b6571": ["Ed448", 57],
  [`130a${toHex(Buffer.from("edwards448"))}`]: ["Ed448", 57],
};

function jwkOf(object: Handle, { attribute }: Session): JsonWebKey | undefined {
  const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64url");
  const [n, e, parameters, wrapped] = [Cka.modulus, Cka.publicExponent, Cka.ecParams, Cka.ecPoint].map(
    (type) => attribute(object, type),
  );
  if (n?.length && e?.length) return { kty: "RSA", n: base64(n), e: base64(e) };
  const [crv, size] = (parameters && curves[toHex(parameters)]) ?? [];
  if (!crv || !wrapped) return undefined;
  // Most tokens wrap the point in an OCTET STRING, and some do not.
  const point =
    wrapped.length === size ? wrapped : unlessMalformed(() => derItem(wrapped, Der.octetString).content);
  if (!point || point.length !== size) return undefined;
  if (crv.startsWith("Ed")) return { kty: "OKP", crv, x: base64(point) };
  const half = (point.length + 1) / 2;
  return { kty: "EC", crv, x: base64(point.subarray(1, half)), y: base64(point.subarray(half)) };
}
