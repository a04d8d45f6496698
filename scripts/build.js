// Bundles the command and the library into dist/, with types and the licences of what is bundled.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { generateDtsBundle } from "dts-bundle-generator";
import { build } from "esbuild";
import { root } from "./paths.js";

const modules = join(root, "node_modules");

/**
 * Importing a built-in as an ES module runs all its lazy getters, which loads WebCrypto, streams and
 * more for every command. This takes each on first use of the chunk that needs it, and no more of it.
 * @type {import("esbuild").Plugin}
 */
const lazyBuiltins = {
  name: "lazy-builtins",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) =>
      isBuiltin(path) && kind !== "dynamic-import"
        ? { path: path.replace(/^node:/, ""), namespace: "builtin" }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule("node:${path}");`,
    }));
  },
};

/**
 * cose-kit loads a megabyte of pkijs for `verifyX509`, which is never called: it does not tie the path
 * to the signer.
 * @type {import("esbuild").Plugin}
 */
const withoutPkijs = {
  name: "without-pkijs",
  setup(bundler) {
    bundler.onLoad({ filter: /cose-kit.*runtime.node.pkijs\.js$/ }, () => ({
      contents: "export const pkijs = undefined;",
    }));
  },
};

/**
 * @param {string} name
 * @param {string} entry
 * @returns {Promise<string[]>} the source files that went in
 */
async function bundle(name, entry) {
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
    minifyWhitespace: true,
    metafile: true,
    define: { CORIMKIT_VERSION: JSON.stringify(version) },
    alias: {
      // Its entry for Node loads a native addon, which only speeds up decoding.
      "cbor-x": join(modules, "cbor-x/index.js"),
      // Its Unicode tables double the time to start, and the help text is ASCII.
      "string-width": join(root, "scripts/ascii-width.js"),
    },
    plugins: [lazyBuiltins, withoutPkijs],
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

/**
 * Only what the library exports, so that a user's compiler needs no types of our dependencies.
 * @returns {string}
 */
function publicTypes() {
  const entry = {
    filePath: join(root, "src/index.ts"),
    output: { noBanner: true, exportReferencedTypes: false },
  };
  return generateDtsBundle([entry], { preferredConfigPath: join(root, "tsconfig.json") }).join("");
}

rmSync(join(root, "dist"), { recursive: true, force: true });
const sources = await Promise.all([bundle("corimkit", "src/cli/main.ts"), bundle("index", "src/index.ts")]);
chmodSync(join(root, "dist/corimkit.js"), 0o755);
writeFileSync(join(root, "dist/index.d.ts"), publicTypes());
writeFileSync(join(root, "dist/THIRD-PARTY-LICENSES.txt"), licences(sources.flat()));
