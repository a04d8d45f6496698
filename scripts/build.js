// Bundles the command and the library into dist/, with the licences of what is bundled.
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { lazyBuiltins, oneSharedChunk, privateReflect, withoutPkijs } from "./bundler-plugins.js";
import { licences } from "./licences.js";
import { root } from "./paths.js";
import { yargsParserOnly } from "./yargs-plugin.js";

const [option, countsFolder = ""] = process.argv.slice(2);
const counting =
  option === "--count-branches"
    ? [(await import("./coverage-plugin.js")).countingBranches(countsFolder)]
    : [];
const modules = join(root, "node_modules");

/**
 * @param {string} name
 * @param {string} entry
 * @param {import("esbuild").Plugin[]} plugins
 * @param {import("esbuild").BuildOptions} [overrides]
 * @returns {Promise<string[]>} the source files that went in
 */
async function bundle(name, entry, plugins, overrides) {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { [name]: entry },
    outdir: "dist",
    chunkNames: `${name}-[name]-[hash]`,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    mainFields: ["module", "main"],
    minify: true,
    metafile: true,
    define: { CORIMKIT_VERSION: JSON.stringify(version) },
    alias: {
      // Its entry for Node loads a native addon, which only speeds up decoding.
      "cbor-x": join(modules, "cbor-x/index.js"),
    },
    plugins: [...counting, ...plugins],
    ...overrides,
  });
  const inputs = Object.values(metafile?.outputs ?? {}).flatMap((output) => Object.keys(output.inputs));
  return inputs.filter((input) => !input.startsWith("builtin:"));
}

rmSync(join(root, "dist"), { recursive: true, force: true });
const common = [lazyBuiltins, withoutPkijs, privateReflect];
/** @type {import("esbuild").BuildOptions} */
const forBrowsers = {
  platform: "browser",
  target: "es2023",
  mainFields: ["browser", "module", "main"],
  // For `privateReflect`, whose module has a `globalThis` of its own.
  banner: { js: "const global=globalThis;" },
};
const ofEveryCommand = [
  "batch",
  "catalogue",
  "command",
  "file-lists",
  "shared-flags",
  "tag-creation",
  "terminal",
];
/**
 * Each of the inspector's two scripts is one file, since the page holds them whole.
 * @type {import("esbuild").BuildOptions}
 */
const forViewer = { ...forBrowsers, splitting: false, format: "iife", legalComments: "none" };
const ofViewer = Promise.all([
  bundle("viewer-window", "src/viewer/window/main.ts", [], forViewer),
  bundle("viewer-worker", "src/viewer/worker/main.ts", [withoutPkijs, privateReflect], forViewer),
]).then((lists) => lists.flat());
const sources = await Promise.all([
  ofViewer,
  bundle("corimkit", "src/cli/main.ts", [
    ...common,
    yargsParserOnly,
    oneSharedChunk(ofEveryCommand.map((name) => `cli/${name}`)),
  ]),
  bundle("index", "src/index.ts", [...common, oneSharedChunk([])]),
  bundle("web", "src/web.ts", [withoutPkijs, privateReflect], forBrowsers),
  // The command and the library share these. Without the common chunk, a thread starts sooner.
  bundle("fingerprint-worker", "src/fingerprint/worker.ts", [lazyBuiltins]),
  bundle("verity-worker", "src/launch/verity/worker.ts", [lazyBuiltins]),
]);
chmodSync(join(root, "dist/corimkit.js"), 0o755);
writeFileSync(join(root, "dist/THIRD-PARTY-LICENSES.txt"), licences(sources.flat()));
writeFileSync(join(root, "dist/viewer-licenses.txt"), licences(await ofViewer));
