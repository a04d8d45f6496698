import type { Report } from "../core/report.js";
import type { ReadTag } from "../formats/tags.js";
import type { ComidDigest } from "./stated-digests.js";

/**
 * Reports the digests that were not found or cannot be computed. Unless `isRequired`, these are only notices, because a
 * digest may be of something that is not on disk.
 */
export function judgeDigests(
  digests: readonly ComidDigest[],
  tags: readonly ReadTag[],
  isRequired: boolean,
  file: string,
  report: Report,
): void {
  const severity = isRequired ? "error" : "notice";
  for (const { context } of tags.filter((tag) => tag.context.faults > 0)) {
    const message = "this CoMID has faults, which may hide digests; have it made again";
    report.add({ code: "unchecked", severity, message, ...context.placeOf([]) });
  }
  const unusable = digests.filter(({ isUnusable }) => isUnusable).length;
  if (unusable > 0) {
    const message = `${unusable} of the CoMID digests cannot be computed; see the list`;
    report.add({ code: "unchecked", severity, message, file });
  }
  for (const message of new Set(digests.flatMap(({ doubt }) => doubt ?? [])))
    report[isRequired ? "warning" : "notice"]("deviation", message, { file });
  const lost = digests.filter(({ checked }) => checked.status === "not-found").length;
  if (lost === 0) return;
  const fix = isRequired
    ? "check that the root has this release's files"
    : "pass --complete to fail on that, unless they are of something that is not on disk, such as a ROM";
  const message = `no file under the root gives ${lost} of the ${digests.length} CoMID digests; ${fix}`;
  report.add({ code: "not-found", severity, message, file });
}
