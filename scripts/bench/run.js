// `npm run bench`. COCLI names cocli 2024 (veraison/cocli at 4eada92), to run it side by side.
// `npm run bench -- fingerprint` runs one group of rows: tags, fingerprint or start.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { oneFile, tree } from "./fingerprints.js";
import { medians, peakMemory } from "./timing.js";
import { workloadsOf } from "./workloads.js";

/** @typedef {import("./workloads.js").Workload} Workload */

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
  console.log(`${workload.padEnd(38)}${measured.padEnd(56)}${required.padEnd(20)}${verdict}`);
}

/**
 * @param {number} time
 * @returns {string}
 */
function ms(time) {
  return `${Math.round(time)} ms`;
}

/** @param {Workload} workload */
function requireSameAnswer({ ours, peer, answer }) {
  if (peer && answer(ours) !== answer(peer)) throw new Error(`another answer came from ${peer.join(" ")}`);
}

/**
 * What a workload's time must be beside its peer's.
 * @typedef {{ peer: string, required: string, judge: (ours: number, peer: number) => [string, boolean] }} Bar
 */

/**
 * @param {number} times
 * @returns {Bar}
 */
function fasterThanCocli(times) {
  return {
    peer: "cocli",
    required: `${times}x as fast`,
    judge: (ours, peer) => [`${(peer / ours).toFixed(1)}x as fast`, peer / ours >= times],
  };
}

/**
 * @param {number} times
 * @param {string} name of the peer
 * @returns {Bar}
 */
function within(times, name) {
  return {
    peer: name,
    required: `within ${times}x`,
    judge: (ours, peer) => [`${(ours / peer).toFixed(2)}x the time`, ours / peer <= times],
  };
}

/**
 * @param {string} name
 * @param {number} ours
 * @param {number | undefined} peer
 * @param {Bar} bar
 */
function timeRow(name, ours, peer, bar) {
  const [ratio, holds] = peer === undefined ? [] : bar.judge(ours, peer);
  const beside =
    peer === undefined ? "; set COCLI to compare" : ` against ${bar.peer}'s ${ms(peer)}: ${ratio}`;
  row(name, ms(ours) + beside, bar.required, holds);
}

/**
 * @param {string} name
 * @param {Workload} large
 * @param {Workload} tenth
 * @param {Bar} bar
 * @param {number} [mostMemory] in MB
 */
function measure(name, large, tenth, bar, mostMemory) {
  requireSameAnswer(large);
  const peers = large.peer ? [large.peer] : [];
  const [ours = 0, ofTenth = 0, peer] = medians([large.ours, tenth.ours, ...peers], 7);
  timeRow(name, ours, peer, bar);

  const [memory, peerMemory] = [large.ours, ...peers].map(peakMemory);
  const peak =
    memory === undefined
      ? "needs GNU time"
      : `${Math.round(memory)} MB${peerMemory ? ` against ${bar.peer}'s ${Math.round(peerMemory)} MB` : ""}`;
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

/**
 * @param {string} name
 * @param {Workload} workload
 * @param {number} times the time of Node alone
 */
function measureStart(name, workload, times) {
  requireSameAnswer(workload);
  const [ours = 0, node] = medians([workload.ours, [process.execPath, "-e", "0"]], 41);
  timeRow(name, ours, node, within(times, "node -e 0"));
}

/** @type {Record<string, () => void>} */
const groups = {
  tags() {
    const large = workloadsOf(folder, 100_000, cocli);
    const tenth = workloadsOf(folder, 10_000, cocli);
    measure("comid create, 100,000 measurements", large.create, tenth.create, fasterThanCocli(3), 600);
    measure("corim create around it", large.bundle, tenth.bundle, fasterThanCocli(2.5));
    measure("comid validate on it", large.validate, tenth.validate, fasterThanCocli(1.5));
    measure("corim display -v on it", large.display, tenth.display, fasterThanCocli(2));
  },
  fingerprint() {
    measure(
      "fingerprint, one 1 GiB file",
      oneFile(folder, 1024),
      oneFile(folder, 102),
      within(1.2, "openssl"),
      150,
    );
    measure("fingerprint, 20,000 files", tree(folder, 20_000), tree(folder, 2000), within(1.15, "openssl"));
  },
  start() {
    const small = workloadsOf(folder, 10, cocli);
    measureStart("comid create, one small template", small.create, 2.5);
    measureStart("corim verify -k, one small CoRIM", small.verify, 5);
  },
};

try {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups);
  const unknown = chosen.find((name) => !Object.hasOwn(groups, name));
  if (unknown) throw new Error(`there is no group "${unknown}"; use ${Object.keys(groups).join(", ")}`);
  console.log(
    `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}; medians of whole processes\n`,
  );
  for (const name of chosen) groups[name]?.();
  console.log("\nEach peer that ran gave the same answer as corimkit.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
