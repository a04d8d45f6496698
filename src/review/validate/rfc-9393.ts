import { quote } from "../../core/printable.js";
import { relationOf } from "../../formats/coswid/links.js";
import { asList, asText, hasRole, type Placed, partsAt } from "../../formats/coswid/parts.js";
import { asAnyUri, uriFault } from "../../formats/swid-xml/uris.js";
import type { Step } from "../../schema/schema.js";
import type { CheckedTag } from "./checked-tag.js";
import { mediaQueryFault } from "./media-query.js";
import { checkVersion } from "./version-schemes.js";

/**
 * The codes that are judged here in place of reading. Reading must let through what `create` and a CoRIM
 * accept, and leaves its rules out for a tag with any fault.
 */
export const judgedHere: readonly string[] = ["tag-type", "tag-creator"];

/** What RFC 9393 and the XML schema ask of one tag in their prose. */
export function checkRules(tag: CheckedTag): void {
  checkTagId(tag);
  checkTagCreator(tag);
  checkType(tag);
  checkVersion(tag);
  checkMedia(tag);
  checkIndexes(tag);
  checkUnspsc(tag);
  // In XML, reading holds them to the schema.
  if (!tag.element) checkUris(tag);
}

function checkTagId({ model, context }: CheckedTag): void {
  if (!asText(model["tag-id"])?.includes("__")) return;
  const message =
    'an id must not have "__" in it, which parts the regid from the id in an inventory; use one "_"';
  context.error("invalid-value", message, "tag-id");
}

function checkTagCreator({ model, context }: CheckedTag): void {
  if (partsAt(model, "entity").some(({ part }) => hasRole(part, "tagCreator"))) return;
  context.error(
    "tag-creator",
    'no entity has the role "tagCreator"; add it to whoever makes this tag',
    "entity",
  );
}

/** Sections 2.3 and 2.4. */
function checkType({ model, element, context }: CheckedTag): void {
  const [corpus, patch, supplemental] = [model.corpus, model.patch, model.supplemental].map(
    (flag) => flag === true,
  );
  const relations = partsAt(model, "link").map(({ part }) => relationOf(part));
  if (patch && supplemental) {
    context.error("tag-type", "a tag cannot be both patch and supplemental; keep one", "patch");
  }
  if (patch && !relations.includes("patches")) {
    context.error("tag-type", 'a patch tag names what it patches; add a link with rel "patches"', "patch");
  }
  // TCG's supplemental RIMs name their base with "requires".
  if (supplemental && !relations.includes("supplemental") && !relations.includes("requires")) {
    const message = 'a supplemental tag names the tag that it adds to; add a link with rel "supplemental"';
    context.error("tag-type", message, "supplemental");
  }
  if ((corpus || !(patch || supplemental)) && model["software-version"] === undefined) {
    // The XML schema assumes "0.0", so the CoSWID of a valid tag may have none.
    context.warning(
      "tag-type",
      `a primary or corpus tag has a version; add "${element ? "version" : "software-version"}"`,
    );
  }
}

function checkMedia({ model, context }: CheckedTag): void {
  const holders: Placed[] = [{ part: model, path: [] }];
  for (const { part, path } of holders.concat(partsAt(model, "link"))) {
    const media = asText(part.media) ?? "";
    const fault = mediaQueryFault(media);
    if (!fault) continue;
    const message = `${quote(media)} is no media query: ${fault}; write it like "(linux) and (min-linux.kernelversion:3.0)"`;
    context.error("media-query", message, [...path, "media"]);
  }
}

/** The ranges of IANA's registries. That of `rel` is held when a tag is read. */
function checkIndexes({ model, context }: CheckedTag): void {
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

function checkUris({ model, context }: CheckedTag): void {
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

function checkUnspsc({ model, context }: CheckedTag): void {
  for (const { part, path } of partsAt(model, "software-meta")) {
    const code = asText(part["unspsc-code"]);
    if (code === undefined || /^\d{8}$/.test(code)) continue;
    context.warning("invalid-value", `${quote(code)} is no UNSPSC code; give its 8 digits`, [
      ...path,
      "unspsc-code",
    ]);
  }
}
