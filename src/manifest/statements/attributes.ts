import { Encoded } from "../../cbor/value.js";
import type { ElementRule } from "../../formats/swid-xml/elements.js";
import { hashAlgorithmOf, hashesOf } from "../../formats/swid-xml/hashes.js";
import { foreignAttributes, labelOf } from "../../formats/swid-xml/labels.js";
import { XSI_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import type { MapValues } from "../../schema/map-values.js";
import type { Parser } from "../../schema/schema.js";
import { fieldsOf, flatten } from "./flatten.js";
import { addValue, type TextFields } from "./statement.js";

/** XML has these false by default, and a CoSWID leaves them out. */
const falseByDefault = ["corpus", "patch", "supplemental", "key"];

/** The fields of one map of a CoSWID. An attribute from XML is `@name`, and every hash is among the digests. */
export function swidFieldsOf(map: object, element?: ElementRule, declaration?: Parser<unknown>): TextFields {
  if (map instanceof Encoded) return fieldsOf(map);
  const { extensions = [], hash, ...declared } = map as MapValues;
  const fields = fieldsOf(declared, declaration);
  for (const name of falseByDefault) if (declared[name] === false) delete fields[name];
  if (hash instanceof Encoded) flatten(hash, undefined, "hash", fields);
  for (const { algorithm, hex } of hashesOf(map)) addValue(fields, `digests.${algorithm}`, hex);
  for (const extension of extensions) {
    const [attribute] = foreignAttributes([extension]);
    if (!attribute) flatten({ extensions: [extension] }, undefined, "", fields);
    else if (!hashAlgorithmOf(attribute)) {
      const { namespace, local, value } = attribute;
      const respells =
        namespace === "" && declared[element?.attributes.get(local)?.field ?? ""] !== undefined;
      if (respells || namespace === XSI_NAMESPACE || local === "pathSeparator") continue;
      addValue(fields, `@${namespace ? labelOf(attribute) : local}`, value);
    }
  }
  return fields;
}

/** Gives fields other names, in place. */
export function renamed(fields: TextFields, names: Record<string, string>): TextFields {
  for (const [from, to] of Object.entries(names)) {
    const values = fields[from];
    if (!values) continue;
    fields[to] = values;
    delete fields[from];
  }
  return fields;
}
