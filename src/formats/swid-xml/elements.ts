import type { Field } from "../../schema/fields.js";
import type { Schema } from "../../schema/schema.js";
import { coswidField, indexOf } from "../coswid/index-values.js";
import {
  type AttributeType,
  anyUri,
  boolean,
  dateTime,
  id,
  integer,
  language,
  optionalId,
  orUswidName,
  registered,
  several,
  string,
  thumbprint,
} from "./attribute-types.js";
import { labelOf } from "./labels.js";

// The elements of ISO/IEC 19770-2:2015. Each attribute and child is paired with the CoSWID field that means the same.

export interface AttributeRule {
  readonly name: string;
  readonly field: string;
  readonly key: number;
  readonly type: AttributeType;
  /** The extension label under which the attribute's text is kept, if its value loses part of it. */
  readonly label: string;
}

export interface ChildRule {
  readonly field: string;
  readonly key: number;
  readonly element: ElementRule;
}

export interface ElementRule {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, AttributeRule>;
  readonly byKey: ReadonlyMap<unknown, AttributeRule>;
  readonly children: ChildRule[];
  /** Whether ISO's text allows custom attributes here. The schema still wants them in a namespace of their own. */
  readonly open?: boolean;
  /** Whether a CoSWID holds one map for this element, and not a list of maps. */
  readonly single?: boolean;
  /** The CoSWID field that wraps the children, such as a directory's `path-elements`. */
  readonly group?: string;
}

type Attributes = Record<string, readonly [field: string, type: AttributeType]>;

function element(
  name: string,
  declared: Attributes,
  options: Pick<ElementRule, "open" | "single" | "group"> = {},
): ElementRule {
  const rules = Object.entries({ ...declared, "xml:lang": ["lang", language] } satisfies Attributes).map(
    ([name, [field, type]]) => ({
      name,
      field,
      key: indexOf(field),
      type,
      label: labelOf({ namespace: "", local: name }),
    }),
  );
  const attributes = new Map(rules.map((rule) => [rule.name, rule]));
  return {
    name,
    attributes,
    byKey: new Map(rules.map((rule) => [rule.key, rule])),
    children: [],
    ...options,
  };
}

function holds(parent: ElementRule, children: Record<string, ElementRule>): void {
  parent.children.push(
    ...Object.entries(children).map(([field, element]) => ({ field, key: indexOf(field), element })),
  );
}

function namesOf(field: string): Schema<unknown> {
  const { schema } = coswidField(field) as Field;
  return schema.shape.kind === "list" ? (schema.shape.item as Schema<unknown>) : schema;
}

const filesystemItem: Attributes = {
  name: ["fs-name", string],
  root: ["root", string],
  location: ["location", string],
  key: ["key", boolean],
};

export const file: ElementRule = element(
  "File",
  { ...filesystemItem, size: ["size", integer], version: ["file-version", string] },
  { open: true },
);
const directory = element("Directory", filesystemItem, { open: true, group: "path-elements" });
const processElement = element(
  "Process",
  { name: ["process-name", string], pid: ["pid", integer] },
  { open: true },
);
const resource = element("Resource", { type: ["type", string] }, { open: true });
const payload = element("Payload", {}, { single: true });
const evidence = element(
  "Evidence",
  { date: ["date", dateTime], deviceId: ["device-id", string] },
  { single: true },
);

export const entity: ElementRule = element("Entity", {
  name: ["entity-name", string],
  regid: ["reg-id", anyUri],
  role: ["role", several(registered(namesOf("role"), "NMTOKEN"))],
  thumbprint: ["thumbprint", thumbprint],
});

const link = element("Link", {
  rel: ["rel", orUswidName(registered(namesOf("rel"), "NMTOKEN"))],
  href: ["href", anyUri],
  artifact: ["artifact", string],
  media: ["media", string],
  ownership: ["ownership", registered(namesOf("ownership"), "enumeration")],
  type: ["media-type", string],
  use: ["use", registered(namesOf("use"), "enumeration")],
});

const meta = element(
  "Meta",
  {
    activationStatus: ["activation-status", string],
    channelType: ["channel-type", string],
    colloquialVersion: ["colloquial-version", string],
    description: ["description", string],
    edition: ["edition", string],
    entitlementDataRequired: ["entitlement-data-required", boolean],
    entitlementKey: ["entitlement-key", string],
    generator: ["generator", optionalId],
    persistentId: ["persistent-id", string],
    product: ["product", string],
    productFamily: ["product-family", string],
    revision: ["revision", string],
    summary: ["summary", string],
    unspscCode: ["unspsc-code", string],
    unspscVersion: ["unspsc-version", string],
  },
  { open: true },
);

export const softwareIdentity: ElementRule = element("SoftwareIdentity", {
  name: ["software-name", string],
  tagId: ["tag-id", id],
  tagVersion: ["tag-version", integer],
  version: ["software-version", string],
  versionScheme: ["version-scheme", registered(namesOf("version-scheme"), "token")],
  corpus: ["corpus", boolean],
  patch: ["patch", boolean],
  supplemental: ["supplemental", boolean],
  media: ["media", string],
});

holds(directory, { directory, file });
for (const collection of [payload, evidence])
  holds(collection, { directory, file, process: processElement, resource });
holds(softwareIdentity, { entity, link, "software-meta": meta, payload, evidence });

const all = [softwareIdentity, entity, link, meta, evidence, directory, file, processElement, resource];

/** What XML calls a field, for a finding. */
export function xmlNameOf(field: string): string {
  const attribute = all
    .flatMap(({ attributes }) => [...attributes.values()])
    .find((rule) => rule.field === field);
  const child = softwareIdentity.children.find((rule) => rule.field === field);
  return attribute ? `the attribute "${attribute.name}"` : `the element ${child?.element.name ?? field}`;
}
