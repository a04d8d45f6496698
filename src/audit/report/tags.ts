import { Encoded } from "../../cbor/value.js";
import { type Corim, corim } from "../../formats/corim/corim.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import { printTag, type ReadTag } from "../../formats/tags.js";
import { printItem } from "../../schema/item.js";
import type { Manifest } from "../manifest/manifest.js";
import { counted, html, type Markup } from "./markup.js";
import { facts, name, type Section } from "./page.js";
import { type Line, type Row, tableOf } from "./table.js";
import { kindWords } from "./verdict.js";

type Parts = Record<string, unknown>;

export function tagsSection(manifest: Manifest): Section {
  const rows = manifest.tags.map((tag) => rowOf(tag, tag.kind === "coswid" && manifest.kind === "swid-xml"));
  const unread = listOf(manifest.corim?.tags).length - rows.length;
  const columns = ["Tag", "About", "Holds"];
  const body = [
    manifest.corim && drawCorim(manifest.corim),
    unread > 0 &&
      html`<p class="note">The CoRIM also has ${counted(unread, "entry", "entries")} that could not be read as a tag.</p>`,
    rows.length === 0
      ? html`<p>The file holds no tag that can be read.</p>`
      : tableOf({ id: "tags", rowsAre: "tags", columns, filters: ["Kind"], rows }),
  ];
  return { id: "tags", title: "Tags", count: counted(rows.length), body };
}

function drawCorim(model: Corim): Markup {
  const template = partsOf(printItem(corim, { ...model, tags: [] }));
  const lines = (texts: string[]): Markup[] | undefined =>
    texts.length > 0 ? texts.map((text) => html`<div>${name(text)}</div>`) : undefined;
  const locators = listOf(template["dependent-rims"]).flatMap((locator) => listOf(partsOf(locator).href));
  return facts([
    ["Entities", lines(listOf(template.entities).map(entityOf))],
    [
      "Depends on",
      lines(locators.map((href) => (textOf(href) ? `${textOf(href)} (not fetched)` : "(an empty address)"))),
    ],
  ]);
}

function rowOf(tag: ReadTag, inXml: boolean): Row {
  const kind = inXml ? "SWID" : kindWords[tag.kind];
  const identity = identityOf(tag);
  const version = identity ? `, tag version ${identity.version}` : "";
  const model = partsOf(tag.model);
  // Printing what the table of values shows anyway would take as long again.
  const head =
    model === tag.model
      ? { ...model, triples: undefined, payload: undefined, evidence: undefined }
      : tag.model;
  const template = printTag({ ...tag, model: head });
  return {
    cells: [
      [
        [identity?.id ?? "(no id)", "strong"],
        [kind + version, "minor"],
      ],
      aboutLines(partsOf(template)),
      contentsOf(tag, model).map((text): Line => [text, "plain"]),
    ],
    choices: [[kind]],
  };
}

function aboutLines(template: Parts): Line[] {
  const software = [template["software-name"], template["software-version"]].map(textOf).join(" ").trim();
  const labelled = (label: unknown, value: unknown): Line => [textOf(value), "plain", textOf(label)];
  return [
    ...(software ? [[software, "strong"] as const] : []),
    ...listOf(template.entities ?? template.entity).map((entity) => labelled("entity", entityOf(entity))),
    ...listOf(template["software-meta"]).flatMap((meta) =>
      Object.entries(partsOf(meta)).flatMap(([key, value]) =>
        key === "extensions" ? [] : [labelled(key, value)],
      ),
    ),
    ...listOf(template["linked-tags"] ?? template.link)
      .map(partsOf)
      .map(({ rel = "supplements", target, href }) => labelled(rel, target ?? href)),
    ...listOf(template["tags-list"]).map((listed) => labelled("lists", partsOf(listed).id)),
  ];
}

function entityOf(entity: unknown): string {
  const parts = partsOf(entity);
  const details = [parts.regid ?? parts["reg-id"], ...listOf(parts.roles ?? parts.role)]
    .map(textOf)
    .filter(Boolean);
  return textOf(parts.name ?? parts["entity-name"]) + (details.length > 0 ? ` (${details.join(", ")})` : "");
}

function contentsOf({ kind, model }: ReadTag, parts: Parts): string[] {
  if (kind === "cots") return [counted(listOf(model).length, "store")];
  if (kind === "cotl") return [counted(listOf(parts["tags-list"]).length, "tag id")];
  if (kind === "coswid") return ["payload", "evidence"].filter((part) => parts[part] !== undefined);
  return Object.entries(partsOf(parts.triples)).flatMap(([sort, triples]) =>
    Array.isArray(triples) ? `${counted(triples.length, "triple")} of ${sort}` : [],
  );
}

function partsOf(value: unknown): Parts {
  const isMap =
    typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Encoded);
  return isMap ? (value as Parts) : {};
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

/** A part of a template on one line. */
function textOf(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value ?? "");
  return Object.values(value).map(textOf).join(" ");
}
