// Most runs never call these functions, so the command loads their module at the first call. The source imports
// them as usual. This needs CommonJS (see commonjs.js), so the library has no such stand-ins.
import { join, relative, sep } from "node:path";
import { root } from "../paths.js";

const src = join(root, "src");

/**
 * The file in src/, what it imports, and the functions that it takes from there.
 * @type {[importer: string, path: string, functions: string[]][]}
 */
const rows = [
  ["schema/syntax/json.ts", "jsonc-parser", ["printParseErrorCode", "visit"]],
  ["schema/syntax/json-locator.ts", "jsonc-parser", ["createScanner"]],
  ["formats/template.ts", "./other-file.js", ["describeOtherFile"]],
  ["formats/template.ts", "./sbom/signs.js", ["describeSbom"]],
  ["formats/document.ts", "./other-file.js", ["describeOtherFile"]],
  ["formats/profiles/registry.ts", "./built-in.js", ["builtInProfiles"]],
  ["formats/profiles/registry.ts", "./define.js", ["defineProfile"]],
  ["review/display/read-tag.ts", "../../manifest/identify.js", ["identifyFile"]],
  ["review/display/read-tag.ts", "../../manifest/software-tags.js", ["isCollection", "readSoftwareTags"]],
  ["signing/cose/thumbprint.ts", "@noble/hashes/sha2.js", ["sha512_256"]],
  ["signing/cose/thumbprint.ts", "@noble/hashes/sha3.js", ["shake128", "shake256"]],
  ["cli/arguments.ts", "./wrong-command.js", ["commandSuggestion"]],
  ["release/create-tag.ts", "../review/validate/before-writing.js", ["warnOfInvalidTags"]],
  ["release/create-tag.ts", "../formats/xml/encoding.js", ["looksLikeXml"]],
];

/**
 * @param {string} importer
 * @param {string} path that it imports
 * @returns {string[] | undefined} the functions that it gets as stand-ins
 */
export function deferredFunctions(importer, path) {
  const name = relative(src, importer).replaceAll(sep, "/");
  return rows.find((row) => row[0] === name && row[1] === path)?.[2];
}

/** @type {import("esbuild").Plugin} */
export const loadedAtFirstUse = {
  name: "loaded-at-first-use",
  setup(bundler) {
    const filter = new RegExp(`^(?:${rows.map(([, path]) => path).join("|")})$`);
    bundler.onResolve({ filter, namespace: "file" }, ({ path, importer, resolveDir }) => {
      const functions = deferredFunctions(importer, path);
      const name = `${path} for ${relative(root, importer)}`;
      return functions && { path: name, namespace: "first-use", pluginData: { path, functions, resolveDir } };
    });
    bundler.onLoad(
      { filter: /./, namespace: "first-use" },
      ({ pluginData: { path, functions, resolveDir } }) => {
        const standIns = functions.map(
          (/** @type {string} */ name) => `export const ${name} = (...given) => load().${name}(...given);`,
        );
        const load = `let real; const load = () => (real ??= import(${JSON.stringify(path)}).now);`;
        return { contents: load + standIns.join(""), resolveDir };
      },
    );
  },
};
