// `npm run coverage`: the branches of the layers that decide a verdict, as their tests reach them through the library.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./paths.js";

const heldLayers = ["signing", "manifest", "appraise"];
const LEAST_PERCENT = 95;
const tests = ["appraise", "check", "conformance", "interop", "manifest", "review", "signing"];

/**
 * @param {string[]} args for Node
 * @param {Record<string, string>} [env]
 */
function run(args, env) {
  const { status } = spawnSync(process.execPath, args, {
    cwd: root,
    stdio: "inherit",
    env: { ...process.env, ...env },
  });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed`);
}

const folder = mkdtempSync(join(tmpdir(), "corimkit-coverage-"));
try {
  run(["scripts/build.js", "--readable"]);
  run(["node_modules/.bin/tap", "--reporter=terse", ...tests.map((name) => `test/${name}`)], {
    NODE_V8_COVERAGE: folder,
  });
  run([
    ...["node_modules/.bin/c8", "report", "--temp-directory", folder, "--exclude-after-remap"],
    ...["--reporter=json-summary", "--reporter=html", "--reporter=json", "--reports-dir=out/coverage"],
    ...heldLayers.map((layer) => `--include=src/${layer}/**`),
  ]);
} finally {
  rmSync(folder, { recursive: true, force: true });
  run(["scripts/build.js"]);
}

/** @type {Record<string, { branches: { total: number, covered: number } }>} */
const summary = JSON.parse(readFileSync(join(root, "out/coverage/coverage-summary.json"), "utf8"));
for (const layer of heldLayers) {
  const files = Object.entries(summary).filter(([file]) => file.startsWith(join(root, "src", layer, "/")));
  const sum = (/** @type {"total" | "covered"} */ field) =>
    files.reduce((count, [, { branches }]) => count + branches[field], 0);
  const percent = (100 * sum("covered")) / sum("total");
  console.log(`${layer}/: ${percent.toFixed(1)}% of ${sum("total")} branches`);
  if (!(percent >= LEAST_PERCENT)) process.exitCode = 1;
}
console.log(`Each needs ${LEAST_PERCENT}%. out/coverage/index.html shows what no test reaches.`);
