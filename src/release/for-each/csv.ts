import { CsvError, parse } from "csv-parse/sync";
import { latin1Text } from "../../core/bytes.js";
import { type Finding, failure, type Place } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { watchMemory } from "../../core/memory.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { asText, decodeText, mayBeText, withLineFeeds } from "../../core/text.js";
import { type CsvHeader, csvOptions, findHeader } from "./csv-header.js";
import { MOST_ROWS, type Rows, type TripleVariables, tooManyRows } from "./rows.js";

/** The rows of a CSV file, as a spreadsheet or a script saved it. Only the wanted columns are kept. */
export function rowsOfCsv(content: Content, wanted: TripleVariables, report: Report): Rows {
  const { file } = content;
  const { errors } = report;
  const { text, isCodePage } = textOfTable(content);
  const header = findHeader(text, wanted, file);
  const placeOf = (line: number): Place => ({ file, line, column: 1 });
  if (header.fullAbove !== undefined) {
    const message = `this row is above the header on line ${header.line}, so it is not read`;
    report.notice("left-out", message, placeOf(header.fullAbove));
  }
  const columns = [...header.columns];
  const width = header.cells.length;
  const [rows, lines]: [string[][], number[]] = [[], []];
  eachRow(text, header, file, (cells, line) => {
    if (cells.every((cell, index) => cell === header.cells[index]) && cells.length === width) {
      report.notice("left-out", "this row repeats the header, so it is not read", placeOf(line));
    } else if (cells.length > width && cells.slice(width).some((cell) => cell !== "")) {
      const message = `this row has ${cells.length} cells, and the header ${width}; put a value with ${quote(header.delimiter)} in double quotes, or name the further column`;
      report.error("wrong-length", message, placeOf(line));
    } else {
      const values = columns.map(([name, column]) => {
        const value = valueIn(cells[column] ?? "");
        const fault = faultOf(value, isCodePage);
        if (fault) report.add({ ...fault, message: `${name} ${fault.message}`, ...placeOf(line) });
        return value;
      });
      if (rows.push(values) > MOST_ROWS) throw tooManyRows(placeOf(line));
      lines.push(line);
    }
  });
  report.stopOnErrors(errors);
  if (rows.length === 0)
    throw failure("empty", "there is no row below the header; add one", placeOf(header.line));
  return {
    names: columns.map(([name]) => name),
    count: rows.length,
    values: (row) => rows[row] as string[],
    label: (row) => `${file}:${lines[row]}`,
  };
}

/** Excel saves in the machine's code page. Which one that is matters only if a value has more than ASCII. */
function textOfTable({ file, bytes }: Content): { text: string; isCodePage: boolean } {
  const text = asText(bytes);
  if (text === undefined ? !mayBeText(bytes) : text.includes("\0")) {
    const message = "this is not text; if it is a workbook, save the sheet as CSV";
    throw failure("wrong-kind", message, { file });
  }
  if (text !== undefined) return { text, isCodePage: false };
  // Zero bytes mean damaged UTF-16. `decodeText` throws an error that says so.
  if (bytes.includes(0)) decodeText(bytes, file);
  return { text: withLineFeeds(latin1Text(bytes)).replace(/^\xef\xbb\xbf/, ""), isCodePage: true };
}

/** Visits each row below the header that is not empty, with the line on which it starts. */
function eachRow(
  text: string,
  { delimiter, line: headerLine }: CsvHeader,
  file: string,
  visit: (cells: string[], line: number) => void,
): void {
  let end = 0;
  const unclosed = (line: number): Error =>
    failure("syntax", 'a quote in this row is not closed; inside quotes, write a quote as ""', {
      file,
      line,
      column: 1,
    });
  // csv-parse makes an error, and drops it, for each row of another length than the first. Its stack is the slow part.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    parse(text, {
      ...csvOptions,
      delimiter,
      on_record(cells, { lines }) {
        const start = end + 1;
        end = lines;
        watchMemory(file);
        // The parser keeps a stray quote as text, together with all the rows up to the next quote.
        if (end > start && cells.some((cell) => cell.startsWith('"') && cell.includes("\n")))
          throw unclosed(start);
        if (start > headerLine && cells.some((cell) => cell.trim() !== "")) visit(cells, start);
        return undefined;
      },
    });
  } catch (error) {
    throw error instanceof CsvError ? unclosed(end + 1) : error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Trims a cell, and unwraps `="007"`, which exports write so that a spreadsheet keeps the leading zeros. */
function valueIn(cell: string): string {
  const trimmed = cell.replace(/^[^\S\n]+|(?<![^\S\n])[^\S\n]+$/g, "");
  return /^="[^"]*"$/.test(trimmed) ? trimmed.slice(2, -1) : trimmed;
}

function faultOf(value: string, isCodePage: boolean): Finding | undefined {
  if (isCodePage && /[\x80-\xff]/.test(value)) {
    const message = "is in a legacy code page such as Windows-1252; save the file as CSV UTF-8";
    return { code: "text-encoding", severity: "error", message };
  }
  // A line break or a tab may be meant, as in a PEM key.
  if (/(?![\t\n])\p{Cc}/u.test(value)) {
    const message = `is ${quote(value)}, which has a control character, such as a terminal's colour code; take it out`;
    return { code: "invalid-value", severity: "warning", message };
  }
  if (!/^(?:\d(?:[.,]\d+)?E\+\d+|#(?:N\/A|(?:REF|VALUE|DIV\/0|NUM)!|NAME\?))$/.test(value)) return undefined;
  const message = `is ${quote(value)}, which a spreadsheet writes in place of a value; format the column as text, and enter it again`;
  return { code: "invalid-value", severity: "warning", message };
}
