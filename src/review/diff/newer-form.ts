import { CborReader } from "../../cbor/reader.js";
import { type Comid, comid } from "../../formats/comid/comid.js";
import { type Migration, migrations } from "../../formats/migration/migrations.js";
import { Site } from "../../formats/profiles/site.js";
import { type ReadTag, readingContext } from "../../formats/tags.js";
import type { Statement } from "../../manifest/statements/statement.js";

/** The migrations to forms that the other side has and this one lacks. Their statements cannot be paired otherwise. */
export function migrationsToMeet(own: readonly Statement[], other: readonly Statement[]): Migration[] {
  return migrations.filter(({ to }) => {
    const wanted = to.wording?.distinctiveKey;
    const shows = ({ key }: Statement): boolean => key === wanted;
    return wanted !== undefined && other.some(shows) && !own.some(shows);
  });
}

/** A tag that would lose anything on the way stays as it is. */
export function inNewerForm(tag: ReadTag, needed: readonly Migration[]): ReadTag {
  if (tag.kind !== "comid" || tag.context.faults > 0) return tag;
  const report = tag.context.options.report.aside();
  const context = readingContext("", { report, purpose: "display" });
  const reader = new CborReader(tag.bytes);
  const model = comid.read(reader, context) as Comid;
  if (context.faults > 0) return tag;
  for (const migration of needed) migration.apply(model, new Site(context, ""));
  return report.errors === 0 ? { ...tag, model } : tag;
}
