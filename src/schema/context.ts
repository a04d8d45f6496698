import { type DiagnosticCompiler, describeItem } from "../cbor/diagnostic.js";
import type { CborReader } from "../cbor/reader.js";
import { scan } from "../cbor/scan.js";
import { type CborValue, Encoded } from "../cbor/value.js";
import type { FindingCode } from "../core/codes.js";
import type { Place, Position, Severity } from "../core/findings.js";
import { watchMemory } from "../core/memory.js";
import { Report } from "../core/report.js";
import { formatPath, type Step } from "./path.js";
import type { Socket } from "./sockets.js";
import { describeNode } from "./syntax/node.js";

// A declaration is given a context, and a context holds the declarations of its dialect. The types on that circle
// are declared here together. Import each from the file that has its functions: schema, shape, fields or dialect.

/** A JSON value. Integers that are too large for a `number` are `bigint`s. */
export type Json = string | number | bigint | boolean | null | Json[] | { [name: string]: Json };

/** The part of a declaration that takes a value from a template. */
export interface Parser<T> {
  readonly shape: Shape;
  parse(node: unknown, context: Context): T;
}

/**
 * One declaration of a structure, for both directions of both notations.
 *
 * What does not fit is reported and kept in its place as `Encoded`, so that it can still be shown.
 * A value therefore matches `T` only if reading or parsing it raised no fault.
 */
export interface Schema<T> extends Parser<T> {
  read(reader: CborReader, context: Context): T;
  write(value: T, context: Context): CborValue;
  print(value: T): Json;
}

/** What a parser takes from a template, as data. JSON Schemas and the reference are generated from it. */
export type Shape = Heading &
  (
    | { readonly kind: "scalar"; readonly json: Json }
    | {
        readonly kind: "names";
        readonly names: readonly string[];
        readonly aliases?: readonly string[];
        /** What is taken besides the names. */
        readonly otherwise?: readonly Parser<unknown>[];
      }
    | {
        readonly kind: "list";
        readonly item: Parser<unknown>;
        /** One item alone is printed without a list. */
        readonly orOne?: boolean;
      }
    | { readonly kind: "mapping"; readonly members: readonly Member[]; readonly socket?: Socket }
    | { readonly kind: "dictionary"; readonly item: Parser<unknown> }
    | { readonly kind: "choice"; readonly options: readonly TypeOption[] }
    | { readonly kind: "either"; readonly parsers: readonly Parser<unknown>[] }
    | { readonly kind: "template"; readonly template: string }
    | { readonly kind: "recursive"; readonly parser: () => Parser<unknown> }
  );

/** A shape with a title is defined once, and referred to by it. */
interface Heading {
  readonly title?: string;
  readonly about?: string;
}

export interface TypeOption {
  readonly name: string;
  readonly mark: number | string;
  readonly schema: Parser<unknown>;
}

/** A named part of a mapping in a template. */
export interface Member<T = unknown, Always extends boolean = boolean> {
  readonly name: string;
  readonly schema: Parser<T>;
  /** Whether the model always has it. */
  readonly always: Always;
  /** Gives the value for a template that leaves the member out. */
  readonly fallback?: () => T;
  /** Other names that templates have used. */
  readonly aliases?: readonly string[];
  /** An empty list or mapping in a template is the same as none. */
  readonly omitEmpty?: boolean;
  /** For editors and the reference, where the name and the type do not say enough. */
  readonly about?: string;
}

/** A member that is also in the CBOR, under a map key or at an array index. */
export interface Field<T = unknown, Always extends boolean = boolean> extends Member<T, Always> {
  readonly key: number;
  readonly schema: Schema<T>;
  /** The CDDL's `.default`, which is never written. */
  readonly implied?: T;
  /** No rule reads this field, so the rules of its map still run if it is missing. */
  readonly incidental?: boolean;
}

/** A field, a type or a way of writing a value that some readers do not know. */
export interface Feature {
  readonly name: string;
}

/** Another way in which a field has been written. Its schema gives the same model as the field's own. */
export interface Form extends Feature {
  readonly of: Field;
  readonly key: number;
  readonly schema: Schema<unknown>;
  /** What templates call the field in this form, where that differs. */
  readonly spelling?: string;
  /** Whether the next value is in this form. Missing where the bytes do not show it. */
  recognise?(reader: CborReader): boolean;
}

