import { printable } from "../../core/printable.js";
import { progress } from "../../core/progress.js";

/** The signs that start a formula, with their full-width and small forms, behind whatever an import may trim. */
const formula = /^[\s\p{Cf}\p{Z}"']*[=+\-@\uff1d\uff0b\uff0d\uff20\ufe66\ufe62\ufe63\ufe6b\u2212]/u;

/** Where the list separator is a semicolon, a spreadsheet starts a new cell there, whatever the quotes. */
const afterSemicolon =
  /;(?=[\s\p{Cf}\p{Z}"]{0,64}[=+\-@\uff1d\uff0b\uff0d\uff20\ufe66\ufe62\ufe63\ufe6b\u2212]|[\s\p{Cf}\p{Z}"]{65})/gu;

/** Returns a function that writes records of RFC 4180, each on one line, in which a spreadsheet finds no formula. */
export function csvWriter(): (cells: readonly string[]) => string {
  // Most cells are the same as the one above them, and need not be escaped again.
  let above: readonly string[] = [];
  const escaped: string[] = [];
  return (cells) => {
    progress.pulse();
    cells.forEach((text, column) => {
      if (text !== above[column]) escaped[column] = csvCell(text);
    });
    above = cells;
    return `${escaped.join(",")}\r\n`;
  };
}

function csvCell(text: string): string {
  if (/^(?:\w[\w.: -]*)?$/.test(text)) return text;
  const line = printable(text).replace(afterSemicolon, ";'");
  const safe = formula.test(line) ? `'${line}` : line;
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
