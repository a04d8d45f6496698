// Installs and builds where that is needed, so that `npm start` and `npm test` work alone on a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

/**
 * @param {string} path
 * @returns {number} when the file, or anything in the folder, last changed; 0 if it is missing
 */
function changed(path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(join(root, path)) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...inside.map((name) => changed(join(path, name))));
}

/**
 * @param {string} step
 * @param {string[]} args for Node
 */
function run(step, args) {
  console.log(`${step}...`);
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (changed("node_modules/.package-lock.json") < changed("package-lock.json")) {
  const npm = process.env.npm_execpath;
  if (!npm) throw new Error("run this through npm, as npm start or npm test");
  run("Installing", [npm, "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
}

const forTests = /^(?:test|coverage)/.test(process.env.npm_lifecycle_event ?? "");

// Only the tests need the binding for PKCS #11, and they skip where no compiler could build it.
const binding = "node_modules/pkcs11js";
if (forTests && changed(`${binding}/package.json`) && !changed(`${binding}/build`)) {
  console.log("Building the binding for PKCS #11...");
  // Node's own headers save a download.
  const prefix = join(process.execPath, "../..");
  const headers = existsSync(join(prefix, "include/node/node_api.h")) ? { npm_config_nodedir: prefix } : {};
  spawnSync(process.execPath, [process.env.npm_execpath ?? "", "rebuild", "pkcs11js"], {
    cwd: root,
    env: { ...headers, ...process.env },
    stdio: "inherit",
  });
}

// The build writes the licences last.
const inputs = ["src", "scripts", "package.json", "package-lock.json"];
if (changed("dist/THIRD-PARTY-LICENSES.txt") < Math.max(...inputs.map(changed))) {
  run("Building", ["scripts/build.js"]);
}
if (forTests && !changed("dist/index.d.ts")) {
  run("Building the types", ["scripts/build-types.js"]);
}
