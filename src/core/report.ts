import type { FindingCode } from "./codes.js";
import { CorimkitError, type Finding, type Place } from "./findings.js";
import { type InputRules, realPath } from "./input.js";
import { limits } from "./limits.js";

export interface CommonOptions {
  /** Makes every warning an error. */
  strict?: boolean;
  /** Makes what the target cannot hold a warning, and leaves it out. */
  allowLoss?: boolean;
  /** The largest manifest or template to read, in bytes. */
  maxSize?: number;
  /** Where the result is going to be saved. No input may be there, and no folder in a template lists it. */
  outputs?: readonly string[];
}

/** A result, with the warnings and notices that came up on the way to it. */
export type WithFindings<T> = T & { findings: Finding[] };

/** Gathers the findings of one operation, so that a run shows all faults and not only the first. */
export class Report implements InputRules {
  readonly findings: Finding[] = [];
  readonly maxSize: number;
  readonly outputs: ReadonlySet<string>;
  errors = 0;

  constructor(readonly options: CommonOptions = {}) {
    this.maxSize = options.maxSize ?? limits.size;
    this.outputs = new Set(options.outputs?.flatMap((file) => realPath(file) ?? []));
  }

  add(finding: Finding): void {
    const raised = this.options.strict && finding.severity === "warning";
    if (raised || finding.severity === "error") this.errors++;
    this.findings.push(raised ? { ...finding, severity: "error" } : finding);
  }

  error(code: FindingCode, message: string, place: Place = {}): void {
    this.add({ code, severity: "error", message, ...place });
  }

  warning(code: FindingCode, message: string, place: Place = {}): void {
    this.add({ code, severity: "warning", message, ...place });
  }

  notice(code: FindingCode, message: string, place: Place = {}): void {
    this.add({ code, severity: "notice", message, ...place });
  }

  /** Something that the output cannot hold. The caller leaves it out. */
  loss(cause: string, fix: string, place: Place): void {
    if (this.options.allowLoss) this.warning("target-loss", `${cause}; it was left out`, place);
    else this.error("target-loss", `${cause}; ${fix}`, place);
  }

  /** Takes over the findings of a step that gave up. Any other exception is a bug, and goes on. */
  absorb(error: unknown): void {
    if (error instanceof Stopped) return;
    if (!(error instanceof CorimkitError)) throw error;
    for (const finding of error.findings) this.add(finding);
  }

  /** Runs a step whose failure must not hide the steps beside it. */
  async attempt<T>(step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      this.absorb(error);
      return undefined;
    }
  }

  /** Gives up if there are more errors than `before`. */
  stopOnErrors(before = 0): void {
    if (this.errors > before) throw new Stopped();
  }
}

/** Unwinds to `attempt`; the causes are in the report already. */
class Stopped extends Error {}

/** The frame of every public function: a result with its warnings, or a CorimkitError with all findings. */
export async function reporting<T extends object>(
  options: CommonOptions,
  operation: (report: Report) => T | Promise<T>,
): Promise<WithFindings<T>> {
  const report = new Report(options);
  const result = await report.attempt(() => operation(report));
  if (result === undefined || report.errors > 0) throw new CorimkitError(report.findings);
  return Object.assign({}, result, { findings: report.findings });
}
