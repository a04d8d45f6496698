// Bundles the command and the library into dist/, with the licences of what is bundled.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { lazyBuiltins, leanYargs, oneSharedChunk, withoutPkijs } from "./bundler-plugins.js";
import { root } from "./paths.js";

const modules = join(root, "node_modules");

/**
 * @param {string} name
 * @param {string} entry
 * @param {import("esbuild").Plugin[]} plugins
 * @returns {Promise<string[]>} the source files that went in
 */
async function bundle(name, entry, plugins = [lazyBuiltins, withoutPkijs, leanYargs, oneSharedChunk]) {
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
      // Its Unicode tables double the time to start, and the help text is ASCII.
      "string-width": join(root, "scripts/ascii-width.js"),
    },
    plugins,
  });
  return Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
}

/**
 * @param {string[]} sources
 * @returns {string}
 */
function licences(sources) {
  const folders = sources.flatMap((source) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(source) ?? []);
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), "utf8") : ""}`;
  });
  return sections.join(`\n${"-".repeat(79)}\n`);
}

rmSync(join(root, "dist"), { recursive: true, force: true });
const sources = await Promise.all([
  bundle("corimkit", "src/cli/main.ts"),
  bundle("index", "src/index.ts"),
  // The command and the library share it. Without the common chunk, a thread starts sooner.
  bundle("fingerprint-worker", "src/fingerprint/worker.ts", [lazyBuiltins]),
]);
chmodSync(join(root, "dist/corimkit.js"), 0o755);
writeFileSync(join(root, "dist/THIRD-PARTY-LICENSES.txt"), licences(sources.flat()));
