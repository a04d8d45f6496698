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
import { softwareStatements } from "./software.js";
import { type Fields, noSubject, type Statement, type TagName } from "./statement.js";
import { tripleStatements } from "./triples.js";

/** All that a tag says, but for its own id and version. */
export function statementsOf(read: ReadTag): Statement[] {
  const { kind, model } = read;
  const tag = { kind, ...identityOf(read), hasBitFields: read.context.formsRead.has(opFlags) };
  if (model instanceof Encoded) return [{ kind, tag, subject: noSubject, fields: fieldsOf(model) }];
  if (kind === "comid") return comidStatements(model as Comid, tag);
  if (kind === "coswid") return softwareStatements(model as Coswid, tag);
  if (kind === "cotl") return cotlStatements(model as Cotl, tag);
  return [model as Store | Store[]].flat().flatMap(storeStatements);
}

function comidStatements(model: Comid, tag: TagName): Statement[] {
  const { "tag-identity": identity, entities, "linked-tags": links, triples, ...rest } = model;
  const unreadable = triples instanceof Encoded;
  const link = (item: unknown): Fields => fieldsOf(item, itemOf(comid.fields["linked-tags"]));
  return [
    ...entityStatements(entities, comid.fields.entities, tag),
    ...itemsOf(links).map((item) => aboutTag("link", tag, link(item))),
    ...restOfTag({ ...rest, triples: unreadable ? triples : undefined }, identity, tag),
    ...(unreadable ? [] : tripleStatements(triples ?? {}, tag)),
  ];
}

function restOfTag(rest: object, identity: MapValues | undefined, tag: TagName): Statement[] {
  const fields = fieldsOf({ ...rest, "tag-identity": { extensions: identity?.extensions } }, cotl);
  return Object.keys(fields).length > 0 ? [aboutTag(tag.kind, tag, fields)] : [];
}

function cotlStatements(model: Cotl, tag: TagName): Statement[] {
  const { "tag-identity": identity, "tags-list": list, ...rest } = model;
  const listed = itemsOf(list).map((item): Statement => {
    const { id, version = 0, ...others } = item instanceof Encoded ? { id: item, version: undefined } : item;
    const fields = fieldsOf({ target: readableTagId(id) ?? id, "tag-version": version, ...others });
    return { kind: "listed-tag", tag, subject: noSubject, name: fields.target?.[0], fields };
  });
  return [...restOfTag(rest, identity, tag), ...listed];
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
