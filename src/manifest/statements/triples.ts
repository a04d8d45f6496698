import { Encoded } from "../../cbor/value.js";
import type { Comid } from "../../formats/comid/comid.js";
import { cryptoKey } from "../../formats/comid/crypto-key.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import { type KeyTriple, keyTriple, type ValueTriple } from "../../formats/comid/triples.js";
import { tagId } from "../../formats/common/tag-id.js";
import { tripleWordings } from "../../formats/profiles/conventions.js";
import type { TripleWording } from "../../formats/profiles/profile.js";
import { conditionFields, ownConditionFields, prefixed } from "./conditions.js";
import { fieldsOf, flatten, itemsOf, textOf } from "./flatten.js";
import { measuredIn, subjectOf } from "./measurement.js";
import {
  noSubject,
  type Statement,
  type StatementSink,
  type StatementSubject,
  type TagName,
  type TextFields,
} from "./statement.js";

type Triples = Comid["triples"];
type TripleOf<K extends keyof Triples> = NonNullable<Triples[K]>[number];
type Said = Omit<Statement, "kind" | "tag">;

const readers: Record<string, (triple: never) => Said[]> = {
  "reference-values": (triple: ValueTriple) => values(triple),
  "endorsed-values": (triple: ValueTriple) => values(triple),
  "dev-identity-keys": keys,
  "attester-verification-keys": keys,
  "dependency-triples": (triple: TripleOf<"dependency-triples">) =>
    domain(triple["domain-id"], triple.trustees),
  "membership-triples": (triple: TripleOf<"membership-triples">) =>
    domain(triple["domain-id"], triple.members),
  "coswid-triples": coswids,
  "conditional-endorsements": conditionalEndorsements,
  "conditional-endorsement-series": series,
  ...Object.fromEntries(
    [...tripleWordings].map(([kind, word]) => [kind, (triple: never) => worded(word(triple))]),
  ),
};

/** Makes a statement for each measurement, key or member. A triple of any other kind is one statement. */
export function walkTriples({ extensions, ...triples }: Triples, tag: TagName, take: StatementSink): void {
  for (const [kind, list] of Object.entries(triples)) {
    for (const model of Array.isArray(list) ? list : [list]) {
      const triple = Symbol();
      const said = model instanceof Encoded ? undefined : readers[kind]?.(model as never);
      const all: Said[] = said?.length ? said : [{ subject: noSubject, fields: fieldsOf(model) }];
      for (const { subject, key, name, fields, hasBitField, position } of all) {
        take({ kind, tag, triple, subject, key, name, fields, hasBitField, position });
      }
    }
  }
  for (const [name, values] of Object.entries(fieldsOf({ extensions }))) {
    take({ kind: "unknown-triples", tag, subject: noSubject, name, fields: { value: values } });
  }
}

function values(triple: ValueTriple | Encoded, condition?: TextFields): Said[] {
  if (triple instanceof Encoded)
    return [{ subject: noSubject, fields: { ...fieldsOf(triple), ...condition } }];
  return measured(subjectOf(triple.environment), triple.measurements, condition);
}

function measured(
  subject: StatementSubject,
  measurements: Measurement[] | Encoded,
  condition?: TextFields,
): Said[] {
  const items = itemsOf(measurements);
  return (items.length > 0 ? items : [{} as Measurement]).map((item) => {
    const { key, name, fields, hasBitField } = measuredIn(item);
    return { subject, key, name, hasBitField, fields: condition ? { ...fields, ...condition } : fields };
  });
}

function keys({ environment, "verification-keys": list, conditions }: KeyTriple): Said[] {
  const subject = subjectOf(environment);
  const condition = fieldsOf({ conditions }, keyTriple);
  return itemsOf(list).map((item) => {
    const { key, ...rest } = "key" in item ? item : { key: undefined };
    const text = textOf(key === undefined ? item : { type: "pkix-base64-key", value: key }, cryptoKey);
    return { subject, fields: { key: [text], ...fieldsOf(rest), ...condition } };
  });
}

function domain(id: Environment, members: Environment[]): Said[] {
  const subject = subjectOf(id);
  return itemsOf(members).map((member) => ({ subject, name: subjectOf(member).text, fields: {} }));
}

function coswids(triple: TripleOf<"coswid-triples">): Said[] {
  const subject = subjectOf(triple.environment);
  return itemsOf(triple["tag-ids"]).map((id) => ({ subject, fields: { target: [textOf(id, tagId)] } }));
}

function conditionalEndorsements({ conditions, endorsements }: TripleOf<"conditional-endorsements">): Said[] {
  const condition = conditionFields(conditions);
  return itemsOf(endorsements).flatMap((triple) => values(triple, condition));
}

function series({ condition, series: entries }: TripleOf<"conditional-endorsement-series">): Said[] {
  if (condition instanceof Encoded) return [];
  const subject = subjectOf(condition.environment);
  const common = ownConditionFields("condition", condition.measurements);
  flatten(condition["authorized-by"], undefined, "condition-authorized-by", common);
  return itemsOf(entries).flatMap((entry, position) => {
    const said =
      entry instanceof Encoded
        ? measured(subject, entry, common)
        : measured(subject, entry.addition, {
            ...common,
            ...ownConditionFields("selection", entry.selection),
          });
    return said.map((one) => ({ ...one, position }));
  });
}

/** A triple of a kind that a profile adds. */
function worded(wording: TripleWording | undefined): Said[] {
  if (!wording) return [];
  const { environment, measurement, details, related } = wording;
  const fields: TextFields = Object.assign(
    {},
    ...Object.entries(details).map(([name, map]) => prefixed(name, fieldsOf(map))),
    ...Object.entries(related).map(([role, measurements]) => ownConditionFields(role, measurements)),
  );
  return measured(subjectOf(environment), [measurement], fields);
}
