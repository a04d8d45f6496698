import { Encoded } from "../cbor/value.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import type { Matching, Stated } from "../evidence/claims.js";
import type { Evidence } from "../evidence/format.js";
import type { Comid } from "../formats/comid/comid.js";
import type { Environment } from "../formats/comid/environment.js";
import type { Measurement } from "../formats/comid/measurement.js";
import { readableTagId } from "../formats/common/tag-id.js";
import type { Store } from "../formats/cots/cots.js";
import { componentKeyOf } from "../formats/profiles/conventions.js";
import type { Override, Profile } from "../formats/profiles/profile.js";
import { profileWithId } from "../formats/profiles/registry.js";
import type { ReadTag } from "../formats/tags.js";
import { formatPath, type Step } from "../schema/schema.js";
import type { Condition } from "./acs.js";
import type { TriplePlace } from "./appraisal.js";
import {
  type Attributes,
  attributesOf,
  canBeCondition,
  type Element,
  type Entry,
  elementOf,
  statedElementOf,
} from "./claims.js";
import type { Reference, Relations } from "./relations.js";
import type { ManifestSource } from "./sources.js";
import { holdsUnknown } from "./spelling.js";
import { countSteps } from "./steps.js";

export function componentKeyUnder(profiles: readonly string[]): string {
  return componentKeyOf(profiles.map((id) => profileWithId(id)));
}

export interface Rules {
  readonly matching: Matching;
  /** Applies the draft's rules to a manifest whose profile is not known. */
  readonly baseRules?: boolean;
}

export function relationsOf(
  sources: readonly ManifestSource[],
  { matching, baseRules }: Rules,
  report: Report,
): Relations {
  const relations: Relations = {
    references: [],
    inapplicable: [],
    endorsers: [],
    identityKeys: [],
    attestationKeys: [],
    softwareLinks: [],
    software: [],
    unusable: [],
    stores: [],
    unknownProfiles: new Set(),
  };
  for (const source of sources) {
    const { tags, profiles, file } = source.manifest;
    const known = profiles.flatMap((id) => profileWithId(id, report) ?? []);
    const refusal = known.map((profile) => matching.refuses?.(profile)).find(Boolean);
    const unknown = baseRules ? undefined : profiles.find((id) => !profileWithId(id, report));
    const defect = unknown === undefined ? refusal : `its profile ${quote(unknown)} is not known`;
    if (defect && unknown !== undefined) relations.unknownProfiles.add(defect);
    const overrides = overridesOf(known);
    for (const tag of tags) {
      if (tag.kind === "comid")
        addComid(tag, source, defect, { matching, overrides, profile: known[0] }, relations);
      else if (tag.kind === "coswid")
        relations.software.push({ tag, defect, place: placeIn(tag, []), origin: source.origin });
      else if (tag.kind === "cots") {
        const obstacle = tag.context.faults > 0 ? "it has a value that cannot be read" : defect;
        for (const store of [tag.model as Store | Store[]].flat())
          relations.stores.push({ store, file, obstacle });
      }
    }
  }
  return relations;
}

function overridesOf(profiles: readonly Profile[]): Override[] | undefined {
  const overrides = profiles.flatMap(({ compare }) => compare ?? []);
  return overrides.length > 0 ? overrides : undefined;
}

/** Adds the reference triples that a format of evidence makes of software tags. */
export function addDerivedReferences({ format, parsed }: Evidence, to: Relations, report: Report): void {
  const tags = to.software.filter(({ defect }) => !defect);
  for (const derived of format.referencesIn?.(parsed, tags, report) ?? []) {
    const {
      environment,
      measurements,
      places: [place, ...otherPlaces],
    } = derived;
    to.references.push({
      attributes: attributesOf(environment),
      elements: measurements.map((measurement) => elementOf(measurement, componentKeyUnder([]))),
      defect: derived.defect ?? (measurements.length === 0 ? "it has no measurements" : undefined),
      environment,
      origin: tags.find((tag) => tag.place === place)?.origin ?? { authority: [] },
      place,
      otherPlaces,
    });
  }
}

function placeIn({ context: { options } }: ReadTag, steps: readonly Step[]): TriplePlace {
  const path = formatPath([...(options.path ?? []), ...steps]);
  return { file: options.file, ...(path && { path }) };
}

type Triples = Comid["triples"];

/** What it counts as to repeat one measurement of a series' common condition in one of its entries. */
const COPY_STEPS = 2;

/** Finds a measurement that would match without any comparison, or that has a part which is not understood. */
function defectIn(measurements: readonly Measurement[]): string | undefined {
  for (const { key, value, extensions } of measurements) {
    if (extensions || holdsUnknown(key)) return "a measurement has an unknown key or type";
    if (Object.keys(value).length === 0) return "a measurement has no values";
  }
  return undefined;
}

