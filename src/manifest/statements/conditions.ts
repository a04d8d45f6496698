import { Encoded } from "../../cbor/value.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import type { ValueTriple } from "../../formats/comid/triples.js";
import { componentKeys } from "../../formats/profiles/conventions.js";
import { fieldsOf, itemsOf } from "./flatten.js";
import { measuredIn, subjectOf } from "./measurement.js";
import { addValue, lineOf, type TextFields } from "./statement.js";

/** Every endorsement repeats its condition's fields. A condition with more than this many becomes a single field. */
const MOST_FIELDS = 200;

type Placed = readonly [environment: string, measurement: Measurement | Encoded];

/** What must match, as fields such as `condition(vendor=ACME; 1).svn`. */
export function conditionFields(conditions: readonly ValueTriple[] | Encoded): TextFields {
  return matchFields(
    "condition",
    itemsOf(conditions).flatMap((triple): Placed[] => {
      if (triple instanceof Encoded) return [["", triple]];
      const { text } = subjectOf(triple.environment);
      const measurements = itemsOf(triple.measurements);
      return (measurements.length > 0 ? measurements : [{} as Measurement]).map((item) => [text, item]);
    }),
  );
}

/** As `conditionFields`, for measurements of the statement's own environment. */
export function ownConditionFields(role: string, measurements: readonly Measurement[] | Encoded): TextFields {
  return matchFields(
    role,
    itemsOf(measurements).map((item) => ["", item]),
  );
}

function matchFields(role: string, measurements: readonly Placed[]): TextFields {
  const byPlace = new Map<string, TextFields[]>();
  for (const [environment, item] of measurements) {
    const { key, name, fields } = measuredIn(item);
    const parts = [environment, componentKeys.includes(key) ? "component" : key, name].filter(Boolean);
    const place = parts.length > 0 ? `${role}(${parts.join("; ")})` : role;
    if (!byPlace.get(place)?.push(fields)) byPlace.set(place, [fields]);
  }
  const all: TextFields = {};
  for (const [place, group] of byPlace) {
    const [only = {}] = group;
    if (group.length === 1 && Object.keys(only).length > 0) Object.assign(all, prefixed(place, only));
    else for (const fields of group) addValue(all, place, `{${lineOf(fields)}}`);
  }
  const count = Object.values(all).reduce((sum, { length }) => sum + length, 0);
  return count > MOST_FIELDS ? fieldsOf({ [role]: lineOf(all) }) : all;
}

export function prefixed(prefix: string, fields: TextFields): TextFields {
  return Object.fromEntries(Object.entries(fields).map(([name, values]) => [`${prefix}.${name}`, values]));
}
