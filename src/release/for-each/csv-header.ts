import { CsvError, type Options, parse } from "csv-parse/sync";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { TripleVariables } from "./rows.js";

/** The header must be among this many first rows, not counting empty ones. */
const MOST_ABOVE = 100;
const delimiters = [",", ";", "\t", "|"];

export const csvOptions: Options = {
  record_delimiter: "\n",
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
};

export interface CsvHeader {
  readonly delimiter: string;
  /** The line on which the header ends. */
  readonly line: number;
  readonly cells: readonly string[];
  /** The index of each variable's column. */
  readonly columns: ReadonlyMap<string, number>;
  /** The line of a row above the header that has as many filled cells, and so may be data. */
  readonly fullAbove?: number;
}

type Row = Pick<CsvHeader, "line" | "cells">;

/** Makes names comparable, so that the column "Instance ID" gives the variable INSTANCE_ID. */
function folded(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, "_");
}

function filled({ cells }: Row): string[] {
  return cells.filter((cell) => cell.trim() !== "");
}

/** The header is the first row that has the template's variables. That also tells the delimiter. */
export function findHeader(text: string, wanted: TripleVariables, file: string): CsvHeader {
  const stated = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const tried = (stated ? [stated] : delimiters).flatMap((delimiter) =>
    firstRows(text, delimiter).map((row, index, rows) => {
      const cells = new Set(row.cells.map(folded));
      const names = wanted.names.filter((name) => cells.has(folded(name)));
      return { ...row, delimiter, names, above: rows.slice(0, index) };
    }),
  );
  if (tried.length === 0) throw failure("empty", "the file is empty; check the step that made it", { file });
  const complete = tried.filter(({ names }) => wanted.needed.every((name) => names.includes(name)));
  // A title may have one of the names too, and a wrong delimiter splits a row into fewer cells.
  const [best] = (complete.length > 0 ? complete : tried).toSorted(
    (a, b) =>
      b.names.length - a.names.length ||
      filled(b).length - filled(a).length ||
      a.line - b.line ||
      b.cells.length - a.cells.length,
  ) as [(typeof tried)[number]];
  const { delimiter, line, cells, names, above } = best;
  if (names.length === 0 || complete.length === 0) {
    const lacking = (wanted.needed.length > 0 ? wanted.needed : wanted.names).filter(
      (name) => !names.includes(name),
    );
    const has = filled(best).slice(0, 12).map(quote).join(", ");
    const message = `there is no column for ${lacking.map((name) => `\${${name}}`).join(", ")}; this row has ${has}; name the columns in a header row, or pass --set`;
    throw failure("variable", message, { file, line, column: 1 });
  }
  const columns = new Map(names.map((name) => [name, columnOf(name, best, file)]));
  const fullAbove = above.find((row) => filled(row).length >= filled(best).length)?.line;
  return { delimiter, line, cells, columns, fullAbove };
}

function columnOf(name: string, { cells, line }: Row, file: string): number {
  const like = [...cells.keys()].filter((index) => folded(cells[index] as string) === folded(name));
  const exact = like.filter((index) => cells[index] === name);
  const [column, second] = exact.length > 0 ? exact : like;
  if (second === undefined) return column as number;
  const message = `columns ${(column as number) + 1} and ${second + 1} are both called ${quote(name)}; rename one`;
  throw failure("duplicate-key", message, { file, line, column: 1 });
}

function firstRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  try {
    parse(text, {
      ...csvOptions,
      delimiter,
      to: MOST_ABOVE,
      skip_records_with_empty_values: true,
      on_record: (cells, { lines }) => void rows.push({ cells, line: lines }),
    });
  } catch (error) {
    // The delimiter may be the wrong one. With the right one, reading the whole file reports the fault.
    if (!(error instanceof CsvError)) throw error;
  }
  return rows;
}
