import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

/** @typedef {{ argv: string[], reset?: () => void }} Process */

const GNU_TIME = "/usr/bin/time";

// Node would load these certificates at each start, which is not what is measured.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env;

/**
 * @param {Process} command
 * @returns {{ ms: number, stderr: string }}
 */
function run({ argv: [program = "", ...args], reset }) {
  reset?.();
  const start = performance.now();
  const { status, stderr, error } = spawnSync(program, args, {
    env,
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  const ms = performance.now() - start;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  return { ms, stderr };
}

/**
 * Runs whole processes in turn, so that a busy moment slows each alike. A first round warms the caches.
 * @param {Process[]} commands
 * @param {number} rounds an odd number
 * @param {number} [leastTime] in milliseconds. More rounds are run until then, since short runs vary most.
 * @returns {number[]} the median of each, in milliseconds
 */
export function medians(commands, rounds, leastTime = 0) {
  const round = () => commands.map((command) => run(command).ms);
  round();
  const end = performance.now() + leastTime;
  const times = Array.from({ length: rounds }, round);
  while (performance.now() < end) times.push(round(), round());
  return commands.map(
    (_, index) => times.map((each) => each[index] ?? 0).sort((a, b) => a - b)[times.length >> 1] ?? 0,
  );
}

/**
 * @param {Process} command
 * @returns {number | undefined} the peak resident memory in MB, where GNU time is there to tell
 */
export function peakMemory({ argv, reset }) {
  if (process.platform !== "linux" || !existsSync(GNU_TIME)) return undefined;
  const { stderr } = run({ argv: [GNU_TIME, "-f", "%M", ...argv], reset });
  const kibibytes = Number(stderr.trim().split("\n").at(-1));
  return (kibibytes * 1024) / 1e6;
}

/**
 * @param {string[]} argv
 * @returns {string} what it prints
 */
export function outputOf([program = "", ...args]) {
  return execFileSync(program, args, { env, encoding: "utf8", maxBuffer: 1 << 30, stdio: "pipe" });
}
