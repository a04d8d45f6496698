import { encode } from "../../cbor/encode.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import type { Comid } from "../../formats/comid/comid.js";
import { measurementValues } from "../../formats/comid/measurement.js";
import { corim } from "../../formats/corim/corim.js";
import { type ProfileId, parseProfileId } from "../../formats/corim/profile.js";
import { type ReadCorim, readCorimFile, validating } from "../../formats/corim/read.js";
import { type Generation, olderForms } from "../../formats/generations/generations.js";
import { opFlags } from "../../formats/generations/op-flags.js";
import { type Migration, migrations } from "../../formats/migration/migrations.js";
import { checkProfiles, noteUnknownProfiles, profileWithId } from "../../formats/profiles/registry.js";
import { Site } from "../../formats/profiles/site.js";
import { type ReadTag, tagSchemas } from "../../formats/tags.js";
import { cborLocator } from "../../schema/cbor-locator.js";
import { Context } from "../../schema/context.js";
import { writeValue } from "../../schema/item.js";
import { withCorimTag } from "../create-corim.js";
import { warnOfWrappers } from "./tag-template.js";

/** The generation and the profile that a document is converted to. */
interface Destination {
  readonly generation: Generation;
  readonly profile?: string;
}

export function profileIdOf(name: string): ProfileId {
  const id = parseProfileId(name);
  if (id) return id;
  const known = migrations.map(({ to }) => to.ids[0]).join(", ");
  throw failure("usage", `the profile ${quote(name)} is neither a URI nor an OID; Arm's are ${known}`);
}

function migrationTo(profile: string): Migration | undefined {
  return migrations.find(({ to }) => to === profileWithId(profile));
}

/** Findings keep their places in the file that was read. */
export function rewriteTag(tag: ReadTag, { generation, profile }: Destination): Uint8Array {
  const { options, locate, faults } = tag.context;
  if (faults > 0) {
    throw failure(
      "wrong-type",
      "a tag with such faults cannot be moved; convert it to JSON, and mend it",
      tag.context.place(),
    );
  }
  warnOfWrappers(tag);
  const context = new Context({ ...options, locate, purpose: "validate", dialect: generation });
  if (
    tag.context.formsRead.has(opFlags) &&
    generation.forms.get(measurementValues.fields.flags) !== opFlags
  ) {
    const message = `a bit field of flags also demands its clear bits, and the map that replaces it names only those that were set; add the others to the template if a verifier must check them`;
    options.report.notice("form-changed", message, tag.context.place());
  }
  if (profile !== undefined && tag.kind === "comid") {
    const { errors } = options.report;
    const migration = migrationTo(profile);
    migration?.apply(tag.model as Comid, new Site(context, migration.to.name));
    if (options.report.errors === errors) checkProfiles(tag.model as Comid, [profile], context);
  }
  return encode(writeValue(tagSchemas[tag.kind], tag.model, context));
}

/** Only CoMIDs differ between generations, so other tags stay the bytes that they are. */
export function rewriteCorim(read: ReadCorim, destination: Destination, report: Report): Uint8Array {
  const { file, unsigned, corim: model } = read;
  const { generation, profile } = destination;
  const reading = { report, file, forms: olderForms };
  const context = new Context({
    ...reading,
    dialect: generation,
    locate: cborLocator(corim, unsigned.reader, reading),
  });
  const profiles = profile === undefined ? model.profile : replaceProfile(read, profile, context);
  const tags = model.tags.map((embedded, index) => {
    const tag = read.tags[index];
    return tag?.kind === "comid" ? { ...tag, bytes: rewriteTag(tag, destination) } : embedded;
  });
  const bytes = withCorimTag(encode(corim.write({ ...model, profile: profiles, tags }, context)), generation);
  report.stopOnErrors();
  if (profile !== undefined) checkUnderProfile(bytes, file, report);
  return bytes;
}

/** Validates the result, since the new profile may define keys that were unknown, and so unchecked, before. */
function checkUnderProfile(bytes: Uint8Array, file: string, report: Report): void {
  const options = validating(report.aside());
  readCorimFile({ file, bytes }, options);
  for (const { offset, ...finding } of options.report.findings) {
    if (finding.severity === "error") report.add(finding);
  }
}

/** A profile is replaced only if there is a migration from it. Just renaming it would change the content's meaning. */
function replaceProfile(
  { profiles, corim: model }: ReadCorim,
  profile: string,
  context: Context,
): ProfileId[] {
  noteUnknownProfiles([profile], context);
  if (!model.profile) return [profileIdOf(profile)];
  const from = migrationTo(profile)?.from;
  const index = profiles.findIndex((id) => id === profile || (from && profileWithId(id) === from));
  if (index >= 0) return [profileIdOf(profile), ...model.profile.filter((_, other) => other !== index)];
  const next = migrations.find((migration) => migration.from.ids.some((id) => profiles.includes(id)))?.to
    .ids[0];
  const fix = next ? `it can move to ${quote(next)}` : "edit its template to name another";
  throw failure(
    "profile",
    `there is no way from the profile ${quote(profiles[0] ?? "")} to ${quote(profile)}; ${fix}`,
    context.place(["profile"]),
  );
}
