import type { FindingCode } from "./codes.js";
import { printable } from "./printable.js";

export type Severity = "error" | "warning" | "notice";

/** Text files have a line and a column, counted from 1; binary files have a byte offset. */
export interface Position {
  line?: number;
  column?: number;
  offset?: number;
}

export interface Place extends Position {
  file?: string;
  /** The path of the value inside the document, such as `triples.reference-values[0]`. */
  path?: string;
}

/** One error, warning or notice, with the place that it is about. `formatFinding` prints it as a line. */
export interface Finding extends Place {
  code: FindingCode;
  severity: Severity;
  message: string;
}

/** What the library throws for bad input or a failed check. */
export class CorimkitError extends Error {
  override readonly name: string = "CorimkitError";
  /** The code of the first error. */
  readonly code: FindingCode;
  /** Everything that was found, warnings included. */
  readonly findings: readonly Finding[];

  constructor(findings: readonly Finding[]) {
    const first = findings.find((finding) => finding.severity === "error");
    super(first && formatFinding(first));
    this.code = first?.code ?? "internal";
    this.findings = findings;
  }
}

/** An error after which the work on a file cannot go on. */
export function failure(code: FindingCode, message: string, place: Place = {}): CorimkitError {
  // A token's URI with a slip in it can end up anywhere, as a stray word or as a file's name.
  const file = place.file === undefined ? {} : { file: withoutPin(place.file) };
  return new CorimkitError([{ code, severity: "error", message: withoutPin(message), ...place, ...file }]);
}

function withoutPin(text: string): string {
  return text.replace(/(pin[-_]?value=)[^\s"]*/gi, "$1…");
}

/** One line that is safe to print, in the form that compilers use and editors follow. */
export function formatFinding(finding: Finding): string {
  const { file, line, column, offset, severity, code, path, message } = finding;
  const position = line ? `:${line}:${column ?? 1}` : offset === undefined ? "" : `:byte ${offset}`;
  const where = file === undefined ? "" : `${file}${position}: `;
  return printable(`${where}${severity}[${code}]: ${path ? `${path}: ` : ""}${message}`);
}
