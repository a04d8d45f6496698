import { type DiagnosticCompiler, describeItem } from "../cbor/diagnostic.js";
import type { CborReader } from "../cbor/reader.js";
import { scan } from "../cbor/scan.js";
import { Encoded } from "../cbor/value.js";
import type { FindingCode } from "../core/codes.js";
import type { Place, Position, Severity } from "../core/findings.js";
import type { Report } from "../core/report.js";
import type { Dialect, Feature, Form } from "./dialect.js";
import { formatPath, type Step } from "./schema.js";
import { describeNode } from "./syntax/node.js";

/**
 * How hard a file is judged. `validate`: every fault is an error. `verify`: only what lets two readers
 * see different content. `display`: only what cannot be read at all.
 */
export type Purpose = "validate" | "verify" | "display";

export interface ContextOptions {
  readonly report: Report;
  readonly file: string;
  readonly purpose?: Purpose;
  /** The older forms that are read and parsed. */
  readonly forms?: readonly Form[];
  /** The generation that the document is meant for. */
  readonly dialect?: Dialect;
  /** Stands in for the dialect's, where a file is judged by its own generation and has no target. */
  readonly tolerates?: Dialect["tolerates"];
  /** The way to this document inside its file. */
  readonly path?: readonly Step[];
  readonly locate?: (path: readonly Step[]) => Position;
  readonly compile?: DiagnosticCompiler;
  /** The model will be encoded and not looked at, so parts of it may be encoded early. */
  readonly onlyToWrite?: boolean;
}

/** Thrown where a template turns out to need the compiler of diagnostic notation. */
export class CompilerNeeded extends Error {}

/** A part of a value that only a layer that may open files can supply. */
export interface Deferred {
  readonly kind: string;
  readonly path: readonly Step[];
}

const placeholder = new Encoded(Uint8Array.of(0xf7));

/** The state of one walk over a document: where it is, and what it has found. */
export class Context {
  readonly path: Step[];
  /** Where the item being read starts. */
  offset: number | undefined;
  /** Counts values that do not match their type, whatever severity that was given. */
  faults = 0;
  readonly deferred: Deferred[] = [];
  readonly forms: readonly Form[];
  readonly formsRead = new Set<Form>();
  readonly dialect: Dialect | undefined;
  private readonly mentioned = new Set<Feature>();

  constructor(readonly options: ContextOptions) {
    this.path = [...(options.path ?? [])];
    this.forms = options.forms ?? [];
    this.dialect = options.dialect;
  }

  place(path: readonly Step[] = this.path): Place {
    const { file, locate } = this.options;
    const position = locate?.(path) ?? (this.offset === undefined ? {} : { offset: this.offset });
    return { file, ...position, ...(path.length > 0 && { path: formatPath(path) }) };
  }

  private add(severity: Severity, code: FindingCode, message: string, step?: Step): void {
    const path = step === undefined ? this.path : [...this.path, step];
    this.options.report.add({ code, severity, message, ...this.place(path) });
  }

  warning(code: FindingCode, message: string, step?: Step): void {
    this.add("warning", code, message, step);
  }

  /** A broken rule, in a value that still matches its type. */
  error(code: FindingCode, message: string, step?: Step): void {
    const { purpose = "validate", tolerates = this.dialect?.tolerates } = this.options;
    const tolerated = tolerates?.(code, String(step ?? this.path.at(-1)));
    this.add(purpose === "validate" && !tolerated ? "error" : "warning", code, message, step);
  }

  /** Something that lets two readers see different things. Such a file is shown, but never accepted. */
  ambiguity(code: FindingCode, message: string): void {
    this.add(this.options.purpose === "display" ? "warning" : "error", code, message);
  }

  /** Reports a value that has no model, and returns what stands in for it. */
  reject(code: FindingCode, message: string, step?: Step): never {
    this.faults++;
    this.add((this.options.purpose ?? "validate") === "validate" ? "error" : "warning", code, message, step);
    return placeholder as never;
  }

  /** Reports a template value of the wrong type. */
  wrongType(node: unknown, expected: string): never {
    return this.reject("wrong-type", `expected ${expected}, found ${describeNode(node)}`);
  }

  /** Reports a CBOR item of the wrong type, and returns it as it is. */
  mismatch(reader: CborReader, expected: string): never {
    this.offset = reader.offset;
    this.reject("wrong-type", `expected ${expected}, found ${describeItem(reader)}`);
    return reader.encoded() as never;
  }

  /** Reports something that the target cannot hold. The caller leaves it out. */
  loss(what: string): void {
    const target = `the target ${this.dialect?.name} cannot hold ${what}`;
    if (this.options.report.options.allowLoss) this.warning("target-loss", `${target}; it was left out`);
    else this.add("error", "target-loss", `${target}; choose another --target, or pass --allow-loss`);
  }

  /** Warns if the target's readers do not know a feature. */
  uses(feature: Feature, step?: Step): void {
    if (this.dialect?.foreign.has(feature)) this.foreign(feature, `"${feature.name}"`, step);
  }

  /** Once for each feature, since a large tag repeats it thousands of times. */
  foreign(feature: Feature, what: string, step?: Step): void {
    if (this.mentioned.has(feature)) return;
    this.mentioned.add(feature);
    this.warning(
      "target-unknown",
      `readers of ${this.dialect?.name} do not know ${what}; check the --target`,
      step,
    );
  }

  /** Scans CBOR and reports its flaws. False where it cannot be read. */
  admit(reader: CborReader, depth = 0): boolean {
    const { fatal, flaws } = scan(reader, depth);
    const start = this.offset;
    for (const { code, message, offset } of fatal ? [fatal] : flaws) {
      this.offset = offset;
      if (code === "duplicate-key") this.ambiguity(code, message);
      else this.add(fatal ? "error" : "warning", code, message);
    }
    this.offset = start;
    if (fatal) this.faults++;
    return !fatal;
  }

  defer<D extends Deferred>(request: Omit<D, "path">): void {
    this.deferred.push({ ...request, path: [...this.path] });
  }
}
