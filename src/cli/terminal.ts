import { isUtf8 } from "node:buffer";
import { CorimkitError, type Finding, failure, formatFinding, type Severity } from "../core/findings.js";
import { protectInput } from "../core/input.js";
import { writeJson } from "../core/json-writer.js";
import { printable } from "../core/printable.js";
import { isProgressShown, progress } from "../core/progress.js";
import { type CommonOptions, Report } from "../core/report.js";
import { cannotWrite, systemCode } from "../core/system-errors.js";
import type { Target } from "../formats/generations/targets.js";
import { withoutEscapedBytes } from "../node/byte-path.js";
import { destinationOf, isStandardOutput, isStream } from "../node/destination.js";
import { signals } from "../node/interruption.js";
import { type Output, type WriteOptions, writeFiles, writeWhole } from "../node/output.js";
import { canonicalPath } from "../node/paths.js";
import { eraseProgress, STDERR, STDOUT, startProgress, stopProgress, takesEscapeCodes } from "./screen.js";

const colours: Record<Severity, number> = { error: 31, warning: 33, notice: 36 };

export type LabelledLine = readonly [label: string, value: string | undefined];

/** Everything that a command prints or saves goes through here. With `--json`, its lines give way to one document. */
export class Terminal {
  options: CommonOptions & { target?: Target } = {};
  /** Whether `options.target` came from `--target`, and not from the environment or the config file. */
  targetWasGiven = false;
  /** The files that flags name as inputs. No output may replace one. */
  inputs: readonly string[] = [];
  private inputsByPath?: ReadonlyMap<string, string>;
  private readonly findings: Finding[] = [];
  private document: object = {};
  private documentPrinted = false;
  private stdoutHoldsFile = false;

  constructor(public json: boolean) {
    startProgress();
  }

  /** The options for making something: a file's own target wins over one from the environment or the config file. */
  get creating(): CommonOptions & { target?: Target; defaultTarget?: Target } {
    const { target, ...common } = this.options;
    return this.targetWasGiven ? { ...common, target } : { ...common, defaultTarget: target };
  }

  /** Prints a line of the result. It goes to standard error if a file is being written to standard output. */
  say(line: string): void {
    if (!this.json) write(this.stdoutHoldsFile ? STDERR : STDOUT, `${printable(line)}\n`);
  }

  /** Labelled lines. One without a value is left out. */
  table(rows: readonly LabelledLine[]): void {
    for (const [label, value] of rows) {
      if (value !== undefined) this.say(`${`${label}:`.padEnd(13)}${value}`);
    }
  }

  /** Prints a line that is not part of the result, such as a count of failures, on standard error. */
  remark(line: string): void {
    write(STDERR, `${printable(line)}\n`);
  }

  /** Prints text or bytes that are safe as they are, without escaping. Returns false once the reader has gone. */
  print(data: string | Uint8Array): boolean {
    return this.json || write(STDOUT, data);
  }

  printJson(value: unknown): void {
    if (!this.json) printDocument(value);
  }

  /** Adds to what `--json` prints besides `ok` and `findings`. */
  result(fields: object): void {
    this.document = { ...this.document, ...fields };
  }

