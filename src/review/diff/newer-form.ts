import { CborReader } from "../../cbor/reader.js";
import { Report } from "../../core/report.js";
import { type Comid, comid } from "../../formats/comid/comid.js";
import { migrateRealm } from "../../formats/migration/cca-realm.js";
import { Site } from "../../formats/profiles/site.js";
import { type ReadTag, readingContext } from "../../formats/tags.js";

/**
 * A CCA realm of 2021 in the form of 2025, which has another environment and a measurement for each register.
 * A tag that would lose anything on the way stays as it is.
 */
export function asRealmOf2025(tag: ReadTag): ReadTag {
  if (tag.kind !== "comid" || tag.context.faults > 0) return tag;
  const report = new Report();
  const context = readingContext("", { report, purpose: "display" });
  const reader = new CborReader(tag.bytes);
  const model = comid.read(reader, context) as Comid;
  if (context.faults > 0) return tag;
  migrateRealm(model, 2025, new Site(context, ""));
  return report.errors === 0 ? { ...tag, model } : tag;
}
