import type { AppraisedEvidence } from "../../appraise/appraisal.js";
import {
  type AttesterOptions,
  type Expectations,
  expectationsOf,
  judgeAuthenticity,
  summaryOf,
} from "../../appraise/authenticity.js";
import { openEvidence } from "../../appraise/open-evidence.js";
import { failure } from "../../core/findings.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { evidenceRules, readLog } from "../../evidence/input.js";
import { type LearnedTriple, learnTriples } from "./triples.js";
import { type LearnedFile, writeRelease } from "./write.js";

export interface LearnOptions extends CommonOptions, AttesterOptions {
  /** In place of `log`: an event log for each piece of evidence, in the same order. */
  logs?: readonly Input[];
}

export interface LearnedRelease {
  /** The templates and the release files. They belong in one folder. */
  files: LearnedFile[];
  /** The names of the release files, `corimkit.yaml` first. */
  releases: string[];
  evidence: AppraisedEvidence[];
  /** A readable list of what was not checked about the evidence. */
  notChecked: string[];
}

interface Lesson {
  readonly evidence: AppraisedEvidence;
  readonly triples: readonly LearnedTriple[];
  readonly notChecked: readonly string[];
}

/** Makes the release file and the templates of reference values that known-good evidence passes. */
export function learnRelease(
  given: Input | readonly Input[],
  options: LearnOptions = {},
): Promise<WithFindings<LearnedRelease>> {
  return reporting(options, async (report) => {
    const inputs = [given].flat();
    if (inputs.length === 0) throw failure("usage", "give the evidence to learn from");
    const logs = logsFor(inputs.length, options, report);
    const expectations = expectationsOf(options, report);
    const lessons: Lesson[] = [];
    for (const [index, input] of inputs.entries()) {
      await report.attempt(async () => {
        const content = readInput(input, evidenceRules(report));
        lessons.push(await learnFrom(content, logs[index], expectations, report));
      });
    }
    report.stopOnErrors();
    return {
      ...writeRelease(lessons.flatMap(({ triples }) => triples)),
      evidence: lessons.map(({ evidence }) => evidence),
      notChecked: [...new Set(lessons.flatMap(({ notChecked }) => notChecked))],
    };
  });
}

/** One log may serve several quotes of one boot. */
function logsFor(count: number, { log, logs = [] }: LearnOptions, report: Report): (Content | undefined)[] {
  const given = (log === undefined ? logs : [log, ...logs]).map((input) => readLog(input, report));
  if (given.length <= 1) return Array.from({ length: count }, () => given[0]);
  if (given.length === count) return given;
  throw failure(
    "usage",
    `there are ${given.length} logs for ${count} pieces of evidence; give one for each, in the same order`,
  );
}

async function learnFrom(
  content: Content,
  log: Content | undefined,
  expectations: Expectations,
  report: Report,
): Promise<Lesson> {
  const { file } = content;
  const { errors } = report;
  const evidence = await openEvidence(content, log, report);
  const { format, parsed } = evidence;
  if (parsed.defect)
    throw failure("cannot-judge", `${parsed.defect}, so no reference value would match it`, { file });
  const authenticity = await judgeAuthenticity(
    evidence,
    file,
    expectations,
    { attestationKeys: [], stores: [] },
    report,
  );
  const facts = format.check?.(parsed, file, report);
  report.stopOnErrors(errors);
  const { signature, notChecked } = authenticity;
  const origin = { file, name: format.name, unverified: signature !== "verified" };
  return {
    evidence: summaryOf(evidence, file, authenticity, facts),
    triples: learnTriples(format.claims(parsed, undefined, authenticity), origin, report),
    notChecked,
  };
}