  report(findings: readonly Finding[]): void {
    if (findings.length === 0) return;
    const coloured = takesEscapeCodes();
    const lines = findings.map((finding) => {
      this.findings.push(finding);
      const label = `${finding.severity}[${finding.code}]`;
      const line = formatFinding(finding);
      return `${coloured ? line.replace(label, `\u001b[${colours[finding.severity]}m${label}\u001b[0m`) : line}\n`;
    });
    write(STDERR, lines.join(""));
  }

  /** Reports the findings of a library call, and returns the rest of its result. */
  async take<T extends { findings: Finding[] }>(call: Promise<T>): Promise<Omit<T, "findings">> {
    const { findings, ...rest } = await call.finally(signals.allow);
    this.report(findings);
    return rest;
  }

  /** Saves a file whole. `-` is standard output, which then carries nothing else. */
  save(output: Output, options?: WriteOptions): void {
    this.saveAll([output], options);
  }

  /** Saves all the files or none, and none over an input. */
  saveAll(outputs: readonly Output[], options?: WriteOptions): void {
    this.inputsByPath ??= new Map(this.inputs.map((input) => [canonicalPath(input), input]));
    for (const { file } of this.inputs.length > 0 ? outputs : []) {
      if (file === "-") continue;
      const input = this.inputsByPath.get(canonicalPath(file));
      if (input !== undefined) protectInput(input, new Report({ outputs: [file] }));
    }
    const placed = outputs.map(({ file, bytes }) => ({ file, bytes, place: destinationOf(file) }));
    // `writeFiles` refuses to print a secret.
    const printed = options?.secret ? [] : placed.filter(({ file, place }) => isStandardOutput(file, place));
    for (const output of printed) this.reserveStdout(output);
    // A stream may be the screen itself, as /dev/stderr is.
    if (isProgressShown() && outputs.some(({ file }) => isStream(file))) eraseProgress();
    else if (outputs.length > 1) progress.step("Writing");
    writeFiles(
      placed.filter((output) => !printed.includes(output)),
      options,
    );
    for (const { bytes } of printed) write(STDOUT, forStdout(bytes));
  }

  private reserveStdout({ bytes }: Output): void {
    if (this.json) {
      throw failure("usage", "--json and a file cannot share standard output; name a file for the output");
    }
    this.stdoutHoldsFile = true;
    if (process.stdout.isTTY && (!isUtf8(bytes) || bytes.includes(0))) {
      throw failure("usage", "binary output is not written to a terminal; redirect it, or name a file");
    }
  }

  /** Reports what a command threw. A stack trace is shown only for a bug, and only under --enable-source-maps. */
  fail(error: unknown): void {
    if (error instanceof CorimkitError) {
      this.report(error.findings);
      return;
    }
    const message = `${error instanceof Error ? error.message : error}; this is a fault in corimkit, please report it, with what NODE_OPTIONS=--enable-source-maps shows`;
    this.report([{ code: "internal", severity: "error", message }]);
    if (!process.sourceMapsEnabled || !(error instanceof Error)) return;
    for (const line of String(error.stack).split("\n")) this.remark(line);
  }

  /** Prints the JSON document, if it is wanted and not yet printed, and returns the exit code. */
  finish(): number {
    stopProgress();
    const errors = this.findings.filter(({ severity }) => severity === "error");
    if (this.json && !this.documentPrinted) {
      this.documentPrinted = true;
      printDocument({ ok: errors.length === 0, ...this.document, findings: this.findings });
    }
    return errors.some(({ code }) => code === "usage") ? 2 : Math.min(errors.length, 1);
  }
}

/** A file or a pipe gets text byte for byte. A terminal gets it with its control characters escaped. */
export function forStdout(text: Uint8Array): Uint8Array | string {
  if (!process.stdout.isTTY) return text;
  return Buffer.from(text)
    .toString()
    .replace(/[^\t\r\n]+|\r(?!\n)/g, printable);
}

function printDocument(value: unknown): void {
  writeJson(value, (bytes) => write(STDOUT, bytes));
}

function write(descriptor: number, data: string | Uint8Array): boolean {
  eraseProgress(descriptor);
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  try {
    writeWhole(descriptor, bytes);
    return true;
  } catch (error) {
    // A reader that has seen enough, such as `head`, must not change the verdict or stop the work.
    if (systemCode(error) !== "EPIPE" && descriptor === STDOUT) throw cannotWrite(error, "-");
    return false;
  }
}

/** A path in a `>>` line, quoted as cocli does. */
export function quoted(path: string): string {
  return JSON.stringify(withoutEscapedBytes(path));
}
