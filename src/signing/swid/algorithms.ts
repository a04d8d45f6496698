import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { type Algorithm, algorithms, keyType } from "../keys/algorithms.js";
import { type Hash, hashes } from "../keys/digests.js";
import type { Key } from "../keys/keys.js";

/** The names are JOSE's. Unlike in JOSE, ECDSA may use any of the hashes on any of the curves. */
export const swidAlgorithms = ["ES256", "ES384", "ES512", "RS256", "RS384", "RS512"] as const;
export type SwidAlgorithm = (typeof swidAlgorithms)[number];

export type Method<Name extends string = string> = Algorithm<Name> & { readonly hash: Hash };

const curves = ["P-256", "P-384", "P-521"];
const pkcs1 = { family: "RSA", keys: ["RSA"], padding: "PKCS1-v1_5" } as const;

const written: readonly Method<SwidAlgorithm>[] = [
  { name: "ES256", id: -7, family: "EC", hash: "SHA-256", keys: curves },
  { name: "ES384", id: -35, family: "EC", hash: "SHA-384", keys: curves },
  { name: "ES512", id: -36, family: "EC", hash: "SHA-512", keys: curves },
  { name: "RS256", id: -257, hash: "SHA-256", ...pkcs1 },
  { name: "RS384", id: -258, hash: "SHA-384", ...pkcs1 },
  { name: "RS512", id: -259, hash: "SHA-512", ...pkcs1 },
];

/** The methods that are verified. RSA-PSS is never written, since few readers of SWID tags support it. */
export const methods: readonly Method[] = [
  ...written,
  ...algorithms
    .filter(({ family }) => family === "RSA")
    .map((algorithm) => ({ ...algorithm, padding: "PSS with any salt" }) as Method),
];

/**
 * Further methods to try for a raw signature, which does not say how it was made: RSA-PSS whose mask uses another hash
 * than its digest. OpenSSL cannot then detect the salt's length, so the two usual ones are tried: the digest's length,
 * and the longest possible.
 */
export function otherMasks({ bits = 0, pss }: PublicKey): Method[] {
  return methods
    .filter(({ padding }) => padding === "PSS with any salt")
    .flatMap((method) => {
      const size = Number(method.hash.slice(4)) / 8;
      const longest = Math.max(0, Math.ceil((bits - 1) / 8) - size - 2);
      const saltLengths = pss ? [pss.saltLength] : [size, longest];
      return ["SHA-1", "SHA-224", ...hashes]
        .filter((maskHash) => maskHash !== method.hash)
        .flatMap((maskHash) => saltLengths.map((saltLength) => ({ ...method, maskHash, saltLength })));
    });
}

export const swidKeys = "P-256, P-384, P-521 or RSA with 2048 bits or more";

/** Finds an algorithm by its JOSE name, or by its name in XML Signature, such as rsa-sha256. */
export function swidAlgorithmNamed(name: string): Method<SwidAlgorithm> {
  const wanted = name.toUpperCase().replace(/^([RE])(?:SA|CDSA)-SHA-?/, "$1S");
  const method = written.find((candidate) => candidate.name === wanted);
  if (method) return method;
  throw failure(
    "usage",
    `a SWID tag cannot be signed as ${quote(name)}; use one of ${swidAlgorithms.join(", ")}`,
  );
}

export function takesKey({ keys }: Method, key: PublicKey): boolean {
  return keys.includes(keyType(key));
}

/**
 * A JWK's `alg` fixes the hash and the kind of key, but not the padding, since the RSA keys of `key generate` name PSS.
 */
export function jwkAllows({ alg }: Pick<Key, "alg">, { name }: Method): boolean {
  return alg === undefined || withoutPadding(alg) === withoutPadding(name);
}

function withoutPadding(name: string): string {
  return name.toUpperCase().replace(/^PS/, "RS").replace(/^ESP/, "ES");
}

/** The algorithm that was asked for, else the JWK's own, else the usual one for the key. */
export function chooseMethod(key: Key, asked: string | undefined, report: Report): Method<SwidAlgorithm> {
  const { file, publicKey, alg } = key;
  const type = publicKey.type === "rsa-pss" ? "RSA-PSS" : keyType(publicKey);
  const fitting = written.filter(({ keys }) => keys.includes(type));
  const usual = fitting[Math.max(0, curves.indexOf(type))];
  if (!usual)
    throw failure("algorithm", `a key of type ${type} cannot sign a SWID tag; use ${swidKeys}`, { file });
  const method =
    asked === undefined
      ? (fitting.find((one) => alg && jwkAllows(key, one)) ?? usual)
      : swidAlgorithmNamed(asked);
  if (!fitting.includes(method)) {
    const names = fitting.map(({ name }) => name).join(" or ");
    throw failure("algorithm", `cannot sign as ${method.name} with this ${type} key; use ${names}`, { file });
  }
  const stated = `the JWK is for ${quote(alg ?? "")}`;
  if (!jwkAllows(key, method))
    throw failure("algorithm", `${stated}, not ${method.name}; change its "alg", or use another key`, {
      file,
    });
  if (alg?.toUpperCase().startsWith("PS"))
    report.notice("algorithm", `${stated}; a SWID tag is signed as ${method.name}, without PSS`, { file });
  return method;
}
