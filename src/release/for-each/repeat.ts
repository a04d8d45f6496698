import { failure, type Place } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { Report } from "../../core/report.js";
import { isMapping } from "../../schema/syntax/node.js";
import { type ParsedFile, placeIn } from "../../schema/syntax/source.js";
import { composeTag, type MadeTag } from "../create-tag.js";
import type { Job } from "../job.js";
import { readNamedFile, templateOfEntry } from "../tag-entry.js";
import type { Variables } from "../variables.js";
import type { ForEach } from "./entry.js";
import { byRow, locatorFor } from "./findings.js";
import { type RowVariables, variablesIn } from "./pattern.js";
import { rowsOfRanges } from "./ranges.js";
import type { Rows } from "./rows.js";
import { repeatTriples, sizeOfRow, tripleListOf } from "./triples.js";

/** What could end a string or start another item in diagnostic notation. */
const NOTATION = /["'`\\,#()<>[\]{}\p{Cc}]/u;

/** Makes one CoMID, with the template's triples for each row. `entry` is the template, and `place` the `for-each`. */
export async function repeatedTag(
  entry: ParsedFile,
  forEach: ForEach,
  place: Place,
  variables: Variables,
  job: Job,
): Promise<MadeTag> {
  const { report } = job;
  const { errors } = report;
  const template = await templateOfEntry("comid", entry, { ...job, prepare: undefined });
  const { triples, ...outside } = template.root as Record<string, unknown>;
  if (!isMapping(triples)) return composeTag("comid", variables.substitute(template), job);

  const rows = await rowsFor(triples, forEach, entry.file, place, variables, report);
  refuseRowsOutside({ ...template, root: outside }, rows, variables);
  const { root: rest } = variables.substitute({ ...template, root: outside });
  const uses = rows.names.map(() => ({ count: 0, alone: false, inNotation: false }));
  const scope = { source: template, variables, names: rows.names, uses };
  const lists = Object.entries(triples).map(([kind, node]) => tripleListOf(kind, node, scope));
  const size =
    checkValues(rows, scope, place, report) +
    rows.count * lists.reduce((sum, list) => sum + sizeOfRow(list), 0);
  if (size > report.maxSize) {
    const message = `these ${rows.count} rows make more than the limit of ${report.maxSize} bytes; split them, or raise it with --max-size`;
    report.error("limit-size", message, place);
  }
  report.stopOnErrors(errors);

  const repeated = lists.map((list) => [list.kind, repeatTriples(list, rows, template.file)]);
  const root = { ...(rest as object), triples: Object.fromEntries(repeated) };
  const own = new Report(report.options);
  const tag = await own.attempt(() =>
    composeTag("comid", { ...template, root, locate: locatorFor(template, lists) }, { ...job, report: own }),
  );
  for (const finding of byRow(own.findings, template, lists, rows)) report.add(finding);
  report.stopOnErrors(errors);
  return tag as MadeTag;
}

async function rowsFor(
  triples: unknown,
  forEach: ForEach,
  releaseFile: string,
  place: Place,
  variables: Variables,
  report: Report,
): Promise<Rows> {
  const names = [...variablesIn(triples, []).keys()];
  const wanted = { names, needed: names.filter((name) => !variables.has(name)) };
  if (typeof forEach !== "string") return rowsOfRanges(forEach, wanted, place);
  if (names.length === 0) {
    const message = `no triple of the template has a variable, so its rows would be the same; write \${COLUMN} in one`;
    throw failure("variable", message, place);
  }
  const content = readNamedFile(forEach, releaseFile, () => place, report);
  const rows = (await import("./csv.js")).rowsOfCsv(content, wanted, report);
  for (const name of rows.names.filter((name) => variables.has(name))) {
    const message = `\${${name}} is taken from the column of ${content.file}, and not from the release's variable`;
    report.notice("variable", message, place);
  }
  return rows;
}

function refuseRowsOutside(outside: ParsedFile, rows: Rows, variables: Variables): void {
  for (const [name, path] of variablesIn(outside.root, outside.path)) {
    if (!rows.names.includes(name) || variables.has(name)) continue;
    const message = `\${${name}} differs between the rows, and they all go into one tag; use it only in "triples"`;
    throw failure("variable", message, placeIn(outside, path));
  }
}

/** Returns how many characters the values add to the tag. */
function checkValues(rows: Rows, { uses }: RowVariables, place: Place, report: Report): number {
  let size = 0;
  for (let row = 0; row < rows.count; row++) {
    const values = rows.values(row);
    for (const [index, { count, alone, inNotation }] of uses.entries()) {
      const value = values[index] as string;
      size += count * value.length;
      if (value === "") {
        const message = `${rows.label(row)}: ${rows.names[index]} is empty; fill it in, or remove the row`;
        report[alone ? "error" : "warning"]("variable", message, place);
      } else if (inNotation && NOTATION.test(value)) {
        const message = `${rows.label(row)}: ${rows.names[index]} is used inside diagnostic notation, where ${quote(NOTATION.exec(value)?.[0] ?? "")} would not be data; take it out`;
        report.error("invalid-value", message, place);
      }
    }
  }
  return size;
}
