// The public keys and certificates in a token.
import { createPublicKey, type JsonWebKey } from "node:crypto";
import { toHex } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { limits } from "../../core/limits.js";
import { parsePublicKey, sameKey } from "../../signing/keys/public-key.js";
import { type Certificate, parseCertificate } from "../../signing/x509/certificate.js";
import { Der, derItem, unlessMalformed } from "../../signing/x509/der-item.js";
import { fitsAsIssuer } from "../../signing/x509/issuance.js";
import { spkiOf } from "../key-objects.js";
import type { Attribute, Handle } from "./binding.js";
import { Cka, Class, type Objects, type Session } from "./session.js";

/** The most certificates that are read. A smart card is slow to read, and holds far fewer. */
const MOST_CERTIFICATES = 64;

/** The attribute that the private key shares with its public key and certificate: its id, or else its label. */
function linkOf({ privateKey, attribute }: Session): Attribute {
  const id = attribute(privateKey, Cka.id);
  return id?.length
    ? { type: Cka.id, value: id }
    : { type: Cka.label, value: attribute(privateKey, Cka.label) ?? Buffer.alloc(0) };
}

function certificatesWith(template: Attribute[], { find, attribute }: Objects): Certificate[] {
  return find([{ type: Cka.class, value: Class.certificate }, ...template], MOST_CERTIFICATES).flatMap(
    (object) => {
      const der = attribute(object, Cka.value);
      return (der && parseCertificate(der)) ?? [];
    },
  );
}

function keyOf(object: Handle | undefined, objects: Objects): PublicKey | undefined {
  const jwk = object && jwkOf(object, objects);
  return jwk && parsePublicKey(spkiOf(createPublicKey({ key: jwk, format: "jwk" })));
}

/** The public half of the session's private key. */
export function publicKeyIn(session: Session): PublicKey | undefined {
  const link = linkOf(session);
  return (
    keyOf(session.privateKey, session) ??
    keyOf(session.find([{ type: Cka.class, value: Class.publicKey }, link])[0], session) ??
    certificatesWith([link], session)[0]?.publicKey
  );
}

/** The public key that the URI names, found without logging in. Returns undefined unless exactly one matches. */
export function openPublicKey(objects: Objects): PublicKey | undefined {
  const { wanted, find } = objects;
  const [first, second] = find([{ type: Cka.class, value: Class.publicKey }, ...wanted]);
  if (first) return second ? undefined : keyOf(first, objects);
  // A certificate that is not asked for by name may be a CA's.
  const [key, ...others] =
    wanted.length > 0 ? certificatesWith(wanted, objects).map(({ publicKey }) => publicKey) : [];
  return key && others.every((other) => sameKey(other, key)) ? key : undefined;
}

/** The certificate beside the private key, and those of its CAs that the token has. */
export function certificatesBeside(session: Session, key: PublicKey): Certificate[] {
  const now = Date.now() / 1000;
  const isCurrent = ({ notBefore, notAfter }: Certificate): number =>
    Number(notBefore <= now && now <= notAfter);
  // A renewed certificate may lie beside the old one.
  const best = (certificates: Certificate[]): Certificate[] =>
    certificates.sort((a, b) => isCurrent(b) - isCurrent(a) || b.notAfter - a.notAfter).slice(0, 1);
  const path = best(
    certificatesWith([linkOf(session)], session).filter(({ publicKey }) => sameKey(publicKey, key)),
  );
  const all = path.length > 0 ? certificatesWith([], session) : [];
  const isNew = ({ publicKey }: Certificate): boolean =>
    !path.some((used) => sameKey(used.publicKey, publicKey));
  // The loop also visits the certificates that it appends.
  for (const last of path) {
    if (path.length < limits.chain)
      path.push(...best(all.filter((one) => isNew(one) && fitsAsIssuer(one, last))));
  }
  return path;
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

function jwkOf(object: Handle, { attribute }: Objects): JsonWebKey | undefined {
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
