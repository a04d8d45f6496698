import type { Report } from "../core/report.js";
import type { AppraisedEnvironment, TriplePlace } from "./appraisal.js";
import { allowsUnaskedDebugging, type Corroborated } from "./outcome.js";

/** Reports an error unless each environment has a match and no mismatch. Values that were not compared get a warning. */
export function judge(results: readonly AppraisedEnvironment[], file: string, report: Report): void {
  const namesOf = (wanted: (result: AppraisedEnvironment) => boolean): Set<string> =>
    new Set(results.filter(wanted).map(({ environment }) => environment));
  const all = namesOf(() => true);
  const matched = namesOf(({ status }) => status === "match");
  const failed = namesOf(({ status, environment }) => status === "mismatch" || !matched.has(environment));
  const unjudged = namesOf(({ status }) => status === "cannot-judge");
  const mismatched = [...failed].filter((environment) => !unjudged.has(environment));
  const which = (count: number): string =>
    all.size === 1 ? "the environment" : `${count} of the ${all.size} environments`;
  if (unjudged.size > 0) {
    const fix = "pass --base-rules to apply the draft's rules alone";
    report.error(
      "cannot-judge",
      `cannot judge ${which(unjudged.size)} in the evidence, since a profile is not known; ${fix}`,
      { file },
    );
  }
  if (all.size === 0) {
    const message = "the evidence has no measurements, keys or software, so nothing was compared";
    report.error("not-appraised", message, { file });
  } else if (mismatched.length > 0) {
    report.error("no-match", `${which(mismatched.length)} in the evidence did not match; see the list`, {
      file,
    });
  }
  const left = results
    .filter(({ environment }) => !failed.has(environment))
    .reduce((sum, { status, notCompared }) => sum + (status === "match" ? notCompared.length : 1), 0);
  if (left > 0) {
    const message = `no triple that matched has a value for ${left} of the things that the evidence states, so nothing vouches for them; see the list`;
    report.warning("not-appraised", message, { file });
  }
}

export function reportDebugging(all: readonly Corroborated[], file: string, report: Report): void {
  const fix = 'turn debugging off, or ask for it in the reference triple with "flags: {is-debug: true}"';
  for (const reason of new Set(
    all.filter(allowsUnaskedDebugging).map(({ entry }) => entry.debugging?.reason),
  ))
    report.error("debug-allowed", `${reason}, so its secrets are not protected; ${fix}`, { file });
}

export function warnOfWeakMatches(
  results: readonly AppraisedEnvironment[],
  file: string,
  report: Report,
): void {
  const [first, ...others] = results.flatMap(({ status, weak = [] }) => (status === "match" ? weak : []));
  if (!first) return;
  const more = others.length > 0 ? `, like ${others.length} more` : "";
  const fix = "have sha-256 or better in both the evidence and the reference values";
  const message = `the ${first} matched on a truncated or broken hash alone${more}, which a deliberate change can keep the same; ${fix}`;
  report.warning("weak-match", message, { file });
}

export function warnOfUnusable([first, ...others]: readonly TriplePlace[], report: Report): void {
  if (!first) return;
  const more = others.length > 0 ? `, like ${others.length} more` : "";
  report.warning(
    "not-appraised",
    `this is empty, faulty or unknown in part, so it was not applied${more}`,
    first,
  );
}
