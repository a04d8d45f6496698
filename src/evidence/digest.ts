import { digestSize, hashAlgorithm, measuringAlgorithms } from "../core/digests.js";
import type { Place } from "../core/findings.js";
import type { Report } from "../core/report.js";
import type { Digest } from "../formats/common/digest.js";

/**
 * A digest of evidence under the algorithm that the evidence names. Some firmware names one algorithm and uses
 * another, so where the length contradicts the name, the length decides.
 */
export function claimedDigest(
  named: string | number | undefined,
  value: Uint8Array,
  what: string,
  report: Report,
  place: Place,
): Digest {
  const known = named === undefined ? undefined : hashAlgorithm(named);
  if (known?.size === value.length) return { algorithm: known.id, value };
  // An algorithm that IANA's registry lacks, such as SHA-1 or SM3, has no length to contradict.
  if (!known && named !== undefined) return { algorithm: named, value };
  const fitting = hashAlgorithm(measuringAlgorithms.find((name) => digestSize(name) === value.length) ?? "");
  if (known && fitting) {
    const message = `${what} is said to be ${known.name}, but has ${value.length} bytes, so it is taken as ${fitting.name}`;
    report.warning("digest-length", message, place);
  } else if (!fitting) {
    const message = `${what} has ${value.length} bytes, which is the length of no SHA-2 digest, so it matches nothing`;
    report.warning("digest-length", message, place);
  }
  return { algorithm: (fitting ?? known)?.id ?? "unknown", value };
}
