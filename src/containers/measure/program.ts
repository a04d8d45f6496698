import { type MeasuringAlgorithm, measuringAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import type { Container, Note } from "../container.js";
import { joined } from "../placed.js";
import { type Source, unlessInvalid } from "../source.js";
import { digestsOf } from "./digests.js";
import {
  algorithmsOf,
  compareStored,
  encryptedImage,
  installedDigest,
  modifiedOriginal,
  NOT_AVAILABLE,
} from "./original.js";

export const usualAlgorithms: readonly MeasuringAlgorithm[] = ["sha-256"];

/** The bytes that a way of measuring covers. */
export interface Covered {
  /** Missing for a compressed MCUboot image, which only states its digest. */
  readonly source?: Source;
  readonly algorithms: readonly MeasuringAlgorithm[];
  /** The digests of those bytes, if they have been computed already. */
  readonly digests?: readonly string[];
}

/** Measures a program in the way that belongs to its kind, and compares it with the digests that it carries. */
export function coverProgram(
  { way, read }: NonNullable<Container["program"]>,
  file: Source,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
): Covered {
  const refusal = (why: string): Error =>
    failure("fingerprint-version", `it cannot be measured as ${way}: ${why}`);
  const image = read(file);
  if (typeof image.ordinary === "string") throw refusal(image.ordinary.replace(", or use version 1", ""));
  const source = joined(file, image.ordinary);
  // A damaged signature does not change what UEFI measures.
  const stored = unlessInvalid(() => image.storedDigests?.()) ?? [];
  // MCUboot measures with the algorithm of the hash TLV, whereas UEFI's does not depend on the signature.
  const own = way === "mcuboot" ? algorithmsOf(stored).flatMap((name) => measuringAlgorithm(name) ?? []) : [];
  const algorithms = wanted.length > 0 ? wanted : [...own, ...usualAlgorithms].slice(0, 1);
  const all = [...algorithms, ...algorithmsOf(stored)];
  const digests = digestsOf(source, all);
  const compared = compareStored(stored, (name) => digests[all.indexOf(name)]);
  // `imgtool --clear` sets the flag on a body that it leaves plain, which then matches its hash.
  const isCipherText = image.encrypted && compared.verdict !== "intact";
  const modified = isCipherText ? undefined : modifiedOriginal(compared);
  if (modified) note({ ...modified, severity: "warning" });

  if (image.installed !== undefined) {
    const installed = installedDigest(
      image.installed,
      isCipherText ? { verdict: NOT_AVAILABLE } : compared,
      wanted,
    );
    if (typeof installed === "string") throw refusal(installed);
    for (const finding of installed.findings) note(finding);
    return { algorithms: [installed.algorithm as MeasuringAlgorithm], digests: [installed.digest] };
  }
  if (isCipherText) throw refusal(encryptedImage);
  return { source, algorithms, digests: digests.slice(0, algorithms.length) };
}
