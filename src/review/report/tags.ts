import { type Corim, corim } from "../../formats/corim/corim.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import type { ReadTag } from "../../formats/tags.js";
import type { Manifest } from "../../manifest/manifest.js";
import { entityStatements } from "../../manifest/statements/about-tag.js";
import { fieldsOf, itemsOf } from "../../manifest/statements/flatten.js";
import { lineOf, type Statement, type StatementSink } from "../../manifest/statements/statement.js";
import { walkStatements } from "../../manifest/statements/statements.js";
import { counted, html, type Markup } from "./markup.js";
import { facts, name, type Section } from "./page.js";
import { type Line, type Row, tableOf } from "./table.js";
import { isSignedInParts, type TrustedSigner } from "./trusted-path.js";
import { fieldLine, localName } from "./values.js";
import { kindWords } from "./verdict.js";

/** Of a tag's entities, links and other facts. More would make one row longer than a page. */
const MOST_LINES = 40;

/** This walks the content of every tag, and shows each statement to `see`, which saves the caller a walk of its own. */
export function tagsSection(
  manifest: Manifest,
  trusted: readonly TrustedSigner[],
  see: StatementSink,
): Section {
  const named = isSignedInParts(manifest, trusted) ? trusted : [];
  const signersOf = (index: number): Line[] =>
    named.flatMap(({ tags, grounds, signatures: [first = 0] }): Line[] =>
      tags.has(index) ? [[grounds.signedBy, "plain", `signer ${first + 1}`]] : [],
    );
  const rows = manifest.tags.map((tag, index) =>
    rowOf(tag, manifest.kind === "swid-xml" ? "SWID" : kindWords[tag.kind], signersOf(index), see),
  );
  const unread = itemsOf(manifest.corim?.tags).length - rows.length;
  const caution =
    unread > 0 &&
    `The CoRIM also has ${counted(unread, "entry", "entries")} that could not be read as a tag.`;
  const body = [
    manifest.corim && drawCorim(manifest.corim),
    caution && html`<p class="note">${caution}</p>`,
    rows.length === 0
      ? html`<p>The file holds no tag that can be read.</p>`
      : tableOf({ id: "tags", rowsAre: "tags", columns: ["Tag", "About", "Holds"], filters: ["Kind"], rows }),
  ];
  return { id: "tags", title: "Tags", count: counted(rows.length), caution, body };
}

function drawCorim(model: Corim): Markup | undefined {
  const lines = (texts: string[]): Markup[] | undefined =>
    texts.length > 0 ? texts.map((text) => html`<div>${name(text)}</div>`) : undefined;
  const locators = itemsOf(model["dependent-rims"]).map((locator) => {
    const { href = [], ...rest } = fieldsOf(locator);
    return `${href.join(", ") || "An empty address"} (${[lineOf(rest), "not fetched"].filter(Boolean).join("; ")})`;
  });
  return facts([
    ["Entities", lines(entityStatements(model.entities, corim.fields.entities).map(describe))],
    ["Depends on", lines(locators)],
  ]);
}

function rowOf(tag: ReadTag, kind: string, signers: readonly Line[], see: StatementSink): Row {
  const identity = identityOf(tag);
  const counts = new Map<string, number>();
  const about = walkStatements(tag, (statement) => {
    counts.set(statement.kind, (counts.get(statement.kind) ?? 0) + 1);
    see(statement);
  }).flatMap(aboutLines);
  const more = about.splice(MOST_LINES).length;
  return {
    cells: [
      [
        [identity ? `${kind}, tag version ${identity.version}` : kind, "strong"],
        [identity?.id ?? "(no id)", "code"],
        ...signers,
      ],
      more > 0 ? [...about, [`and ${counted(more)} more, which corimkit inspect shows`, "minor"]] : about,
      [...counts].map(([sort, count]): Line => [counted(count), "plain", sort]),
    ],
    choices: [[kind]],
  };
}

function aboutLines(statement: Statement): Line[] {
  const { kind, name: software = "", fields } = statement;
  if (kind !== "software") return [[describe(statement), "plain", kind]];
  const lines = Object.entries(fields).map(([field, values]) =>
    fieldLine(localName(field).replace(/^meta\./, ""), values.join(", ")),
  );
  return [[software, "strong"], ...lines];
}

/** An entity or a link: its name, and all else in brackets. */
function describe({ name: title, fields }: Statement): string {
  if (title === undefined) return lineOf(fields);
  const others = Object.values(fields).flatMap((values) => values.filter((value) => value !== title));
  return others.length > 0 ? `${title} (${others.join(", ")})` : title;
}
