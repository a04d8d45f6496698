import { Encoded } from "../../cbor/value.js";
import { type Comid, comid } from "../../formats/comid/comid.js";
import { readableTagId } from "../../formats/common/tag-id.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import type { Coswid } from "../../formats/coswid/coswid.js";
import { type Cotl, cotl } from "../../formats/cotl/cotl.js";
import { type Store, store } from "../../formats/cots/cots.js";
import { opFlags } from "../../formats/generations/op-flags.js";
import type { ReadTag } from "../../formats/tags.js";
import type { MapValues } from "../../schema/map-values.js";
import { aboutTag, entityStatements, itemOf } from "./about-tag.js";
import { fieldsOf, itemsOf, textOf } from "./flatten.js";
import { certificateSubject, thumbprintOf } from "./key-text.js";
import { walkSoftware } from "./software.js";
import { noSubject, type Statement, type StatementSink, type TagName, type TextFields } from "./statement.js";
import { walkTriples } from "./triples.js";

/** Everything that a tag states, except its own id and version. */
export function statementsOf(read: ReadTag): Statement[] {
  const content: Statement[] = [];
  return walkStatements(read, (statement) => content.push(statement)).concat(content);
}

/**
 * Passes a tag's content to `take`: its measurements, keys, files and so on.
 * Returns the few statements that describe the tag or its software, such as entities and links.
 */
export function walkStatements(read: ReadTag, take: StatementSink): Statement[] {
  const { kind, model } = read;
  const tag = { kind, ...identityOf(read), hasBitFields: read.context.formsRead.has(opFlags) };
  if (model instanceof Encoded) take({ kind, tag, subject: noSubject, fields: fieldsOf(model) });
  else if (kind === "comid") return walkComid(model as Comid, tag, take);
  else if (kind === "coswid") return walkSoftware(model as Coswid, tag, take);
  else if (kind === "cotl") return walkCotl(model as Cotl, tag, take);
  else for (const one of [model as Store | Store[]].flat().flatMap(storeStatements)) take(one);
  return [];
}

function walkComid(model: Comid, tag: TagName, take: StatementSink): Statement[] {
  const { "tag-identity": identity, entities, "linked-tags": links, triples, ...rest } = model;
  const unreadable = triples instanceof Encoded;
  const link = (item: unknown): TextFields => fieldsOf(item, itemOf(comid.fields["linked-tags"]));
  if (!unreadable) walkTriples(triples ?? {}, tag, take);
  return [
    ...entityStatements(entities, comid.fields.entities, tag),
    ...itemsOf(links).map((item) => aboutTag("link", tag, link(item))),
    ...restOfTag({ ...rest, triples: unreadable ? triples : undefined }, identity, tag),
  ];
}

function restOfTag(rest: object, identity: MapValues | undefined, tag: TagName): Statement[] {
  const fields = fieldsOf({ ...rest, "tag-identity": { extensions: identity?.extensions } }, cotl);
  return Object.keys(fields).length > 0 ? [aboutTag(tag.kind, tag, fields)] : [];
}

function walkCotl(model: Cotl, tag: TagName, take: StatementSink): Statement[] {
  const { "tag-identity": identity, "tags-list": list, ...rest } = model;
  for (const item of itemsOf(list)) {
    const { id, version = 0, ...others } = item instanceof Encoded ? { id: item, version: undefined } : item;
    const fields = fieldsOf({ target: readableTagId(id) ?? id, "tag-version": version, ...others });
    take({ kind: "listed-tag", tag, subject: noSubject, name: fields.target?.[0], fields });
  }
  return restOfTag(rest, identity, tag);
}

/** Each anchor carries the limits of its store, so that moving it to another store is seen. */
function storeStatements(model: Store): Statement[] {
  const { "tag-identity": identity, keys, ...limits } = model;
  const id = readableTagId(identity?.id);
  const tag: TagName = { kind: "cots", id, version: id && textOf(identity?.version ?? 0) };
  const { tas, cas, ...others } = keys ?? {};
  const common = fieldsOf({ ...limits, keys: others }, store);
  const said = (kind: string, data: unknown, format?: unknown): Statement => {
    const der = data instanceof Uint8Array ? data : undefined;
    const fields = { ...fieldsOf({ data: der ? thumbprintOf(der) : data, format }), ...common };
    return { kind, tag, subject: noSubject, name: certificateSubject(der), fields };
  };
  const anchors = itemsOf(tas).map((item) =>
    item instanceof Encoded ? said("trust-anchor", item) : said("trust-anchor", item.data, item.format),
  );
  return [
    ...(anchors.length > 0 ? anchors : [said("trust-anchor", undefined)]),
    ...itemsOf(cas).map((data) => said("intermediate-certificate", data)),
  ];
}
