import { hexBytes, isUtf8, toHex, utf8Text } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import { quote } from "../../core/printable.js";
import { familyOf } from "../keys/algorithms.js";
import { sameKey } from "../keys/public-key.js";
import { childrenOf, derItem, expectDer } from "../x509/der-item.js";
import type { Grounds } from "./grounds.js";
import type { TrustOptions } from "./options.js";

type SignerDemands = Pick<TrustOptions, "key" | "signer" | "minSigners">;

export function checkDemands({ key, signer = [], minSigners = 1 }: SignerDemands): void {
  if (!Number.isInteger(minSigners) || minSigners < 1 || minSigners > limits.signers)
    throw failure("usage", `--min-signers needs a whole number from 1 to ${limits.signers}`);
  const names = [signer].flat();
  if (names.some((name) => name.trim() === ""))
    throw failure("usage", "--signer is empty; give the common name or the subject of a certificate");
  if (names.length > 0 && key !== undefined)
    throw failure(
      "usage",
      "--signer names a verified certificate, so it needs --trust-anchors in place of --key",
    );
}

/**
 * Checks the trusted signers of one manifest against --signer and --min-signers. `needed` are the signers that the
 * verdict rests on, the named ones first. `shortfalls` has a message for each demand that is not met.
 */
export function requiredSigners<Signer extends Grounds>(
  trusted: readonly Signer[],
  { signer = [], minSigners = 1 }: SignerDemands,
): { needed: Signer[]; shortfalls: string[] } {
  const shortfalls: string[] = [];
  const needed: Signer[] = [];
  for (const name of [signer].flat()) {
    const found = trusted.find(({ path }) => path?.[0] && isNamed(path[0].subject, name));
    if (found) needed.push(found);
    else {
      const others = [...new Set(trusted.map(({ signedBy }) => quote(signedBy)))].join(" and ");
      shortfalls.push(
        `no verified certificate has the name ${quote(name)}; it is signed by ${others}; check --signer, or have that signer sign it`,
      );
    }
  }
  const keys: PublicKey[] = [];
  for (const one of [...needed, ...trusted]) {
    if (keys.length >= minSigners || keys.some((key) => isOneKey(key, one.signerKey))) continue;
    keys.push(one.signerKey);
    needed.push(one);
  }
  if (keys.length < minSigners) {
    const twice = trusted.length > keys.length ? ", since a key counts once however often it has signed" : "";
    shortfalls.push(
      `--min-signers asks for ${minSigners} trusted keys, but only ${keys.length} signed${twice}; have another signer sign it`,
    );
  }
  return { needed: [...new Set(needed)], shortfalls };
}

/** One RSA key can be certified as RSA and as RSA-PSS, and with several exponents. The modulus identifies its owner. */
function isOneKey(a: PublicKey, b: PublicKey): boolean {
  return familyOf(a) === "RSA" && familyOf(b) === "RSA" ? modulusOf(a) === modulusOf(b) : sameKey(a, b);
}

function modulusOf({ value }: PublicKey): string {
  const [modulus] = childrenOf(derItem(value));
  return toHex(expectDer(modulus).content).replace(/^0+/, "");
}

/**
 * Whether --signer names this subject, which has a line for each relative name. A name such as "O=ACME" is compared
 * only with the whole subject. Otherwise, anyone who may choose their common name could pass for any subject.
 */
function isNamed(subject: string, name: string): boolean {
  const own = subject.split("\n").map((line) => attributesIn(line));
  const type = String.raw`\s*[A-Za-z\d.]+\s*=`;
  if (!new RegExp(`^/?${type}`).test(name)) return own.flat().includes(`cn=${name}`);
  const separator = name.startsWith("/") ? "/" : ",";
  const parts = name.replace(/^\//, "").split(new RegExp(String.raw`(?<!\\)${separator}(?=${type})`));
  const wanted = parts.map((part) => attributesIn(part));
  // OpenSSL prints a name from the top, and RFC 4514 from the bottom.
  return [wanted, wanted.toReversed()].some((order) => JSON.stringify(order) === JSON.stringify(own));
}

/** The attributes of a relative name, each as `type=value`, without escapes and quotes. */
function attributesIn(relativeName: string): string[] {
  return relativeName.split(/(?<!\\) \+ (?=[A-Za-z\d.]+\s*=)/).map((attribute) => {
    const equals = attribute.indexOf("=");
    const value = attribute.slice(equals + 1).replace(/^ +|(?<!\\) +$/g, "");
    const plain = value.replace(/^"(.*)"$/, "$1");
    return `${attribute.slice(0, equals).trim().toLowerCase()}=${unescaped(plain)}`;
  });
}

/** RFC 4514, section 2.4. OpenSSL prints each byte beyond ASCII in hex. */
function unescaped(value: string): string {
  return value.replace(/((?:\\[\da-f]{2})+)|\\(.)/gi, (whole, pairs?: string, character?: string) => {
    if (pairs === undefined) return character as string;
    const bytes = hexBytes(pairs.replaceAll("\\", ""));
    return isUtf8(bytes) ? utf8Text(bytes) : whole;
  });
}