/** How one generation departs from the declarations. */
export interface Dialect {
  readonly name: string;
  /** The forms that it writes. */
  readonly forms: ReadonlyMap<Field, Form>;
  /** What its readers do not know: it is written all the same, with a warning. */
  readonly foreign: ReadonlySet<Feature>;
  /** What to write instead of a foreign feature, where there is another way to say the same. */
  readonly advice?: ReadonlyMap<Feature, string>;
  /** Foreign features that are written in another way without a warning, where that means the same. */
  readonly avoided?: ReadonlySet<Feature>;
  /** What a profile allows, but one of its readers refuses. Each has the message of a notice. */
  readonly cautions?: ReadonlyMap<Feature, string>;
  /** Breaches of the grammar that its own tool wrote, and that are therefore only warnings. */
  tolerates(code: FindingCode, field: string): boolean;
}

export type SocketFields = Partial<Record<Socket, readonly Field[]>>;

/** The fields that profiles add, as one document sees them. */
export interface Vocabulary {
  /** The fields of the document's own profile. A value under one of their keys must have the field's type. */
  readonly own: SocketFields;
  /** The fields of every known profile. A template may use any of them by name. */
  readonly all: SocketFields;
  /** True if the document names no profile. A value is then read as any profile's field whose key and type it has. */
  readonly guess: boolean;
}

/**
 * Which faults are errors. For `validate`, all are. For `verify`, only those that let two readers see different
 * content. For `display`, only those that make the file unreadable.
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
  /** The generation that the envelope of the CoRIM being read shows. */
  readonly origin?: Dialect;
  /** Replaces the dialect's `tolerates`, for a file that has no target and is judged by its own generation. */
  readonly tolerates?: Dialect["tolerates"];
  /** The way to this document inside its file. */
  readonly path?: readonly Step[];
  readonly locate?: (path: readonly Step[]) => Position;
  /** What the file's own notation calls a field, where that is not CBOR. */
  readonly nameOf?: (field: string) => string;
  readonly compile?: DiagnosticCompiler;
  /** Set if the model will only be written, checked or printed. The items of a long list then need not be kept. */
  readonly onlyTo?: "write" | "check" | "print";
  /** When only checking: whether an item of the long list at `path` is kept all the same. */
  readonly keeps?: (item: unknown, path: readonly Step[]) => boolean;
  /** Keeps enough in the model for its printed template to build the same bytes again, if those are deterministic. */
  readonly exact?: boolean;
  /** A faulty field is printed as `{cbor: …}`, and a fault inside `{cbor: …}` is a warning. */
  readonly keepFaults?: boolean;
  /** Also report what is allowed, but is a sign of a careless tool. */
  readonly thorough?: boolean;
  /** The CoSWID is firmware's, and follows the conventions of uSWID where they differ from RFC 9393. */
  readonly uswid?: boolean;
  readonly vocabulary?: Vocabulary;
  /** Called at the start of each item that is read. */
  readonly onItem?: (path: readonly Step[], offset: number) => void;
}

/** Thrown where a template turns out to need the compiler of diagnostic notation. */
export class CompilerNeeded extends Error {}

/** A part of a value that only a layer that may open files can supply. */
export interface Deferred {
  readonly kind: string;
  readonly path: readonly Step[];
}

/** The way from the current value to the one that a finding is about. */
type Steps = Step | readonly Step[];

const noForms: readonly Form[] = [];
/** Stands in a model for a template's value that was rejected. */
export const unusable = new Encoded(Uint8Array.of(0xf7));

/** The state of one walk over a document: where it is, and what it has found. */
export class Context {
  readonly path: Step[];
  /** Where the item being read starts. */
  offset: number | undefined;
  /** Counts values that do not match their type, whatever severity that was given. */
  faults = 0;
  /** The maps and records that hold such a value, which rules must not look into. */
  readonly faulty = new Set<unknown>();
  /** Counts items whose model would be written as other bytes. The field around such an item keeps it verbatim. */
  irregular = 0;
  /** True if a value had a shape that the grammar lacks. The tag is then written from its model, not copied. */
  reshaped = false;
  /** Whether all the CBOR that was scanned is deterministic. */
  deterministic = true;
  readonly deferred: Deferred[] = [];
  readonly forms: readonly Form[];
  readonly formsRead = new Set<Form>();
  readonly dialect: Dialect | undefined;
  readonly onItem: ContextOptions["onItem"];
  /** Set after reading CBOR too, for findings about the finished model. */
  locate: ContextOptions["locate"];
  private purpose: Purpose;
  private exact: boolean;
  private readonly mentioned = new Set<unknown>();

