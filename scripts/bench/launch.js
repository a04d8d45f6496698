import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { noiseFile } from "./fingerprints.js";
import { measure, row, within } from "./rows.js";
import { outputOf } from "./timing.js";

const ovmf = "/usr/share/ovmf/OVMF.fd";

/**
 * @param {string[]} argv
 * @returns {string} the digests that it prints
 */
function digestsFrom(argv) {
  return String(outputOf(argv).match(/\b[\da-f]{64,}\b/g));
}

/**
 * @param {string} folder
 * @param {number} size in MiB
 * @returns {import("./workloads.js").Workload}
 */
function verity(folder, size) {
  const file = noiseFile(join(folder, `verity-${size}`), size);
  return {
    ours: [process.execPath, command, "measure", "verity", "--file", file, "--salt", "5eed"],
    peer: ["veritysetup", "format", "--salt=5eed", file, `${file}.tree`],
    answer: digestsFrom,
  };
}

/**
 * @param {number} most vCPUs
 * @returns {import("./workloads.js").Workload}
 */
function snp(most) {
  const flags = ["--ovmf", ovmf, "--vcpu-type", "EPYC-Milan"];
  const loop = `for n in $(seq ${most}); do sev-snp-measure --mode snp --vcpus $n "$@"; done`;
  return {
    ours: [process.execPath, command, "measure", "snp", "--vcpus", `1..${most}`, ...flags],
    peer: ["sh", "-c", loop, "sh", ...flags],
    answer: digestsFrom,
  };
}

/** @param {string} folder */
export function launchRows(folder) {
  const installed = (/** @type {string} */ program) => !spawnSync(program, ["--version"]).error;
  const [verityRow, snpRow] = ["measure verity, 1 GiB", "measure snp --vcpus 1..64"];
  if (installed("veritysetup")) {
    const bar = within(1.25, "veritysetup", 0.59);
    measure(verityRow, verity(folder, 1024), verity(folder, 102), { bar, mostMemory: 200 });
  } else row(verityRow, "needs veritysetup", "within 1.25x");

  const required = "20x as fast (goal 60x)";
  if (installed("sev-snp-measure") && existsSync(ovmf)) {
    /** @type {import("./rows.js").Bar["judge"]} */
    const judge = (ours, peer) => [`${(peer / ours).toFixed(1)}x as fast`, peer / ours >= 20];
    measure(snpRow, snp(64), snp(6), { bar: { peer: "sev-snp-measure", required, judge } });
  } else row(snpRow, `needs sev-snp-measure and ${ovmf}`, required);
}
