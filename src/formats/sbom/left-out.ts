import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";

const MOST_KINDS = 40;

/** What only tells one run of the generator from another. */
const bookkeeping =
  /^document (?:serialNumber|timestamp|name|documentNamespace|created|creators|licenseListVersion)$/;

/**
 * Lists what the tags lack, in one finding. Nearly every SBOM has such fields, so this is no error. It is a warning
 * where the tags are `written` in place of the SBOM, unless the user has allowed the loss.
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
