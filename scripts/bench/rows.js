// Times workloads, and prints each figure beside what is required of it.
import { medians, peakMemory } from "./timing.js";

/** @typedef {import("./workloads.js").Workload} Workload */

/**
 * What a workload's time must be beside its peer's.
 * @typedef {{ peer: string, required: string, judge: (ours: number, peer: number) => [string, boolean] }} Bar
 */

/**
 * @param {string} workload
 * @param {string} measured
 * @param {string} [required]
 * @param {boolean} [holds]
 */
export function row(workload, measured, required = "", holds = undefined) {
  const verdict = !required ? "" : holds === undefined ? "not measured" : holds ? "holds" : "FALLS SHORT";
  console.log(`${workload.padEnd(42)}${measured.padEnd(58)}${required.padEnd(28)}${verdict}`.trimEnd());
}

/**
 * @param {number} time
 * @returns {string}
 */
export function ms(time) {
  return `${Math.round(time)} ms`;
}

/**
 * @param {number} times
 * @param {number} goal
 * @returns {Bar}
 */
export function fasterThanCocli(times, goal) {
  return {
    peer: "cocli",
    required: `${times}x as fast (goal ${goal}x)`,
    judge: (ours, peer) => [`${(peer / ours).toFixed(1)}x as fast`, peer / ours >= times],
  };
}

/**
 * @param {number} times
 * @param {string} peer
 * @param {number} [goal]
 * @returns {Bar}
 */
export function within(times, peer, goal) {
  return {
    peer,
    required: `within ${times}x${goal ? ` (goal ${goal}x)` : ""}`,
    judge: (ours, theirs) => [`${(ours / theirs).toFixed(2)}x the time`, ours / theirs <= times],
  };
}

/** @param {Workload} workload */
function requireSameAnswer({ ours, peer, answer, reset }) {
  if (!peer) return;
  const [own, other] = [ours, peer].map((argv) => {
    reset?.();
    return answer(argv);
  });
  if (own !== other) throw new Error(`another answer came from ${peer.join(" ")}`);
}

/**
 * @param {Workload} workload
 * @param {"ours" | "peer"} side
 * @returns {import("./timing.js").Process[]} none for a peer that is missing
 */
function runOf({ reset, ...workload }, side) {
  const argv = workload[side];
  return argv ? [{ argv, reset }] : [];
}

/**
 * @param {string} name
 * @param {number} ours
 * @param {number | undefined} peer
 * @param {Bar} [bar]
 */
function timeRow(name, ours, peer, bar) {
  const [ratio, holds] = (peer !== undefined && bar?.judge(ours, peer)) || [];
  const beside =
    peer === undefined ? "; set COCLI to compare" : ` against ${bar?.peer}'s ${ms(peer)}: ${ratio}`;
  row(name, ms(ours) + (bar ? beside : ""), bar?.required, holds);
}

/**
 * A large workload, beside its peer and beside a tenth of itself.
 * @param {string} name
 * @param {Workload} large
 * @param {Workload} tenth
 * @param {{ bar?: Bar, mostMemory?: number }} requirements memory in MB
 */
export function measure(name, large, tenth, { bar, mostMemory }) {
  requireSameAnswer(large);
  const runs = [...runOf(large, "ours"), ...runOf(tenth, "ours"), ...runOf(large, "peer")];
  const [ours = 0, ofTenth = 0, peer] = medians(runs, bar ? 7 : 5, bar ? 20_000 : 0);
  timeRow(name, ours, peer, bar);

  const [memory, tenthMemory, peerMemory] = runs.map(peakMemory);
  const beside = peerMemory ? ` against ${bar?.peer}'s ${Math.round(peerMemory)} MB` : "";
  row(
    "  its peak memory",
    memory ? `${Math.round(memory)} MB${beside}` : "needs GNU time",
    mostMemory ? `under ${mostMemory} MB` : undefined,
    memory && mostMemory ? memory < mostMemory : undefined,
  );
  const growth = memory && tenthMemory ? memory / tenthMemory : undefined;
  row(
    "  against a tenth of it",
    `${(ours / ofTenth).toFixed(1)}x the time of ${ms(ofTenth)}${growth ? `, ${growth.toFixed(1)}x the memory` : ""}`,
    "at most 12x",
    Math.max(ours / ofTenth, growth ?? 0) <= 12,
  );
}

/**
 * A small workload, beside Node doing nothing.
 * @param {string} name
 * @param {Workload} workload
 * @param {Bar} bar
 * @param {string} peerName of the workload's own peer, which is timed too
 */
export function measureStart(name, workload, bar, peerName) {
  requireSameAnswer(workload);
  const bareNode = { argv: [process.execPath, "-e", "0"] };
  const [ours = 0, node, peer] = medians(
    [...runOf(workload, "ours"), bareNode, ...runOf(workload, "peer")],
    41,
  );
  timeRow(name, ours, node, bar);
  if (peer !== undefined) row(`  ${peerName} on it`, ms(peer));
}
