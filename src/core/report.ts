import type { FindingCode } from "./codes.js";
import { CorimkitError, type Finding, type Place, type Severity } from "./findings.js";
import { host } from "./host.js";
import type { InputRules } from "./input.js";
import { limits } from "./limits.js";
import type { ProfileDefinition } from "./profile-definition.js";

export interface CommonOptions {
  /** Makes every warning an error. */
  strict?: boolean;
  /** Leaves out, with a warning, any value that the output format or target cannot hold. Otherwise that is an error. */
  allowLoss?: boolean;
  /** The largest manifest or template to read, in bytes. */
  maxSize?: number;
  /**
   * The paths where you will save the result. The call fails if one of them is also an input, and leaves them out when
   * it lists a folder for a template.
   */
  outputs?: readonly string[];
  /**
   * Extra profiles for this call only, defined as for `registerProfile`. An id without a definition has an effect only
   * in `startSandbox`.
   */
  profiles?: readonly (ProfileDefinition | string)[];
}

/** A result, with the warnings and notices that came up on the way to it. */
export type WithFindings<T> = T & { findings: Finding[] };

/** Gathers the findings of one operation, so that a run shows all faults and not only the first. */
export class Report implements InputRules {
  readonly findings: Finding[] = [];
  readonly maxSize: number;
  readonly outputs: ReadonlySet<string>;
  /** Counts every error, listed or not. */
  errors = 0;
  /** Past the limit on findings: where the first of each kind stands in `findings`. */
  private readonly firstOfKind = new Map<string, { index: number; finding: Finding }>();

  constructor(readonly options: CommonOptions = {}) {
    this.maxSize = options.maxSize ?? limits.size;
    this.outputs = new Set(options.outputs?.flatMap((file) => host.files.outputPath(file) ?? []));
  }

  /** A report for a step whose findings are kept apart. It knows the same profiles as this one. */
  aside(options: CommonOptions = {}): Report {
    return new Report({ profiles: this.options.profiles, ...options });
  }

  add(finding: Finding): void {
    if (this.omits(finding.severity, finding.code, finding.file)) return;
    const severity = this.raised(finding.severity);
    if (severity === "error") this.errors++;
    this.list(severity === finding.severity ? finding : { ...finding, severity });
  }

  /**
   * Whether such a finding is one too many to list. It is then counted here, and the caller need not work out its
   * place. The first of each code and severity in each file is always listed, so no failure is hidden.
   */
  omits(given: Severity, code: FindingCode, file: string | undefined): boolean {
    if (this.findings.length < limits.findings) return false;
    const severity = this.raised(given);
    if (!this.hasListed(severity, code, file)) return false;
    if (severity === "error") this.errors++;
    if (!this.hasListed("notice", "limit-findings", file)) {
      const message = `there are more than ${limits.findings} findings; after those, only the first of each kind is listed`;
      this.list({ code: "limit-findings", severity: "notice", message, ...(file !== undefined && { file }) });
    }
    return true;
  }

  private raised(severity: Severity): Severity {
    return this.options.strict && severity === "warning" ? "error" : severity;
  }

  private list(finding: Finding): void {
    const index = this.findings.push(finding) - 1;
    if (index < limits.findings) return;
    this.firstOfKind.set(kindOf(finding.severity, finding.code, finding.file), { index, finding });
  }

  /** A step may take findings back, so it is checked that the first one is still there. */
  private hasListed(severity: Severity, code: FindingCode, file: string | undefined): boolean {
    const first = this.firstOfKind.get(kindOf(severity, code, file));
    return first !== undefined && this.findings[first.index] === first.finding;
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

function kindOf(severity: Severity, code: FindingCode, file = ""): string {
  return `${severity} ${code} ${file}`;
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
