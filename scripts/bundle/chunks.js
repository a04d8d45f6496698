// esbuild makes a chunk for each combination of commands that share a module: thirty for `comid create`, and each
// costs time to load. Modules that are always imported together end up in one chunk, so this adds imports.
import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { root } from "../paths.js";
import { deferredFunctions } from "./first-use.js";

const src = join(root, "src");
const staticImport = /^(?:import|export) (?!type )(?:[^;"]* from )?"(\.[^"]*\.js)";/gm;

/** @type {Map<string, string[]>} */
const known = new Map();

/**
 * @param {string} file
 * @returns {string[]} the source files that are loaded with it
 */
function importsOf(file) {
  const imports =
    known.get(file) ??
    Array.from(readFileSync(file, "utf8").matchAll(staticImport), ([, path = ""]) => path)
      .filter((path) => !deferredFunctions(file, path))
      .map((path) => sourceAt(dirname(file), path));
  known.set(file, imports);
  return imports;
}

/**
 * @param {string} folder
 * @param {string} path as an import spells it
 */
function sourceAt(folder, path) {
  return join(folder, path).replace(/js$/, "ts");
}

/**
 * @param {string[][]} roots for each group, some modules in src/
 * @returns {Set<string>[]} those modules and all that they import, less the files of the groups before
 */
function groupsOf(roots) {
  const taken = new Set();
  return roots.map((names) => {
    const files = new Set(names.map((name) => join(src, `${name}.ts`)));
    for (const file of files) for (const next of importsOf(file)) if (!taken.has(next)) files.add(next);
    for (const file of files) taken.add(file);
    return files;
  });
}

/**
 * @param {string[][]} roots for each chunk, the modules in src/ that it is made for
 * @returns {import("esbuild").Plugin}
 */
export const commonChunks = (roots) => ({
  name: "common-chunks",
  setup(bundler) {
    const groups = groupsOf(roots);
    const groupOf = (/** @type {string} */ file) => groups.find((group) => group.has(file));

    /** Imports of the whole of each group that these files belong to or need. */
    const groupImports = (/** @type {string[]} */ files) => {
      const used = new Set(files.map(groupOf));
      for (const group of used)
        for (const file of group ?? []) for (const next of importsOf(file)) used.add(groupOf(next));
      return groups.map((group, index) => (used.has(group) ? `import "group:${index}";` : "")).join("");
    };
    bundler.onResolve({ filter: /^group:/ }, ({ path }) => ({ path: path.slice(6), namespace: "group" }));
    bundler.onLoad({ filter: /./, namespace: "group" }, ({ path }) => ({
      contents: [...(groups[Number(path)] ?? [])]
        .sort()
        .map((file) => `import ${JSON.stringify(file)};`)
        .join(""),
      resolveDir: src,
    }));

    // A module that is loaded on demand would get a chunk of its own, so a stand-in is loaded in its place.
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, kind, resolveDir }) => {
      const file = sourceAt(resolveDir, path);
      return kind === "dynamic-import" && groupOf(file)
        ? { path: relative(src, file), namespace: "grouped" }
        : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: "grouped" }, ({ path }) => ({
      contents: `export * from ${JSON.stringify(join(src, path))};${groupImports([join(src, path)])}`,
      resolveDir: src,
    }));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
      groupOf(path)
        ? undefined
        : { contents: readFileSync(path, "utf8") + groupImports(importsOf(path)), loader: "ts" },
    );
  },
});
