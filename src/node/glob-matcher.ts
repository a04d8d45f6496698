import { failure } from "../core/findings.js";
import { host } from "../core/host.js";
import { quote } from "../core/printable.js";

type Matcher = (path: string) => boolean;

/**
 * Matching backtracks at each star and brace, so its time grows exponentially with their number. A pattern with up to
 * this many runs without a time limit.
 */
const MOST_UNTIMED = 4;

/**
 * Time limits for the slow patterns. `one` is for a single path. `all` is the budget for all paths together, and each
 * path adds `perPath` to it.
 */
const MILLISECONDS = { one: 3000, all: 1000, perPath: 2 };

/**
 * Returns a test of whether any glob matches a path. If matching takes too long, the test throws and does not guess an
 * answer.
 */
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