function addComid(
  tag: ReadTag,
  source: ManifestSource,
  refusal: string | undefined,
  {
    matching,
    overrides,
    profile,
  }: { matching: Matching; profile?: Profile; overrides?: readonly Override[] },
  to: Relations,
): void {
  const { triples } = tag.model as Partial<Comid>;
  const { origin, manifest } = source;
  const component = (!profile && matching.componentKey) || componentKeyUnder(manifest.profiles);
  const restated = (stated: Stated): Stated => matching.restate?.(stated, profile) ?? stated;
  const isFaulty = (item: unknown): boolean => item instanceof Encoded || tag.context.faulty.has(item);

  /** `add` returns false for a triple that it cannot use. */
  function each<K extends Exclude<keyof Triples, "extensions">>(
    kind: K,
    add: (triple: NonNullable<Triples[K]>[number], place: TriplePlace) => unknown,
  ): void {
    const list: unknown = triples?.[kind] ?? [];
    const addUnreadable = (place: TriplePlace): void => {
      to.unusable.push(place);
      if (kind === "reference-values") to.inapplicable.push({ attributes: {}, place });
    };
    if (!Array.isArray(list)) addUnreadable(placeIn(tag, ["triples", kind]));
    for (const [index, triple] of (Array.isArray(list) ? list : []).entries()) {
      const place = placeIn(tag, ["triples", kind, index]);
      if (triple instanceof Encoded) addUnreadable(place);
      else if (add(triple, place) === false) to.unusable.push(place);
    }
  }

  /** Returns false if the environment is not understood, and undefined if it is about another kind of attester. */
  function attributesIn(environment: Environment): Attributes | false | undefined {
    if (!canBeCondition(environment)) return false;
    const counted = matching.environment ? matching.environment(environment) : environment;
    return counted && attributesOf(counted);
  }

  function conditionElementOf(measurement: Measurement): Element {
    const element = elementOf(measurement, component);
    if (!matching.values && !overrides) return element;
    const { id, key, values, authorizedBy } = element;
    return { id, key, values: matching.values?.(element) ?? values, authorizedBy, measurement, overrides };
  }

  /** `made` has the elements of measurements that many conditions share. */
  function conditionOf(
    { environment, measurements }: Stated,
    { mayBeEmpty = false, made }: { mayBeEmpty?: boolean; made?: ReadonlyMap<Measurement, Element> } = {},
  ): Condition & Pick<Reference, "remarks"> {
    const attributes = attributesIn(environment);
    const all = measurements.map((measurement) => made?.get(measurement) ?? conditionElementOf(measurement));
    const { isRemark } = matching;
    const elements = isRemark ? all.filter((element) => !isRemark(element)) : all;
    const isEmpty = elements.length === 0 && (!mayBeEmpty || all.length > 0);
    const defect = refusal ?? (isEmpty ? "it has no measurements" : defectIn(measurements));
    if (!attributes) return { attributes: {}, elements, defect: "no environment" };
    return { attributes, elements, defect, ...(isRemark && { remarks: all.filter(isRemark) }) };
  }

  function addEndorser(
    series: { conditions: Condition[]; additions: Stated[] }[],
    place: TriplePlace,
  ): boolean {
    const entryOf = ({ environment, measurements }: Stated): Entry => ({
      attributes: attributesIn(environment) || attributesOf(environment),
      elements: measurements.map((measurement) => statedElementOf(measurement, component)),
      cmtype: "endorsements",
      environment,
      origin,
    });
    if (series.some(({ conditions }) => conditions.length === 0)) return false;
    to.endorsers.push({
      series: series.map(({ conditions, additions }) => ({ conditions, additions: additions.map(entryOf) })),
      place,
    });
    return true;
  }

  each("reference-values", (written, place) => {
    const triple = isFaulty(written) ? written : restated(written);
    const attributes = attributesIn(triple.environment);
    if (!attributes) {
      to.inapplicable.push({
        attributes: attributes === false ? {} : attributesOf(triple.environment),
        place,
      });
      return attributes;
    }
    const condition: ReturnType<typeof conditionOf> = isFaulty(written)
      ? { attributes, elements: [], defect: "it has a value that cannot be read" }
      : conditionOf(triple);
    const defect = condition.defect ?? matching.lacks?.(condition.elements);
    return to.references.push({
      attributes: condition.attributes,
      elements: condition.elements,
      remarks: condition.remarks,
      defect,
      saysTooLittle: defect !== condition.defect,
      environment: triple.environment,
      origin,
      place,
    });
  });
  each("endorsed-values", (triple, place) => {
    const anyState = { environment: triple.environment, measurements: [] };
    return (
      !isFaulty(triple) &&
      addEndorser([{ conditions: [conditionOf(anyState, { mayBeEmpty: true })], additions: [triple] }], place)
    );
  });
  each("conditional-endorsements", (triple, place) => {
    if (isFaulty(triple)) return false;
    const conditions = triple.conditions.map((condition) => conditionOf(restated(condition)));
    return addEndorser([{ conditions, additions: triple.endorsements }], place);
  });
  each("conditional-endorsement-series", (triple, place) => {
    if (isFaulty(triple)) return false;
    const { environment, measurements: written, "authorized-by": authority } = triple.condition;
    const authorized = (items: Measurement[]): Measurement[] =>
      authority ? items.map((item) => ({ ...item, "authorized-by": authority })) : items;
    const common = authorized(written);
    countSteps(COPY_STEPS * common.length * triple.series.length);
    const made = new Map(common.map((measurement) => [measurement, conditionElementOf(measurement)]));
    const series = triple.series.map(({ selection, addition }) => {
      const measurements = selection.length > 0 ? common.concat(authorized(selection)) : [];
      return {
        conditions: [conditionOf(restated({ environment, measurements }), { made })],
        additions: [{ environment, measurements: addition }],
      };
    });
    return addEndorser(series, place);
  });
  for (const [kind, list] of [
    ["dev-identity-keys", to.identityKeys],
    ["attester-verification-keys", to.attestationKeys],
  ] as const) {
    each(kind, (triple, place) => {
      const attributes = !isFaulty(triple) && attributesIn(triple.environment);
      return attributes && list.push({ attributes, triple, defect: refusal, place });
    });
  }
  each("coswid-triples", (triple, place) => {
    const attributes = !isFaulty(triple) && attributesIn(triple.environment);
    if (!attributes || refusal) return attributes;
    return to.softwareLinks.push({
      attributes,
      place,
      tagIds: triple["tag-ids"].flatMap((id) => readableTagId(id) ?? []),
    });
  });
}
