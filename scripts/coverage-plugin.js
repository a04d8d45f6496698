// Counts which branches the tests reach. V8's own coverage cannot be added up across the bundles and their chunks.
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { createInstrumenter } from "istanbul-lib-instrument";
import { root } from "./paths.js";

/** The layers that decide a verdict. */
export const heldLayers = ["signing", "manifest", "appraise"];

/**
 * @param {string} path of a source file
 * @returns {{ code: string, branches: Record<string, { locations: { start: { line: number } }[], loc: { start: { line: number } } }> }}
 */
export function instrument(path) {
  const instrumenter = createInstrumenter({
    esModules: true,
    parserPlugins: ["typescript"],
    coverageGlobalScope: "globalThis",
    coverageGlobalScopeFunc: false,
  });
  const code = instrumenter.instrumentSync(readFileSync(path, "utf8"), relative(root, path));
  return { code, branches: instrumenter.lastFileCoverage().branchMap };
}

/** It runs in each process, and so uses nothing from outside. @param {string} folder */
function saveCountsOnExit(folder) {
  const shared = /** @type {{ __coverage__?: object, savesCoverage?: boolean }} */ (globalThis);
  if (shared.savesCoverage || !globalThis.process) return;
  shared.savesCoverage = true;
  process.on("exit", () => {
    const counts = Object.entries(shared.__coverage__ ?? {}).map(([file, { b }]) => [file, b]);
    const name = `${folder}/${process.pid}-${Date.now()}.json`;
    process.getBuiltinModule("node:fs").writeFileSync(name, JSON.stringify(counts));
  });
}

/**
 * @param {string} code that `instrument` gave
 * @param {string} folder where each process leaves its counts
 */
export function savingCounts(code, folder) {
  return `${code};(${saveCountsOnExit})(${JSON.stringify(folder)});`;
}

/**
 * @param {string} folder where each process leaves its counts
 * @returns {import("esbuild").Plugin}
 */
export function countingBranches(folder) {
  /** @type {Map<string, string>} */
  const done = new Map();
  return {
    name: "counting-branches",
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (!heldLayers.some((layer) => path.startsWith(join(root, "src", layer, "/")))) return undefined;
        if (!done.has(path)) done.set(path, savingCounts(instrument(path).code, folder));
        return { contents: done.get(path), loader: "ts" };
      });
    },
  };
}
