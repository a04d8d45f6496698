import { Encoded } from "../../cbor/value.js";
import type { Report } from "../../core/report.js";
import type { Comid } from "../../formats/comid/comid.js";
import type { Coswid } from "../../formats/coswid/coswid.js";
import type { ReadTag } from "../../formats/tags.js";
import type { Manifest } from "../../manifest/manifest.js";
import { itemsOf } from "../../manifest/statements/flatten.js";
import { isReferenceKind } from "../../manifest/statements/reference-values.js";
import { statementsOf } from "../../manifest/statements/statements.js";

/** Reports the tags that cannot be read in full, since a table with missing rows looks complete. Returns their number. */
export function reportUnread(manifest: Manifest, all: boolean, rows: number, report: Report): number {
  const { file, corim, tags } = manifest;
  const listed = Math.max(itemsOf(corim?.tags).length, tags.length);
  const unread = listed - tags.length + tags.filter((tag) => hidesRows(tag, all)).length;
  if (listed === 0)
    report.error("left-out", "this holds no tag that can be read; see it with inspect", { file });
  if (unread === 0) return 0;
  const which = listed === 1 ? "the tag" : `${unread} of the ${listed} tags`;
  const fact = `${which} cannot be read in full, so rows may be missing; see why with inspect`;
  if (rows === 0) report.error("left-out", fact, { file });
  else if (report.options.allowLoss) report.warning("left-out", fact, { file });
  else report.error("left-out", `${fact}, or pass --allow-loss to export the rest`, { file });
  return unread;
}

/** Whether a fault in the tag makes a whole row, or a list of rows, unreadable. */
function hidesRows(tag: ReadTag, all: boolean): boolean {
  if (tag.context.faults === 0) return false;
  const { triples, payload, evidence } = tag.model as Partial<Comid & Coswid>;
  if (tag.kind === "comid" && !triples) return true;
  if ([tag.model, triples, payload, evidence].some((part) => part instanceof Encoded)) return true;
  return statementsOf(tag).some(
    ({ kind, aboutTag, fields }) =>
      !aboutTag &&
      (all || isReferenceKind(kind) || kind.endsWith("directory")) &&
      fields.value?.[0]?.startsWith("cbor("),
  );
}
