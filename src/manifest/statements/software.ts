import { CborReader } from "../../cbor/reader.js";
import { Encoded } from "../../cbor/value.js";
import { abbreviatedSwidTag, type Coswid } from "../../formats/coswid/coswid.js";
import type { DirectoryEntry } from "../../formats/coswid/resources.js";
import { type ElementRule, file, softwareIdentity } from "../../formats/swid-xml/elements.js";
import { scratchContext } from "../../schema/context.js";
import { type ItemPath, pathOf, topOfRoot, withSeparator } from "../item-path.js";
import { type Holder, misplacedIn } from "../misplaced.js";
import { aboutTag, itemOf } from "./about-tag.js";
import { renamed, swidFieldsOf } from "./attributes.js";
import { prefixed } from "./conditions.js";
import { fieldsOf, itemsOf, textOf } from "./flatten.js";
import {
  addValue,
  lineOf,
  type Statement,
  type StatementSink,
  type TagName,
  type TextFields,
} from "./statement.js";

type Collection = Holder & { process?: object[]; resource?: object[] };
type Say = (kind: string, name: string | undefined, fields: TextFields, key?: string) => void;

function elementOf(field: string): ElementRule | undefined {
  return softwareIdentity.children.find((child) => child.field === field)?.element;
}

/** Passes the files and resources to `take`. Returns the statements on the software, its entities and its links. */
export function walkSoftware(model: Coswid, tag: TagName, take: StatementSink): Statement[] {
  const { "tag-id": _id, "tag-version": _version, "software-name": software, ...named } = model;
  const { entity, link, "software-meta": meta, payload, evidence, ...own } = named;
  const subject = {
    text: software === undefined ? "" : textOf(software),
    fields: fieldsOf({ software, "software-version": own["software-version"] }),
  };
  const saying =
    (prefix: string): Say =>
    (kind, name, fields, key) =>
      take({ kind: prefix + kind, tag, subject, key, name, fields });
  const attributes = swidFieldsOf(
    withoutMisplaced(own, topOfRoot, saying("")),
    softwareIdentity,
    abbreviatedSwidTag,
  );
  // This attribute only records how XML spelled the tag version, which is not compared.
  delete attributes["@tagVersion"];
  const fields = {
    ...renamed(attributes, { "software-version": "version" }),
    ...prefixed("meta", metaFields(meta)),
    ...prefixed("payload", addCollection(payload, "payload", saying(""))),
    ...prefixed("evidence", addCollection(evidence, "evidence", saying("evidence-"))),
  };
  const described = (field: "entity" | "link", list: readonly object[], name: string): Statement[] =>
    itemsOf(list).map((item) => {
      const values = swidFieldsOf(item, elementOf(field), itemOf(abbreviatedSwidTag.fields[field]));
      return { ...aboutTag(field, tag, values, values[name]?.[0]), subject };
    });
  return [
    { kind: "software", tag, subject, name: subject.text, fields },
    ...described("entity", entity, "entity-name"),
    ...described("link", link ?? [], "href"),
  ];
}

/** Merges the software-meta entries. An entry stays apart only if another has one of its fields too. */
function metaFields(meta: Coswid["software-meta"]): TextFields {
  const declaration = itemOf(abbreviatedSwidTag.fields["software-meta"]);
  const entries = itemsOf(meta).map((item) => swidFieldsOf(item, elementOf("software-meta"), declaration));
  const counts = new Map<string, number>();
  for (const name of entries.flatMap(Object.keys)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const fields: TextFields = {};
  for (const entry of entries) {
    if (Object.keys(entry).every((name) => counts.get(name) === 1)) Object.assign(fields, entry);
    else addValue(fields, "entry", `{${lineOf(entry)}}`);
  }
  return fields;
}

/** Passes on the items of a payload or of evidence, and returns its own fields. */
function addCollection(collection: Collection | undefined, field: string, say: Say): TextFields {
  if (!collection || collection instanceof Encoded) return fieldsOf(collection);
  const { process: processes, resource, ...holder } = collection;
  const rest = addItems(holder, withSeparator(topOfRoot, holder), say);
  for (const item of itemsOf(processes)) {
    const fields = renamed(swidFieldsOf(item), { "process-name": "name" });
    say("process", fields.name?.[0], fields);
  }
  for (const item of itemsOf(resource)) {
    const fields = renamed(swidFieldsOf(item), { "@name": "name", "@size": "size", "@version": "version" });
    const { type, "@index": index, ...values } = fields;
    say("resource", fields.name?.[0], values, [type, index].filter(Boolean).join(" ") || undefined);
  }
  return swidFieldsOf(rest, elementOf(field));
}

/** Returns the holder without its files and directories. */
function addItems(holder: Holder, parent: ItemPath, say: Say): Holder {
  if (holder instanceof Encoded) {
    say("directory", parent.start + parent.text, fieldsOf(holder));
    return {};
  }
  const { file: files, directory: directories, ...rest } = holder;
  for (const entry of itemsOf(files)) addItem("file", entry, parent, say);
  for (const entry of itemsOf(directories)) addItem("directory", entry, parent, say);
  return withoutMisplaced(rest, parent, say);
}

function addItem(kind: string, entry: DirectoryEntry | Encoded, parent: ItemPath, say: Say): void {
  const path = entry instanceof Encoded ? undefined : pathOf(entry, parent);
  if (!path) {
    say(kind, `${parent.start}${parent.text}/?`, fieldsOf(entry));
    return;
  }
  const {
    root: _root,
    location: _location,
    "fs-name": _name,
    "path-elements": inside,
    ...own
  } = entry as DirectoryEntry;
  let isEmpty = true;
  const sayInside: Say = (...said) => {
    isEmpty = false;
    say(...said);
  };
  const rest = withoutMisplaced(own as Holder, path, sayInside);
  const { extensions } = inside ? addItems(inside, path, sayInside) : {};
  const fields = renamed(swidFieldsOf(rest, file), { "file-version": "version" });
  if (extensions?.length) Object.assign(fields, prefixed("path-elements", fieldsOf({ extensions })));
  // A directory that only holds others is in their paths already.
  if (kind === "file" || isEmpty || Object.keys(fields).length > 0) say(kind, path.start + path.text, fields);
}

function withoutMisplaced<T extends Holder>(map: T, parent: ItemPath, say: Say): T {
  // Only an integer key can be that of a file or a directory.
  if (!map.extensions?.some(({ key }) => new CborReader(key.bytes).atInteger)) return map;
  const context = scratchContext();
  const extensions = map.extensions.flatMap((extension) => {
    const holder = misplacedIn(extension, context);
    return holder ? (addItems(holder, parent, say).extensions ?? []) : [extension];
  });
  return { ...map, extensions };
}