  constructor(readonly options: ContextOptions) {
    this.path = [...(options.path ?? [])];
    this.forms = options.forms ?? noForms;
    this.onItem = options.onItem;
    this.locate = options.locate;
    this.purpose = options.purpose ?? "validate";
    this.exact = options.exact ?? false;
    this.dialect = options.dialect;
  }

  place(path: readonly Step[] = this.path): Place {
    const { file } = this.options;
    const position = this.locate?.(path) ?? (this.offset === undefined ? {} : { offset: this.offset });
    return { file, ...position, ...(path.length > 0 && { path: formatPath(path) }) };
  }

  /** The place of a value inside the current one. */
  placeOf(step: Steps): Place {
    return this.place(this.path.concat(step));
  }

  private add(severity: Severity, code: FindingCode, message: string, step?: Steps): void {
    const { report, file } = this.options;
    watchMemory(file);
    if (report.omits(severity, code, file)) return;
    report.add({ code, severity, message, ...this.placeOf(step ?? []) });
  }

  warning(code: FindingCode, message: string, step?: Steps): void {
    this.add("warning", code, message, step);
  }

  /** A warning that only `inspect` gives, once for each message. */
  remark(message: string, step?: Steps): void {
    if (this.options.thorough && this.first(message)) this.warning("deviation", message, step);
  }

  /** A broken rule, in a value that still matches its type. */
  error(code: FindingCode, message: string, step?: Steps): void {
    const { tolerates = this.dialect?.tolerates } = this.options;
    const tolerated = tolerates?.(code, String(this.path.concat(step ?? []).at(-1)));
    if (this.options.keepFaults) this.irregular++;
    this.add(this.purpose === "validate" && !tolerated ? "error" : "warning", code, message, step);
  }

  /** True the first time, for a warning that a large tag would repeat thousands of times. */
  first(topic: unknown): boolean {
    return !this.mentioned.has(topic) && Boolean(this.mentioned.add(topic));
  }

  /** Says that writing the model of the item being read would give other data. */
  notReproduced(): void {
    if (this.exact && this.deterministic) this.irregular++;
  }

  /** Runs `read` on CBOR that a template gives as `{cbor: …}`. */
  readingEscaped<T>(read: () => T): T {
    const { purpose, exact } = this;
    [this.purpose, this.exact] = [this.options.keepFaults ? "display" : purpose, true];
    const value = read();
    [this.purpose, this.exact] = [purpose, exact];
    return value;
  }

  /** Something that lets two readers see different things. Such a file is shown, but never accepted. */
  ambiguity(code: FindingCode, message: string): void {
    this.add(this.options.purpose === "display" ? "warning" : "error", code, message);
  }

  /** Reports a value that has no model, and returns what stands in for it. */
  reject(code: FindingCode, message: string, step?: Steps): never {
    this.faults++;
    if (this.options.keepFaults) this.irregular++;
    this.add(this.purpose === "validate" ? "error" : "warning", code, message, step);
    return unusable as never;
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
    const cause = `the target ${this.dialect?.name} cannot hold ${what}`;
    this.options.report.loss(cause, "choose another --target, or pass --allow-loss", this.place());
  }

  /** Warns if the target's readers do not know a feature. */
  uses(feature: Feature, step?: Steps): void {
    if (this.dialect?.foreign.has(feature)) this.foreign(feature, `"${feature.name}"`, step);
  }

  /** Whether a finding may recommend a feature. It may not where the document's readers cannot read it. */
  mayRecommend(feature: Feature): boolean {
    const { origin, thorough } = this.options;
    // A thorough reading compares with the current draft, which need not be the document's target.
    const readers = thorough ? origin : (this.dialect ?? origin);
    return !readers?.foreign.has(feature);
  }

  /** Warns that the target's readers do not know a feature. It warns once, since a large tag repeats the feature. */
  foreign(feature: Feature, what: string, step?: Steps): void {
    if (!this.first(feature)) return;
    const fix = this.dialect?.advice?.get(feature) ?? "check the --target";
    const message = this.options.thorough
      ? `the current draft does not have ${what}`
      : `readers of ${this.dialect?.name} do not know ${what}; ${fix}`;
    this.warning("target-unknown", message, step);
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
    if (flaws.length > 0) this.deterministic = false;
    return !fatal;
  }

  defer<D extends Deferred>(request: Omit<D, "path">): void {
    this.deferred.push({ ...request, path: [...this.path] });
  }
}

/** A context for a trial reading, whose findings are dropped. */
export function scratchContext(): Context {
  return new Context({ report: new Report(), file: "" });
}
