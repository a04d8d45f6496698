// Bundles the command and the library into dist/, with source maps and the lists of what is bundled.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { lazyBuiltins } from "./bundle/builtins.js";
import { commonChunks } from "./bundle/chunks.js";
import { asCommonJs, mapOfCommonJs, ownUrl, refuseExportedVariables } from "./bundle/commonjs.js";
import { cycloneDx } from "./bundle/components.js";
import { loadedAtFirstUse } from "./bundle/first-use.js";
import { licences } from "./bundle/licences.js";
import { cborEncoderOnly, coseSign1Only, privateReflect, yargsParserOnly } from "./bundle/packages.js";
import { command, root } from "./paths.js";

/** @typedef {import("esbuild").BuildOptions} Options */

const [option, countsFolder = ""] = process.argv.slice(2);
const counting =
  option === "--count-branches"
    ? [(await import("./coverage-plugin.js")).countingBranches(countsFolder)]
    : [];
const dist = join(root, "dist");
const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/**
 * @param {string} name
 * @param {string} entry
 * @param {import("esbuild").Plugin[]} plugins
 * @param {Options} [overrides]
 * @returns {Promise<string[]>} the folders of the packages that went in
 */
async function bundle(name, entry, plugins, overrides) {
  const { metafile, outputFiles = [] } = await build({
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
    // The lists of bundled packages go by the paths, which must be the same if node_modules is a link.
    preserveSymlinks: true,
    minify: true,
    sourcemap: true,
    // The package ships src/ itself.
    sourcesContent: false,
    metafile: true,
    write: false,
    plugins: [...counting, ...plugins, cborEncoderOnly, coseSign1Only, privateReflect],
    ...overrides,
    define: { CORIMKIT_VERSION: JSON.stringify(version), ...overrides?.define },
  });
  for (const { path, text } of outputFiles) {
    if (path.endsWith(".cjs")) writeFileSync(path, asCommonJs(text, path === command));
    else writeFileSync(path, path.endsWith(".cjs.map") ? mapOfCommonJs(text) : text);
  }
  const inputs = Object.values(metafile?.outputs ?? {}).flatMap((output) => Object.keys(output.inputs));
  if (overrides === forCommand) refuseExportedVariables(inputs.filter((input) => input.startsWith("src/")));
  return inputs.flatMap(
    (input) => /^(?:node_modules\/(?:@[^/]+\/)?[^/]+\/)+/.exec(input)?.[0].slice(0, -1) ?? [],
  );
}

/** @param {string[][]} lists */
const merged = (lists) => [...new Set(lists.flat())].sort();

/** @type {Options} */
const forCommand = { outExtension: { ".js": ".cjs" }, define: { "import.meta.url": ownUrl } };
/** @type {Options} */
const forBrowsers = {
  platform: "browser",
  target: "es2023",
  mainFields: ["browser", "module", "main"],
  // For `privateReflect`, whose module has a `globalThis` of its own.
  banner: { js: "const global=globalThis;" },
};
/**
 * Each of the inspector's two scripts is one file, since the page holds them whole.
 * @type {Options}
 */
const forViewer = {
  ...forBrowsers,
  splitting: false,
  format: "iife",
  legalComments: "none",
  sourcemap: false,
};

// Each of these lists becomes one chunk, with all that it imports.
const making = ["node/host", "release/create-tag"];
const ofEveryCommand = ["cli/catalogue", "cli/file-operands", "cli/tag-creation", "cli/terminal"];
const reading = ["formats/corim/read", "manifest/reading"];
const identifying = ["manifest/identify", "manifest/software-tags"];
const serverRules = ["appraise/server/objections", "formats/generations/servers/servers"];
const algorithms = ["signing/keys/algorithms"];
const verifying = ["signing/trust/trust", "signing/cose/verify-signers", "manifest/verify-cose"];

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
const ofViewer = Promise.all([
  bundle("viewer-window", "src/viewer/window/main.ts", [], forViewer),
  bundle("viewer-worker", "src/viewer/worker/main.ts", [], forViewer),
]).then(merged);
const commandChunks = commonChunks([
  [...making, ...ofEveryCommand],
  reading,
  identifying,
  serverRules,
  algorithms,
  verifying,
]);
const packages = await Promise.all([
  ofViewer,
  bundle(
    "corimkit",
    "src/cli/main.ts",
    [loadedAtFirstUse, lazyBuiltins, yargsParserOnly, commandChunks],
    forCommand,
  ),
  bundle("index", "src/index.ts", [lazyBuiltins, commonChunks([[...making, ...reading], verifying])]),
  bundle("web", "src/web.ts", [], forBrowsers),
  // The command and the library share these. Without the common chunk, a thread starts sooner.
  bundle("fingerprint-worker", "src/fingerprint/worker.ts", [lazyBuiltins]),
  bundle("verity-worker", "src/launch/verity/worker.ts", [lazyBuiltins]),
]).then(merged);

chmodSync(command, 0o755);
// For scripts that run the command by this path.
writeFileSync(
  join(dist, "corimkit.js"),
  '#!/usr/bin/env node\nprocess.getBuiltinModule("node:module").createRequire(import.meta.url)("./corimkit.cjs");\n',
  { mode: 0o755 },
);
writeFileSync(join(dist, "corimkit.cdx.json"), cycloneDx(packages));
writeFileSync(join(dist, "viewer-licenses.txt"), licences(await ofViewer));
writeFileSync(join(dist, "THIRD-PARTY-LICENSES.txt"), licences(packages));
