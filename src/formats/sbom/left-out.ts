import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";

const MOST_KINDS = 40;

/** Fields that describe the making of the SBOM and not the software. Leaving them out never causes a warning. */
const bookkeeping =
  /^document (?:serialNumber|timestamp|name|documentNamespace|created|creators|licenseListVersion)$/;

/**
 * Lists, in one finding, the fields of an SBOM that its tags do not hold. Nearly every SBOM has some, so this is a
 * notice. It is a warning if the tags are `written` out and the user has not allowed the loss.
 */
export function reportLeftOut(
  leftOut: ReadonlyMap<string, number>,
  file: string,
  report: Report,
  written: boolean,
): void {
  if (leftOut.size === 0) return;
  const kinds = [...leftOut].map(
    ([kind, count]) => `${/^[\w -]{1,60}$/.test(kind) ? kind : quote(kind)}${count > 1 ? ` (${count})` : ""}`,
  );
  const more = kinds.length > MOST_KINDS ? `, and ${kinds.length - MOST_KINDS} more kinds` : "";
  const message = `a CoSWID has no place for these, so they are left out: ${kinds.slice(0, MOST_KINDS).join(", ")}${more}`;
  const matters =
    written && !report.options.allowLoss && [...leftOut.keys()].some((kind) => !bookkeeping.test(kind));
  if (matters)
    report.warning("target-loss", `${message}; keep the SBOM too, and pass --allow-loss to accept this`, {
      file,
    });
  else report.notice("target-loss", message, { file });
}
