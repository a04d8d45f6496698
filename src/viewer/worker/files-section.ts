import type { Source } from "../../containers/source.js";
import { choicesText } from "../../core/measuring-choices.js";
import type { Judgement } from "../../review/report/judgement.js";
import { counted, html } from "../../review/report/markup.js";
import type { Section } from "../../review/report/page.js";
import { type Line, type Row, tableOf } from "../../review/report/table.js";
import { type ListedItem, type Listing, listingOf, lookFor, type Match, type Sighting } from "./vouching.js";

export interface SoughtFile {
  readonly name: string;
  open(): Source;
}

const MOST_LINES = 5;
const vouched: Line = ["Vouched for", "good"];

/** Says of each file whether the manifest vouches for it. */
export function filesSection(files: readonly SoughtFile[], judgement: Judgement): Section {
  const heading = { id: "files-checked", title: "Files" };
  if (judgement.verdict === "failed")
    return { ...heading, body: html`<p>The manifest failed verification, so it vouches for no file.</p>` };
  const listing = listingOf(judgement.manifest);
  const isVerified = judgement.verdict === "verified";
  const rows = files.map(({ name, open }) => rowOf(name, lookFor(open(), listing), listing, isVerified));
  const others = rows.filter(({ cells }) => cells[0]?.[0] !== vouched).length;
  const columns = ["Result", "File", "In the manifest"];
  return {
    ...heading,
    count: `${counted(files.length - others)} of ${counted(files.length)} vouched for`,
    caution:
      isVerified &&
      others > 0 &&
      `The manifest does not vouch for ${counted(others, "file")} that you added. See Files.`,
    body: html`${tableOf({ id: heading.id, rowsAre: "files", columns, filters: ["Result"], rows })}
      ${listing.unusable > 0 && html`<p class="note">The manifest has ${counted(listing.unusable, "entry", "entries")} whose digest cannot be read or computed here. <code>corimkit check</code> knows more hash functions.</p>`}`,
  };
}

function rowOf(name: string, sighting: Sighting, listing: Listing, isVerified: boolean): Row {
  const { sha256, matches, findings } = sighting;
  const result = resultOf(sighting, listing, isVerified);
  const said = matches.length > 0 ? matchLines(matches) : missLines(name, listing);
  const notes = findings
    .filter(({ severity, code }) => severity !== "notice" || code === "unchecked")
    .slice(0, MOST_LINES)
    .map(({ message }): Line => [message, "minor"]);
  return {
    cells: [[result], [[name, "strong"], [sha256, "code", "sha-256"], ...notes], said],
    choices: [[result[0]]],
  };
}

function resultOf({ matches, findings }: Sighting, listing: Listing, isVerified: boolean): Line {
  if (matches.length === 0) {
    const wasPartlyRead = findings.some(({ code }) => code === "unchecked");
    const isUnsure = listing.entries.length === 0 || listing.unusable > 0 || wasPartlyRead;
    return isUnsure ? ["Cannot judge", "caution"] : ["Not listed", "bad"];
  }
  if (findings.some(({ code }) => code === "original-modified")) return ["Modified", "bad"];
  const ofFile = matches.filter(({ choices }) => choices.member === undefined);
  if (ofFile.length === 0) return ["Only a part is listed", "caution"];
  if (ofFile.every(({ entry }) => isWeak(entry))) return ["Listed by a weak hash", "caution"];
  return isVerified ? vouched : ["Listed, not verified", "caution"];
}

function isWeak({ digests }: ListedItem): boolean {
  return digests.every(({ hash, hex }) => hex.length < 32 || hash === "md5" || hash === "sha1");
}

function matchLines(matches: readonly Match[]): Line[] {
  const lines = matches
    .slice(0, MOST_LINES)
    .flatMap(({ entry: { what, where, digests }, choices }): Line[] => {
      const how = choicesText(choices) === "as: file" ? "of the whole file" : `with ${choicesText(choices)}`;
      const algorithms = [...new Set(digests.map(({ algorithm }) => algorithm))].join(" and ");
      return [
        [what, "strong"],
        ...(where ? [[where, "plain"] as const] : []),
        [`${algorithms} ${how}`, "minor"],
      ];
    });
  const more = matches.length - MOST_LINES;
  return more > 0 ? [...lines, [`and ${counted(more)} more`, "minor"]] : lines;
}

function missLines(name: string, { entries }: Listing): Line[] {
  if (entries.length === 0)
    return [["The manifest has no digest that can be compared with a file.", "plain"]];
  const namesake = entries.find(({ stored }) => stored?.name === name);
  const text = namesake
    ? `The manifest lists ${namesake.what}, but with another digest or size.`
    : "No digest in the manifest is of this file.";
  return [[text, "plain"]];
}
