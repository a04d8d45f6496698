import { failure } from "../core/findings.js";
import { host } from "../core/host.js";
import { quote } from "../core/printable.js";

type Matcher = (path: string) => boolean;

/** Matching backtracks at each star and brace, so its time grows by the power of their number. This many are quick. */
const MOST_UNTIMED = 4;

/** For all patterns that are timed: on one path, and on all paths together, where each path adds a little. */
const MILLISECONDS = { one: 3000, all: 1000, perPath: 2 };

/** Whether any of the globs matches a path. Matching that would take too long throws, and so never counts as an answer. */
export async function globMatcher(
  globs: readonly string[],
  options: { noextglob?: boolean } = {},
): Promise<Matcher> {
  const { default: picomatch } = await import("picomatch/posix.js");
  const compile = (glob: string | string[]): Matcher =>
    picomatch(glob, { dot: true, nonegate: true, posix: true, ...options });
  const quick = compile(globs.filter((glob) => !mayBeSlow(glob)));
  const slow = globs.filter(mayBeSlow).map((glob) => ({ glob, matches: compile(glob) }));
  let left = MILLISECONDS.all;
  return (path) => {
    if (quick(path)) return true;
    if (slow.length === 0) return false;
    let current = "";
    const start = process.cpuUsage();
    const matched = host.withinTime(MILLISECONDS.one, () =>
      slow.some(({ glob, matches }) => {
        current = glob;
        return matches(path);
      }),
    );
    // The sum is of CPU time, so that a busy machine does not use it up.
    left += MILLISECONDS.perPath - process.cpuUsage(start).user / 1000;
    if (matched !== undefined && left > 0) return matched;
    const fix = "split it into patterns with fewer wildcards";
    throw failure(
      "limit-count",
      `the pattern ${quote(current)} takes too long to match ${quote(path)}; ${fix}`,
    );
  };
}

/** Parentheses can nest repetitions, and a plus can repeat a bracket or a brace. */
function mayBeSlow(glob: string): boolean {
  return /\(|[\]}]\+/.test(glob) || (glob.match(/\*+|\{/g)?.length ?? 0) > MOST_UNTIMED;
}
