import { CborReader } from "../../cbor/reader.js";
import { type Comid, comid } from "../../formats/comid/comid.js";
import { type Migration, migrations } from "../../formats/migration/migrations.js";
import { Site } from "../../formats/profiles/site.js";
import { type ReadTag, readingContext } from "../../formats/tags.js";
import type { Statement } from "../../manifest/statements/statement.js";

type StatementsByTag = readonly (readonly Statement[])[];

/** The migrations to the forms that only the other manifest uses. Without them, their statements could not be paired. */
export function migrationsToMeet(own: StatementsByTag, other: StatementsByTag): Migration[] {
  return migrations.filter(({ to }) => {
    const wanted = to.wording?.distinctiveKey;
    const usesForm = (statements: readonly Statement[]): boolean =>
      statements.some(({ key }) => key === wanted);
    return wanted !== undefined && other.some(usesForm) && !own.some(usesForm);
  });
}

/** Reads a tag again and migrates it. Returns undefined if it is no sound CoMID, or would lose anything. */
export function inNewerForm(tag: ReadTag, needed: readonly Migration[]): ReadTag | undefined {
  if (tag.kind !== "comid" || tag.context.faults > 0) return undefined;
  const report = tag.context.options.report.aside();
  const context = readingContext("", { report, purpose: "display" });
  const reader = new CborReader(tag.bytes);
  const model = comid.read(reader, context) as Comid;
  if (context.faults > 0) return undefined;
  for (const migration of needed) migration.apply(model, new Site(context, ""));
  return report.errors === 0 ? { ...tag, model } : undefined;
}
