import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative } from "node:path";
import { root } from "./paths.js";

const src = join(root, "src");

/** Every command loads the host, but many never hash or sign, and node:crypto takes a tenth of their time to load. */
const hostFolder = join(src, "node");
const atOnce = "(real) => real()";
const atFirstUse = `(real) => new Proxy(function () {}, {
  get: (_, name) => real()[name],
  apply: (_, self, given) => real().apply(self, given),
  construct: (_, given) => new (real())(...given),
})`;

/**
 * Importing a built-in as an ES module runs all its lazy getters, which loads WebCrypto, streams and more for every
 * command. This gives each importer its own stand-in, which takes only the names that are used and adds no chunk.
 * @type {import("esbuild").Plugin}
 */
export const lazyBuiltins = {
  name: "lazy-builtins",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind, importer }) =>
      isBuiltin(path) && kind !== "dynamic-import"
        ? {
            path: `${path} for ${relative(root, importer)}`,
            namespace: "builtin",
            pluginData: {
              name: path,
              kind,
              deferred: path === "node:crypto" && dirname(importer) === hostFolder,
            },
          }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ pluginData: { name, kind, deferred } }) => {
      const builtin = `process.getBuiltinModule("${name}")`;
      if (kind === "require-call") return { contents: `module.exports = ${builtin};` };
      const named = Object.keys(process.getBuiltinModule(name) ?? {}).map(
        (key) =>
          `const _${key} = /* @__PURE__ */ (${deferred ? atFirstUse : atOnce})(() => ${builtin}.${key}); export { _${key} as ${key} };`,
      );
      return { contents: `${named.join("")} export default /* @__PURE__ */ ${builtin};` };
    });
  },
};

/**
 * cose-kit loads a megabyte of pkijs for `verifyX509`, which is never called: it does not tie the path
 * to the signer.
 * @type {import("esbuild").Plugin}
 */
export const withoutPkijs = {
  name: "without-pkijs",
  setup(bundler) {
    bundler.onLoad({ filter: /cose-kit.*runtime.node.pkijs\.js$/ }, () => ({
      contents: "export const pkijs = undefined;",
    }));
  },
};

/**
 * @param {string} file
 * @param {RegExp} statement whose first group is a relative path without its extension
 * @returns {string[]} the source files that the file names in such statements
 */
function importsOf(file, statement) {
  const found = readFileSync(file, "utf8").matchAll(statement);
  return Array.from(found, ([, path]) => join(dirname(file), `${path}.ts`));
}

const staticImport = /^(?:import|export) (?!type )(?:[^;"]* from )?"(\.[^"]*)\.js";/gm;
const dynamicImport = /\bimport\("(\.[^"]*)\.js"\)/g;
const lowestLayers = /^(?:core|cbor|schema|formats)\b/;
const seldomUsed =
  /(?:any-file|custom|literals|notation|software-tags|index-values|links|checksum-li\w+|parts|streams)\.ts$|syntax.yaml\b|formats.(?:evidence|generations.servers|migration|sacm|sbom|swid-xml|swima|uswid|xml)\b/;

/**
 * @param {string[]} more
 * @returns {Set<string>} the common files of the lowest layers, the named ones, and all that those import
 */
function sharedFiles(more) {
  const all = readdirSync(src, { recursive: true })
    .map((file) => join(src, String(file)))
    .filter((file) => file.endsWith(".ts"));
  const onDemand = new Set(all.flatMap((file) => importsOf(file, dynamicImport)));
  const shared = new Set([
    ...all.filter(
      (file) => lowestLayers.test(relative(src, file)) && !seldomUsed.test(file) && !onDemand.has(file),
    ),
    ...["node/host", "node/interruption", "node/output", "release/create-tag", ...more].map((name) =>
      join(src, `${name}.ts`),
    ),
  ]);
  for (const file of shared) for (const next of importsOf(file, staticImport)) shared.add(next);
  return shared;
}

/**
 * @param {Set<string>} shared
 * @returns {Set<string>} what verifying a COSE signature with a key needs from signing/, which forms a second chunk
 */
function verifyingFiles(shared) {
  const files = new Set(
    ["trust/trust", "cose/verify-signers"].map((name) => join(src, `signing/${name}.ts`)),
  );
  for (const file of files) for (const next of importsOf(file, staticImport)) files.add(next);
  // Many commands only name algorithms.
  const isOwn = (/** @type {string} */ file) => /^signing.(?!keys.algorithms)/.test(relative(src, file));
  return new Set([...files].filter((file) => isOwn(file) && !shared.has(file)));
}

/**
 * esbuild makes a chunk for each combination of commands that share a module: thirty for `comid create`,
 * at a millisecond each. Having all other modules import the common ones puts those in one chunk.
 * @param {string[]} more modules beyond the lower layers that are small and common
 * @returns {import("esbuild").Plugin}
 */
export const oneSharedChunk = (more) => ({
  name: "one-shared-chunk",
  setup(bundler) {
    const shared = sharedFiles(more);
    const verifying = verifyingFiles(shared);
    const [imports, verifyingImports] = [shared, verifying].map((files) =>
      [...files]
        .sort()
        .map((file) => `import ${JSON.stringify(file)};`)
        .join(""),
    );
    // A module that is loaded on demand would get a chunk of its own, so a stand-in is loaded in its place.
    bundler.onResolve({ filter: /signing\/.*\.js$/ }, ({ path, kind, resolveDir }) => {
      const file = join(resolveDir, path).replace(/js$/, "ts");
      return kind === "dynamic-import" && verifying.has(file)
        ? { path: relative(src, file), namespace: "verifying" }
        : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: "verifying" }, ({ path }) => ({
      contents: `export * from ${JSON.stringify(join(src, path))};${verifyingImports}`,
      resolveDir: src,
    }));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (shared.has(path)) return undefined;
      const verifies =
        !verifying.has(path) && importsOf(path, staticImport).some((next) => verifying.has(next));
      return {
        contents: readFileSync(path, "utf8") + imports + (verifies ? verifyingImports : ""),
        loader: "ts",
      };
    });
  },
});

/**
 * reflect-metadata adds to the global `Reflect`, which the library's user would see. This gives it a copy to add to,
 * and hands that copy to the packages that need it.
 * @type {import("esbuild").Plugin}
 */
export const privateReflect = {
  name: "private-reflect",
  setup(bundler) {
    bundler.onLoad({ filter: /reflect-metadata.Reflect\.js$/ }, ({ path }) => ({
      contents: `const natives = Object.getOwnPropertyNames(global.Reflect).filter((name) => !/metadata|decorate/i.test(name));
        const globalThis = { Reflect: Object.fromEntries(natives.map((name) => [name, global.Reflect[name]])) };
        ${readFileSync(path, "utf8")}
        module.exports = globalThis.Reflect;`,
    }));
    bundler.onLoad({ filter: /node_modules.(?:tsyringe|@peculiar.x509).*\.js$/ }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      return /\bReflect\./.test(source)
        ? { contents: `const Reflect = require("reflect-metadata");${source}` }
        : undefined;
    });
  },
};
