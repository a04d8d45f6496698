import { failure, type Place } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import type { Stated } from "../../evidence/claims.js";
import {
  measuredIn,
  singleNames,
  type TrusteePlatform,
  type TrusteeValue,
  trusteePlatforms,
  unaskedNames,
} from "../../evidence/trustee-values.js";
import type { Comid } from "../../formats/comid/comid.js";
import { ofType } from "../../formats/common/of-type.js";
import { statementsOf } from "../../formats/generations/servers/statements.js";
import { fieldOf } from "../../formats/profiles/amd-snp.js";
import type { Measured } from "../../formats/profiles/profile.js";
import { profileWithId } from "../../formats/profiles/registry.js";
import type { Manifest } from "../../manifest/manifest.js";

type ValuesByName = Map<string, Set<TrusteeValue>>;

/** One reference triple in Trustee's terms. */
interface Translated {
  readonly platform: TrusteePlatform;
  readonly values: ValuesByName;
  /** What the triple requires, but Trustee's default policy does not check. */
  readonly unchecked: readonly string[];
}

/** The document that Trustee's reference value service takes through its "sample" extractor. */
export function trusteeValuesOf(
  manifest: Manifest,
  report: Report,
): Record<string, TrusteeValue | TrusteeValue[]> {
  const { file } = manifest;
  const triples = translateAll(manifest, report);
  const all = merged(triples.map(({ values }) => values));
  const document: Record<string, TrusteeValue | TrusteeValue[]> = {};
  const unchecked = new Set(triples.flatMap((triple) => triple.unchecked));
  for (const [name, set] of all) {
    const values = [...set];
    if (!singleNames.has(name))
      document[name] = values.every((value) => typeof value === "number")
        ? values.sort((a, b) => a - b)
        : values;
    else if (values.length === 1) document[name] = values[0] as TrusteeValue;
    else unchecked.add(`${name} (it takes one value, and the manifest allows several)`);
  }
  if (unchecked.size > 0) {
    const message = `Trustee's default policy does not check ${[...unchecked].join(", ")}, so it accepts guests that appraise refuses`;
    report.warning("left-out", message, { file });
  }
  for (const platform of new Set(triples.map((triple) => triple.platform))) {
    const own = triples.filter((triple) => triple.platform === platform);
    warnOfMeaning(platform, own, report, { file });
  }
  return document;
}

function translateAll({ file, tags, profiles }: Manifest, report: Report): Translated[] {
  const unknown = profiles.find((id) => !profileWithId(id, report));
  if (unknown !== undefined) {
    const message = `the profile ${quote(unknown)} is not known, so nothing tells what its values mean to Trustee`;
    throw failure("cannot-judge", message, { file });
  }
  const [profile] = profiles.map((id) => profileWithId(id, report));
  const { references } = statementsOf(tags);
  const listed = tags.flatMap(
    ({ model }) => (model as Partial<Comid>).triples?.["reference-values"] ?? [],
  ).length;
  let firstLost: Place | undefined;
  const triples = references.flatMap(({ value: triple, place }) => {
    const platform = trusteePlatforms.find((one) => one.covers(triple, profile));
    const translated = platform && translate(platform, platform.restate?.(triple, profile) ?? triple);
    if (translated && translated.values.size > 0) return [translated];
    firstLost ??= place();
    return [];
  });
  const wanted = 'an SEV-SNP launch measurement (key 641), a TDX "MRTD" or a TPM\'s PCR 11';
  if (triples.length === 0)
    throw failure(
      "left-out",
      `no reference triple has ${wanted}, so there is nothing for Trustee; learn writes such triples`,
      { file },
    );
  if (triples.length < listed) {
    const what = `Trustee has no names for ${listed - triples.length} of the ${listed} reference triples, which lack ${wanted}`;
    report.loss(what, "pass --allow-loss to export the rest", firstLost ?? { file });
  }
  return triples;
}

function translate(platform: TrusteePlatform, triple: Stated): Translated {
  const values: ValuesByName = new Map();
  const unchecked = triple.environment.instance || triple.environment.group ? ["the instance or group"] : [];
  for (const measured of measuredIn(triple)) {
    const allowed = platform.allowedBy(measured);
    if (allowed.every(([name]) => unaskedNames.has(name))) unchecked.push(nameOf(measured));
    for (const [name, items] of allowed) {
      // A guest must meet each measurement of a triple.
      const earlier = values.get(name);
      values.set(name, new Set(items.filter((item) => earlier?.has(item) ?? true)));
    }
  }
  return { platform, values, unchecked };
}

function nameOf(measured: Measured): string {
  const { key } = measured;
  const name = fieldOf(measured) ?? ofType(key, "string");
  if (name !== undefined) return name;
  const number = ofType(key, "uint");
  return number === undefined ? "a measurement without a number or name" : `key ${number}`;
}

function merged(all: readonly ValuesByName[]): ValuesByName {
  const union: ValuesByName = new Map();
  for (const [name, values] of all.flatMap((one) => [...one])) {
    const set = union.get(name) ?? new Set();
    union.set(name, set);
    for (const value of values) set.add(value);
  }
  return union;
}

/** Trustee keeps one list for each name, where a manifest has a set of values in each triple. */
function warnOfMeaning(
  { required }: TrusteePlatform,
  triples: readonly Translated[],
  report: Report,
  place: Place,
): void {
  const missing = required.filter((name) => !triples.some(({ values }) => values.has(name)));
  if (missing.length > 0) {
    const message = `Trustee's default policy also needs ${missing.join(", ")}; add them to the manifest, or give them to Trustee apart`;
    report.warning("left-out", message, place);
  }
  const varying = required.filter(
    (name) => new Set(triples.map(({ values }) => [...(values.get(name) ?? [])].join())).size > 1,
  );
  if (varying.length > 1) {
    const message = `the triples differ in ${varying.join(", ")}, and Trustee checks each alone, so it also accepts a mix of them`;
    report.warning("left-out", message, place);
  }
}
