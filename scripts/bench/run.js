// `npm run bench`. COCLI names cocli 2024 (veraison/cocli at 4eada92), to run it side by side.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { medians, peakMemory } from "./timing.js";
import { workloadsOf } from "./workloads.js";

const cocli = process.env.COCLI;
const folder = mkdtempSync(join(tmpdir(), "corimkit-bench-"));

/**
 * @param {string} workload
 * @param {string} measured
 * @param {string} required
 * @param {boolean | undefined} holds
 */
function row(workload, measured, required, holds) {
  const verdict = holds === undefined ? "not measured" : holds ? "holds" : "FALLS SHORT";
  console.log(`${workload.padEnd(38)}${measured.padEnd(52)}${required.padEnd(20)}${verdict}`);
}

/**
 * @param {number} time
 * @returns {string}
 */
function ms(time) {
  return `${Math.round(time)} ms`;
}

/** @param {import("./workloads.js").Workload} workload */
function requireSameAnswer({ ours, peer, answer }) {
  if (peer && answer(ours) !== answer(peer)) throw new Error(`cocli gave another answer: ${peer.join(" ")}`);
}

/**
 * @param {string} name
 * @param {import("./workloads.js").Workload} large
 * @param {import("./workloads.js").Workload} tenth
 * @param {number} required times as fast as cocli
 * @param {number} [mostMemory] in MB
 */
function measure(name, large, tenth, required, mostMemory) {
  requireSameAnswer(large);
  const peers = large.peer ? [large.peer] : [];
  const [ours = 0, ofTenth = 0, peer] = medians([large.ours, tenth.ours, ...peers], 7);
  const ratio =
    peer === undefined
      ? "; set COCLI to compare"
      : ` against cocli's ${ms(peer)}: ${(peer / ours).toFixed(1)}x as fast`;
  row(
    name,
    ms(ours) + ratio,
    `${required}x as fast`,
    peer === undefined ? undefined : peer / ours >= required,
  );

  const [memory, peerMemory] = [large.ours, ...peers].map(peakMemory);
  const peak =
    memory === undefined
      ? "needs GNU time"
      : `${Math.round(memory)} MB${peerMemory ? ` against cocli's ${Math.round(peerMemory)} MB` : ""}`;
  if (mostMemory)
    row(
      "  its peak memory",
      peak,
      `under ${mostMemory} MB`,
      memory === undefined ? undefined : memory < mostMemory,
    );
  else console.log(`${"  its peak memory".padEnd(38)}${peak}`);
  row(
    "  against a tenth of it",
    `${(ours / ofTenth).toFixed(1)}x the time of ${ms(ofTenth)}`,
    "at most 12x",
    ours / ofTenth <= 12,
  );
}

try {
  console.log(
    `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}; medians of whole processes\n`,
  );
  const large = workloadsOf(folder, 100_000, cocli);
  const tenth = workloadsOf(folder, 10_000, cocli);
  measure("comid create, 100,000 measurements", large.create, tenth.create, 3, 600);
  measure("corim create around it", large.bundle, tenth.bundle, 2.5);
  measure("comid validate on it", large.validate, tenth.validate, 1.5);
  measure("corim display -v on it", large.display, tenth.display, 2);

  const small = workloadsOf(folder, 10, cocli).create;
  requireSameAnswer(small);
  const [start = 0, node = 0] = medians([small.ours, [process.execPath, "-e", "0"]], 41);
  row(
    "comid create, one small template",
    `${ms(start)} against node -e 0's ${ms(node)}: ${(start / node).toFixed(2)}x the time`,
    "within 2.5x",
    start / node <= 2.5,
  );
  if (cocli) console.log("\ncorimkit and cocli gave the same answers.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
