import type { Finding } from "../../core/findings.js";
import { formatPath, type Step } from "../../schema/schema.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import type { Rows } from "./rows.js";
import { originOf, type TripleList } from "./triples.js";

const MOST_NAMED = 5;

/** Finds the text of a repeated triple in the template. */
export function locatorFor(
  { path: top, locate }: ParsedFile,
  lists: readonly TripleList[],
): ParsedFile["locate"] {
  return (path) => {
    const [key, kind, position]: readonly (Step | undefined)[] = path.slice(top.length);
    const list = key === "triples" ? lists.find((one) => one.kind === kind) : undefined;
    if (!list || typeof position !== "number") return locate(path);
    return locate(path.with(top.length + 2, originOf(list, position).index));
  };
}

/** Adds to each finding the rows that it is about. A finding that several rows share is reported once. */
export function byRow(
  findings: readonly Finding[],
  template: ParsedFile,
  lists: readonly TripleList[],
  rows: Rows,
): Finding[] {
  const groups = new Map<string, { finding: Finding; affected: Set<number> }>();
  for (const given of findings) {
    const { finding, row } = inTemplate(given, template, lists);
    const key = JSON.stringify(finding);
    const group = groups.get(key) ?? { finding, affected: new Set() };
    groups.set(key, group);
    if (row !== undefined) group.affected.add(row);
  }
  const isCut = findings.some(({ code }) => code === "limit-findings");
  return [...groups.values()].map(({ finding, affected }) => {
    if (affected.size === 0) return finding;
    if (affected.size === rows.count && rows.count > 1)
      return { ...finding, message: `${rows.label(0)} and every other row: ${finding.message}` };
    const named = [...affected].slice(0, MOST_NAMED).map((row) => rows.label(row));
    const more = affected.size - named.length;
    const others = more > 0 ? ` and ${isCut ? "at least " : ""}${more} more` : "";
    return { ...finding, message: `${named.join(", ")}${others}: ${finding.message}` };
  });
}

function inTemplate(
  finding: Finding,
  template: ParsedFile,
  lists: readonly TripleList[],
): { finding: Finding; row?: number } {
  const { file, path = "" } = finding;
  for (const list of file === template.file ? lists : []) {
    const start = `${formatPath([...template.path, "triples", list.kind])}[`;
    if (!path.startsWith(start)) continue;
    const { index, row } = originOf(list, Number.parseInt(path.slice(start.length), 10));
    return {
      finding: { ...finding, path: start + index + path.slice(path.indexOf("]", start.length)) },
      row,
    };
  }
  return { finding };
}
