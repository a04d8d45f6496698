import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** What docs/reference/command-line.md promises: the CPU seconds and the memory of a call, for an input of up to this size. */
export const bounds = { size: 1_000_000, seconds: 5, bytes: 500_000_000 };
/** What Node and the bundle take before a command reads anything. */
const AT_START = 50_000_000;

let watch = null;
let calls = 0;

/** Turns the check on for the next case. `npm test` leaves it off, since it has no timed tests. */
export function enforceBounds(size, onCall) {
  if (!watch) setFlagsFromString("--expose-gc");
  watch = { collect: watch?.collect ?? runInNewContext("gc"), onCall, isLarge: size > 20_000 };
}

/** Runs a call, and throws if it went over the bounds. A call that is made of such calls is judged by those. */
export async function withinBounds(call) {
  if (!watch) return call();
  watch.onCall();
  // The garbage of earlier calls is not this one's.
  if (watch.isLarge) watch.collect();
  const [number, start, earlierPeak] = [++calls, process.cpuUsage(), process.resourceUsage().maxRSS];
  const held = process.memoryUsage.rss();
  const [outcome] = await Promise.allSettled([(async () => call())()]);
  const { user, system } = process.cpuUsage(start);
  // The system keeps only the peak of the whole run. Where this call set no new one, what it holds at its end counts.
  const { maxRSS } = process.resourceUsage();
  const peak = maxRSS > earlierPeak ? maxRSS * 1024 : process.memoryUsage.rss();
  const [seconds, bytes] = [(user + system) / 1e6, peak - held + AT_START];
  if (calls === number && (seconds > bounds.seconds || bytes > bounds.bytes)) {
    throw new Error(
      `over the bounds, with ${seconds.toFixed(1)} s and ${Math.round(bytes / 1e6)} MB, in\n${call}`,
    );
  }
  if (outcome.status === "rejected") throw outcome.reason;
  return outcome.value;
}
