import type { FindingCode } from "../../core/codes.js";
import { watchMemory } from "../../core/memory.js";
import type { Report } from "../../core/report.js";
import type { Step } from "../../schema/schema.js";
import { describeNode, isMapping } from "../../schema/syntax/node.js";
import { type ParsedFile, placeIn } from "../../schema/syntax/source.js";

/** The state of reading one SBOM. */
export interface SbomReading {
  readonly source: ParsedFile;
  readonly report: Report;
  /** How often each kind of thing was left out. */
  readonly leftOut: Map<string, number>;
}

/** An object in an SBOM. A value of the wrong type is an error, since it may hide a file or a hash. */
export class SbomEntry {
  constructor(
    readonly reading: SbomReading,
    readonly node: Readonly<Record<string, unknown>>,
    readonly path: readonly Step[],
  ) {
    watchMemory(reading.source.file);
  }

  /**
   * Declares the fields that are read. Any other counts as left out, including those that later versions of the format
   * add.
   */
  holds(owner: string, names: readonly string[]): this {
    for (const name in this.node) {
      if (!names.includes(name) && this.has(name)) this.leaveOut(owner ? `${owner} ${name}` : name);
    }
    return this;
  }

  leaveOut(kind: string): void {
    const { leftOut } = this.reading;
    leftOut.set(kind, (leftOut.get(kind) ?? 0) + 1);
  }

  has(name: string): boolean {
    const value = this.node[name];
    return Array.isArray(value) ? !value.every(saysNothing) : !saysNothing(value);
  }

  text(name: string): string | undefined {
    return this.textAt(this.node[name], [name]);
  }

  /** Reads a required text field, and reports an error if it is missing. */
  name(key: string): string | undefined {
    const { [key]: value } = this.node;
    if (value === "NOASSERTION") return value;
    if (!this.has(key)) this.error("missing-key", `"${key}" is missing or empty; add it`);
    return this.text(key);
  }

  texts(name: string): string[] {
    return this.items(name).flatMap(([item, steps]) => this.textAt(item, steps) ?? []);
  }

  child(name: string): SbomEntry | undefined {
    return this.entryAt(this.node[name], [name]);
  }

  children(name: string): SbomEntry[] {
    return this.items(name).flatMap(([item, steps]) => this.entryAt(item, steps) ?? []);
  }

  error(code: FindingCode, message: string, ...steps: Step[]): void {
    this.add("error", code, message, steps);
  }

  warning(code: FindingCode, message: string, ...steps: Step[]): void {
    this.add("warning", code, message, steps);
  }

  private add(severity: "error" | "warning", code: FindingCode, message: string, steps: Step[]): void {
    const { report, source } = this.reading;
    if (!report.omits(severity, code, source.file)) {
      report[severity](code, message, placeIn(source, [...this.path, ...steps]));
    }
  }

  /** The items of a list. A single value counts as a list of one, as PowerShell and converters from XML write it. */
  private items(name: string): [unknown, Step[]][] {
    const value = this.node[name];
    return Array.isArray(value) ? value.map((item, index) => [item, [name, index]]) : [[value, [name]]];
  }

  private textAt(value: unknown, steps: Step[]): string | undefined {
    if (saysNothing(value)) return undefined;
    if (typeof value === "string") return value.toWellFormed();
    this.error("wrong-type", `expected text in quotes, found ${describeNode(value)}`, ...steps);
    return undefined;
  }

  private entryAt(value: unknown, steps: Step[]): SbomEntry | undefined {
    if (isMapping(value)) return new SbomEntry(this.reading, value, [...this.path, ...steps]);
    if (value != null) this.error("wrong-type", `expected a mapping, found ${describeNode(value)}`, ...steps);
    return undefined;
  }
}

function saysNothing(value: unknown): boolean {
  return value == null || value === "NOASSERTION" || (typeof value === "string" && value.trim() === "");
}
