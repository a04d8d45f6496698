// `npm run coverage`: runs the tests of the layers that decide a verdict on code that counts their branches.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { heldLayers, instrument, savingCounts } from "./coverage-plugin.js";
import { root } from "./paths.js";

const LEAST_PERCENT = 95;
const tests = [
  ...["appraise", "check", "conformance", "evidence", "interop", "manifest", "review", "signing"],
  ...[
    "formats/sbom",
    "formats/uswid",
    "provisioning/rehearsal",
    "provisioning/veraison-rules",
    "release/convert",
    "web/library",
  ].map((name) => `${name}.test.ts`),
];

const sources = heldLayers.flatMap((layer) =>
  readdirSync(join(root, "src", layer), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join("src", layer, name))
    .map((file) => ({ layer, file, ...instrument(join(root, file)) })),
);

/** @param {string[]} args for Node */
function run(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}

/** @returns {Set<string>} "file branch way", for each way through a branch that some process took */
function waysTaken() {
  const folder = mkdtempSync(join(tmpdir(), "corimkit-coverage-"));
  // Tests that import from src/ get these copies, through test/support/typescript-hooks.js.
  const copies = mkdtempSync(join(tmpdir(), "corimkit-counting-"));
  for (const { file, code } of sources) {
    mkdirSync(dirname(join(copies, file)), { recursive: true });
    writeFileSync(join(copies, file), savingCounts(code, folder));
  }
  process.env.COUNTING_SOURCES = copies;
  run("scripts/build.js", "--count-branches", folder);
  run("node_modules/.bin/tap", "--reporter=silent", ...tests.map((name) => `test/${name}`));
  run("scripts/build.js");
  const taken = new Set();
  for (const name of readdirSync(folder)) {
    /** @type {[string, Record<string, number[]>][]} */
    const files = JSON.parse(readFileSync(join(folder, name), "utf8"));
    for (const [file, branches] of files) {
      for (const [branch, counts] of Object.entries(branches)) {
        for (const [way, count] of counts.entries()) if (count > 0) taken.add(`${file} ${branch} ${way}`);
      }
    }
  }
  for (const made of [folder, copies]) rmSync(made, { recursive: true });
  return taken;
}

const taken = waysTaken();
for (const layer of heldLayers) {
  let [total, missed] = [0, 0];
  for (const { file, branches } of sources.filter((source) => source.layer === layer)) {
    const ways = Object.entries(branches).flatMap(([branch, { loc, locations }]) =>
      locations.map(({ start }, way) => ({
        id: `${file} ${branch} ${way}`,
        line: start.line ?? loc.start.line,
      })),
    );
    const lines = ways.filter(({ id }) => !taken.has(id)).map(({ line }) => line);
    if (lines.length > 0) console.log(`  ${file}: not taken at ${lines.join(", ")}`);
    total += ways.length;
    missed += lines.length;
  }
  const percent = 100 * (1 - missed / total);
  console.log(`${layer}/: ${percent.toFixed(1)}% of ${total} branches; ${LEAST_PERCENT}% is required`);
  if (!(percent >= LEAST_PERCENT)) process.exitCode = 1;
}
