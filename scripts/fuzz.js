// npm run fuzz [-- SECONDS [SEED [TARGET]]] mutates the inputs of test/fuzz/; npm run fuzz -- FILE repeats a saved case.
import { randomInt } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { deserialize, serialize } from "node:v8";
import { Worker } from "node:worker_threads";
import { root } from "./paths.js";

const HANG_SECONDS = 30;

const [first = "60", runSeed = String(randomInt(1e9)), only] = process.argv.slice(2);
const seconds = Number(first);
if (!(seconds > 0) && !existsSync(first)) {
  console.error("usage: npm run fuzz [-- SECONDS [SEED [TARGET]]], or npm run fuzz -- SAVED-CASE");
  process.exit(2);
}
const saved = seconds > 0 ? undefined : deserialize(readFileSync(first));
if (!saved) console.log(`seed ${runSeed}, for ${seconds} s`);

/** @type {Record<string, { cases: number, accepted: number, faults: number }>} */
const totals = {};
const seen = new Set();
/** @type {{ name: string, number: number, bytes: Uint8Array } | undefined} */
let current;
/** @type {string | undefined} */
let folder;

/** @param {string} name */
function totalOf(name) {
  totals[name] ??= { cases: 0, accepted: 0, faults: 0 };
  return totals[name];
}

/**
 * Prints and saves the first case of each fault. Keys are made anew in each run, so the seed alone is not enough.
 * @param {string} fault
 */
function report(fault) {
  process.exitCode = 1;
  if (!current) return console.error(fault);
  totalOf(current.name).faults++;
  const origin = /^Error: over the bound/.test(fault)
    ? `${current.name} ${fault.split("\n")[1]}`
    : (/^ +at .*(?:src|test).*/m.exec(fault)?.[0] ?? fault);
  if (seen.has(origin)) return;
  seen.add(origin);
  console.error(`\n${current.name}, case ${current.number}: ${fault}`);
  if (saved) return;
  folder ??= mkdtempSync(join(tmpdir(), "corimkit-fuzz-"));
  const file = join(folder, String(seen.size));
  writeFileSync(`${file}.case`, serialize(current));
  writeFileSync(`${file}.input`, current.bytes);
  console.error(`The input is ${file}.input. To repeat: npm run fuzz -- ${file}.case`);
}

/** @param {string} path */
const importOf = (path) => `import(${JSON.stringify(pathToFileURL(join(root, path)))})`;
const worker = new Worker(
  `${importOf("test/support/typescript.js")}.then(() => ${importOf("test/fuzz/worker.ts")})`,
  {
    eval: true,
    workerData: { seconds, runSeed, only, saved },
    // The targets use helpers of the tests, which load tap and would start its timer.
    env: { ...process.env, TAP_TIMEOUT: "0" },
    // A heap so large that test/fuzz/bounds.ts sees an excess before a reader's own guard does. The stack is the command's.
    resourceLimits: { maxOldGenerationSizeMb: 1024, stackSizeMb: 1 },
  },
);

const watchdog = setTimeout(() => {
  if (!current) return void watchdog.refresh();
  report(`no end after ${HANG_SECONDS} s`);
  void worker.terminate();
}, HANG_SECONDS * 1000);

worker.on("message", ({ starting, accepted, fault, notice, alive }) => {
  watchdog.refresh();
  if (alive) return;
  if (notice) console.error(notice);
  if (fault) report(fault);
  if (accepted && current) totalOf(current.name).accepted++;
  current = starting;
  if (current) totalOf(current.name).cases++;
});
worker.on("error", (error) => report(String(error.stack)));
worker.on("exit", () => {
  clearTimeout(watchdog);
  console.table(totals);
  const cases = Object.values(totals).reduce((sum, total) => sum + total.cases, 0);
  console.log(`cases: ${cases}; different faults: ${seen.size}`);
  if (cases === 0) process.exitCode = 1;
});
