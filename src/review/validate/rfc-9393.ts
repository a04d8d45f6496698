import { quote } from "../../core/printable.js";
import { asList, asText, type Placed, partsAt } from "../../formats/coswid/parts.js";
import { checkTagRules } from "../../formats/coswid/rules.js";
import { asAnyUri, uriFault } from "../../formats/swid-xml/uris.js";
import type { Step } from "../../schema/schema.js";
import type { TagValues } from "./checked-tag.js";
import { mediaQueryFault } from "./media-query.js";
import { checkVersion } from "./version-schemes.js";

/** Checks the rules that RFC 9393 and the XML schema state in prose, and not in their grammars. */
export function checkRules(tag: TagValues): void {
  checkTagRules(tag.model, tag.context, "validating");
  checkValues(tag);
}

/** Checks those of the rules that are not already checked when a tag is read. */
export function checkValues(tag: TagValues): void {
  checkTagId(tag);
  checkVersion(tag);
  checkMedia(tag);
  checkIndexes(tag);
  checkUnspsc(tag);
  // The URIs of an XML tag were checked against the schema when it was read.
  if (!tag.element) checkUris(tag);
}

function checkTagId({ model, context }: TagValues): void {
  if (!asText(model["tag-id"])?.includes("__")) return;
  const message =
    'an id must not have "__" in it, which separates the regid from the id in an inventory; use one "_"';
  context.error("invalid-value", message, "tag-id");
}

function checkMedia({ model, context }: TagValues): void {
  const holders: Placed[] = [{ part: model, path: [] }];
  for (const { part, path } of holders.concat(partsAt(model, "link"))) {
    const media = asText(part.media) ?? "";
    const fault = mediaQueryFault(media);
    if (!fault) continue;
    const message = `${quote(media)} is no media query: ${fault}; write it like "(linux) and (min-linux.kernelversion:3.0)"`;
    context.error("media-query", message, [...path, "media"]);
  }
}

/** Numbers must be in the ranges of IANA's registries. `rel` is checked when a tag is read. */
function checkIndexes({ model, context }: TagValues): void {
  const check = (value: unknown, highest: number, path: readonly Step[]): void => {
    if ((typeof value === "number" || typeof value === "bigint") && (value < -256 || value > highest)) {
      context.error("invalid-value", `use a number from -256 to ${highest}`, path);
    }
  };
  check(model["version-scheme"], 65535, ["version-scheme"]);
  for (const { part, path } of partsAt(model, "entity")) {
    for (const role of asList(part.role)) check(role, 255, [...path, "role"]);
  }
  for (const { part, path } of partsAt(model, "link")) {
    for (const name of ["ownership", "use"]) check(part[name], 255, [...path, name]);
  }
}

function checkUris({ model, context }: TagValues): void {
  for (const [holder, field] of [
    ["entity", "reg-id"],
    ["link", "href"],
  ] as const) {
    for (const { part, path } of partsAt(model, holder)) {
      const uri = asText(part[field]) ?? "";
      const fault = uriFault(uri);
      if (!fault) continue;
      const message = `${quote(uri)} is no URI; write it as ${quote(asAnyUri(uri))}`;
      if (fault === "broken") context.error("invalid-value", message, [...path, field]);
      else if (context.first(field)) context.warning("deviation", message, [...path, field]);
    }
  }
}

function checkUnspsc({ model, context }: TagValues): void {
  for (const { part, path } of partsAt(model, "software-meta")) {
    const code = asText(part["unspsc-code"]);
    if (code === undefined || /^\d{8}$/.test(code)) continue;
    context.warning("invalid-value", `${quote(code)} is no UNSPSC code; give its 8 digits`, [
      ...path,
      "unspsc-code",
    ]);
  }
}
