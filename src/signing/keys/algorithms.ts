import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";

export const signatureAlgorithms = [
  "ES256",
  "ES384",
  "ES512",
  "EdDSA",
  "PS256",
  "PS384",
  "PS512",
  "ESP256",
  "ESP384",
  "ESP512",
  "Ed25519",
  "Ed448",
  "ML-DSA-44",
  "ML-DSA-65",
  "ML-DSA-87",
] as const;
export type SignatureAlgorithm = (typeof signatureAlgorithms)[number];

type Family = "EC" | "EdDSA" | "RSA" | "ML-DSA";

export interface Algorithm<Name extends string = SignatureAlgorithm> {
  readonly name: Name;
  /** The entry in IANA's COSE Algorithms registry. */
  readonly id: number;
  readonly family: Family;
  readonly hash: "SHA-256" | "SHA-384" | "SHA-512" | null;
  /** The keys that fit, as `keyType` names them. */
  readonly keys: readonly string[];
  /** The padding of RSA outside COSE. In COSE it is always PSS, with a salt as long as the digest. */
  readonly padding?: "PKCS1-v1_5" | "PSS with any salt";
  /** The parameters of PSS outside COSE, where a signature states its own or several are tried in turn. */
  readonly maskHash?: string;
  readonly saltLength?: number;
  /** For an algorithm of RFC 9864, which names its curve: the older algorithm that makes the same signatures. */
  readonly specifies?: SignatureAlgorithm;
}

/** By default a key signs with the first algorithm that fits it, so the most widely supported come first. */
export const algorithms: readonly Algorithm[] = [
  { name: "ES256", id: -7, family: "EC", hash: "SHA-256", keys: ["P-256"] },
  { name: "ES384", id: -35, family: "EC", hash: "SHA-384", keys: ["P-384"] },
  { name: "ES512", id: -36, family: "EC", hash: "SHA-512", keys: ["P-521"] },
  { name: "EdDSA", id: -8, family: "EdDSA", hash: null, keys: ["Ed25519", "Ed448"] },
  { name: "PS256", id: -37, family: "RSA", hash: "SHA-256", keys: ["RSA"] },
  { name: "PS384", id: -38, family: "RSA", hash: "SHA-384", keys: ["RSA"] },
  { name: "PS512", id: -39, family: "RSA", hash: "SHA-512", keys: ["RSA"] },
  { name: "ESP256", id: -9, family: "EC", hash: "SHA-256", keys: ["P-256"], specifies: "ES256" },
  { name: "ESP384", id: -51, family: "EC", hash: "SHA-384", keys: ["P-384"], specifies: "ES384" },
  { name: "ESP512", id: -52, family: "EC", hash: "SHA-512", keys: ["P-521"], specifies: "ES512" },
  { name: "Ed25519", id: -19, family: "EdDSA", hash: null, keys: ["Ed25519"], specifies: "EdDSA" },
  { name: "Ed448", id: -53, family: "EdDSA", hash: null, keys: ["Ed448"], specifies: "EdDSA" },
  { name: "ML-DSA-44", id: -48, family: "ML-DSA", hash: null, keys: ["ML-DSA-44"] },
  { name: "ML-DSA-65", id: -49, family: "ML-DSA", hash: null, keys: ["ML-DSA-65"] },
  { name: "ML-DSA-87", id: -50, family: "ML-DSA", hash: null, keys: ["ML-DSA-87"] },
];

/** The keys above, for messages. */
export const usableKeys = "P-256, P-384, P-521, Ed25519, Ed448, ML-DSA or RSA with 2048 bits or more";

export function findAlgorithm(name: string): Algorithm | undefined {
  return algorithms.find((algorithm) => algorithm.name.toLowerCase() === name.toLowerCase());
}

/** Whether the two are one algorithm, by its older name or by that of RFC 9864. */
export function isSameAlgorithm(a: Algorithm, b: Algorithm): boolean {
  return a === b || a.specifies === b.name || b.specifies === a.name;
}

export function algorithmNamed(name: string): Algorithm {
  const algorithm = findAlgorithm(name);
  if (!algorithm) {
    throw failure("usage", `unknown algorithm ${quote(name)}; use one of ${signatureAlgorithms.join(", ")}`);
  }
  return algorithm;
}

const typeNames: Record<string, string> = {
  ed25519: "Ed25519",
  ed448: "Ed448",
  "ml-dsa-44": "ML-DSA-44",
  "ml-dsa-65": "ML-DSA-65",
  "ml-dsa-87": "ML-DSA-87",
};

/** The curve, the parameter set of ML-DSA, or `RSA`. RSA under 2,048 bits gets a name that no algorithm accepts. */
export function keyType({ type, curve, bits = 0 }: PublicKey): string {
  if (type.startsWith("rsa")) return bits >= 2048 ? "RSA" : `RSA with only ${bits} bits`;
  return curve ?? typeNames[type] ?? type;
}

export function fits(algorithm: Algorithm, key: PublicKey): boolean {
  const { hash } = algorithm;
  const { pss } = key;
  const allowed =
    !pss || (pss.hash === hash && pss.maskHash === hash && pss.saltLength <= Number(hash.slice(4)) / 8);
  return allowed && algorithm.keys.includes(keyType(key));
}

const families: Record<string, Family> = {
  ec: "EC",
  ed25519: "EdDSA",
  ed448: "EdDSA",
  rsa: "RSA",
  "rsa-pss": "RSA",
  "ml-dsa-44": "ML-DSA",
  "ml-dsa-65": "ML-DSA",
  "ml-dsa-87": "ML-DSA",
};

export function familyOf(key: PublicKey): Family | undefined {
  return families[key.type];
}

export function isAccepted(key: PublicKey): boolean {
  return algorithms.some(({ keys }) => keys.includes(keyType(key)));
}
