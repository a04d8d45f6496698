import { quote } from "../../core/printable.js";
import { hashLabel } from "../swid-xml/hashes.js";
import { labelOf } from "../swid-xml/labels.js";
import type { SbomEntry } from "./entry.js";

export interface SbomHash {
  /** As IANA spells it, such as `sha-256`. */
  readonly algorithm: string;
  readonly hex: string;
}

/** The hashes whose names do not end with their size. */
const bitsOf = new Map([
  ["md5", 128],
  ["sha-1", 160],
]);

/**
 * The extension label under which a CoSWID keeps a hash other than its hash-entry. Undefined for an unknown algorithm.
 */
export function labelOfHash(algorithm: string): string | undefined {
  if (algorithm !== "md5" && algorithm !== "sha-224") return hashLabel(algorithm);
  return labelOf({
    namespace: `http://www.w3.org/2001/04/xmldsig-more#${algorithm.replace("-", "")}`,
    local: "hash",
  });
}

/** Reads a list of hashes. The two keys are the format's names for the algorithm and for the digest. */
export function readHashes(
  entries: readonly SbomEntry[],
  algorithmKey: string,
  valueKey: string,
): SbomHash[] {
  const hashes = new Map<string, string>();
  for (const entry of entries) {
    const [name, hex] = [entry.name(algorithmKey)?.trim(), entry.name(valueKey)?.trim().toLowerCase()];
    if (name === undefined || hex === undefined) continue;
    const algorithm = name
      .toLowerCase()
      .replace("_", "-")
      .replace(/^sha(1|\d{3})$/, "sha-$1");
    const digits = (bitsOf.get(algorithm) ?? Number(algorithm.slice(-3))) / 4;
    if (!labelOfHash(algorithm)) entry.leaveOut(`${name} hash`);
    else if (hex.length !== digits || /[^\da-f]/.test(hex)) {
      const message = `${algorithm} needs ${digits} hex digits, found ${quote(hex)}; correct it`;
      entry.error("digest-length", message, valueKey);
    }
    // SPDX demands a SHA-1 of every file, so syft writes zeros where it has measured nothing.
    else if (/^0+$/.test(hex)) entry.leaveOut("hash of zeros");
    else if ((hashes.get(algorithm) ?? hex) !== hex) {
      entry.error("duplicate-key", `there are two different ${algorithm} hashes; keep the right one`);
    } else hashes.set(algorithm, hex);
  }
  return [...hashes].map(([algorithm, hex]) => ({ algorithm, hex }));
}
