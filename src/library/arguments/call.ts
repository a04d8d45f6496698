// Every public function passes its arguments through here, so the layers below can trust their types.
import { CorimkitError, type Finding, failure, formatFinding } from "../../core/findings.js";
import { formatPath, type Step } from "../../schema/schema.js";
import { withOptionNames } from "./option-names.js";

/** State that is collected while the arguments of one call are checked. */
interface Call {
  readonly notices: Finding[];
  /** Conversions that must finish before the function runs. */
  readonly pending: Promise<unknown>[];
  /** The names given to inputs that were plain objects. */
  readonly objects: Set<string>;
}

/** Where a value stands among the arguments, such as `options.trustAnchors[1]`. */
export interface ArgumentSite {
  readonly path: readonly Step[];
  readonly call: Call;
}

/** Checks one argument or option, and returns it in the form that the layers below take. */
export type ArgumentKind = (value: unknown, site: ArgumentSite) => unknown;

export function below({ path, call }: ArgumentSite, step: Step): ArgumentSite {
  return { path: [...path, step], call };
}

export function refuse(site: ArgumentSite, message: string): never {
  throw failure("usage", message, { path: formatPath(site.path) });
}

export function expected(site: ArgumentSite, what: string, found: unknown): never {
  return refuse(site, `expected ${what}, found ${describe(found)}`);
}

/** The built-in class of an object. Unlike `instanceof`, it also knows objects from a frame or a VM context. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return classOf(value) === "Object" || classOf(value) === "Module";
}

/** Describes a value for a message. Text is never quoted, since it may be a key or a password. */
function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (value === null || ["boolean", "number", "bigint"].includes(typeof value)) return String(value);
  if (typeof value === "string") return "text";
  if (typeof value !== "object") return `a ${typeof value}`;
  if (classOf(value) === "Promise") return "a promise, which needs an await";
  return Array.isArray(value) ? "a list" : isRecord(value) ? "an object" : `an instance of ${classOf(value)}`;
}

/** The arguments by their names, in the order of the parameters. */
type Arguments = Record<string, unknown>;
type KindsOf<Parameters extends unknown[]> = { [Index in keyof Parameters]-?: ArgumentKind };

function check<Parameters extends unknown[]>(
  given: Arguments,
  kinds: KindsOf<Parameters>,
): { values: Parameters; call: Call } {
  const call: Call = { notices: [], pending: [], objects: new Set() };
  const values = Object.entries(given).map(([name, value], index) =>
    (kinds[index] as ArgumentKind)(value, { path: [name], call }),
  );
  return { values: values as Parameters, call };
}

/** Calls a synchronous function with checked arguments. */
export function callNow<Parameters extends unknown[], Result>(
  operation: (...values: Parameters) => Result,
  given: Arguments,
  kinds: NoInfer<KindsOf<Parameters>>,
): Result {
  return operation(...check<Parameters>(given, kinds).values);
}

/** Calls an asynchronous function with checked arguments. A wrong argument rejects the promise. */
export async function call<Parameters extends unknown[], Result extends object>(
  operation: (...values: Parameters) => Promise<Result>,
  given: Arguments,
  kinds: NoInfer<KindsOf<Parameters>>,
): Promise<Result> {
  const { values, call } = check<Parameters>(given, kinds);
  // Await only if needed. An await would let the caller change a buffer or the working folder before the function
  // starts.
  if (call.pending.length > 0) await Promise.all(call.pending);
  try {
    const result = await operation(...values);
    if ("findings" in result) amend(result.findings as Finding[], call);
    if ("notChecked" in result) result.notChecked = (result.notChecked as string[]).map(withOptionNames);
    return result;
  } catch (error) {
    if (error instanceof CorimkitError) {
      const first = error.findings.find(({ severity }) => severity === "error");
      amend(error.findings as Finding[], call);
      if (first) error.message = formatFinding(first);
    }
    throw error;
  }
}

function amend(findings: Finding[], { notices, objects }: Call): void {
  // A plain object was read as JSON text that the caller never sees, so lines and columns would mean nothing to them.
  for (const finding of findings.filter(({ file = "" }) => objects.has(file))) {
    delete finding.line;
    delete finding.column;
  }
  for (const finding of findings) finding.message = withOptionNames(finding.message);
  findings.push(...notices);
}
