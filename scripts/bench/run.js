// `npm run bench`. COCLI names cocli 2024 (veraison/cocli at 4eada92), to run it side by side.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { command } from "../paths.js";
import { medians, peakMemory } from "./timing.js";
import { writeComidTemplate } from "./workloads.js";

const cocli = process.env.COCLI;
const folder = mkdtempSync(join(tmpdir(), "corimkit-bench-"));

/**
 * @param {number} count of measurements
 * @returns {{ ours: string[], peer: string[][], compare: () => void }}
 */
function comidCreate(count) {
  const template = join(folder, `${count}.json`);
  writeComidTemplate(template, count);
  const [ours, theirs] = [join(folder, "ours"), join(folder, "theirs")];
  mkdirSync(theirs, { recursive: true });
  return {
    ours: [
      process.execPath,
      command,
      "comid",
      "create",
      "--target",
      "veraison-2511",
      "-t",
      template,
      "-o",
      ours,
    ],
    peer: cocli ? [[cocli, "comid", "create", "-t", template, "-o", theirs]] : [],
    compare() {
      const same =
        !cocli ||
        readFileSync(join(ours, `${count}.cbor`)).equals(readFileSync(join(theirs, `${count}.cbor`)));
      if (!same) throw new Error(`corimkit and cocli wrote different bytes for ${count} measurements`);
    },
  };
}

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

try {
  console.log(
    `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}; medians of whole processes\n`,
  );
  const [large, tenth, small] = [comidCreate(100_000), comidCreate(10_000), comidCreate(10)];

  const [ours = 0, ofTenth = 0, peer] = medians([large.ours, tenth.ours, ...large.peer], 7);
  large.compare();
  const ratio =
    peer === undefined
      ? "; set COCLI to compare"
      : ` against cocli's ${ms(peer)}: ${(peer / ours).toFixed(1)}x as fast`;
  row(
    "comid create, 100,000 measurements",
    ms(ours) + ratio,
    "3x as fast",
    peer === undefined ? undefined : peer / ours >= 3,
  );
  const [memory, peerMemory] = [large.ours, ...large.peer].map(peakMemory);
  const peak =
    memory === undefined
      ? "needs GNU time"
      : `${Math.round(memory)} MB${peerMemory ? ` against cocli's ${Math.round(peerMemory)} MB` : ""}`;
  row("  its peak memory", peak, "under 600 MB", memory === undefined ? undefined : memory < 600);
  row(
    "  against a tenth of it",
    `${(ours / ofTenth).toFixed(1)}x the time of ${ms(ofTenth)}`,
    "at most 12x",
    ours / ofTenth <= 12,
  );

  const [start = 0, node = 0] = medians([small.ours, [process.execPath, "-e", "0"], ...small.peer], 41);
  small.compare();
  row(
    "comid create, one small template",
    `${ms(start)} against node -e 0's ${ms(node)}: ${(start / node).toFixed(2)}x the time`,
    "within 2.5x",
    start / node <= 2.5,
  );
  if (cocli) console.log("\ncorimkit and cocli wrote the same bytes.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
