// Node's loader for ES modules would take a sixth of a short command's time, so the command is CommonJS. esbuild
// splits only ES modules into chunks, so its output is converted here.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { root } from "../paths.js";

const imports = /^(?:import(?:\{[^}]*\}from)?"\.\/[^"]*";)*/;
const oneImport = /import(?:\{([^}]*)\}from)?("[^"]*");/g;
const exportList = /\bexport\{([\w$ ,]*)\};/;

/** `now` is for the stand-ins of first-use.js, which cannot wait. */
const load =
  "const __load=(path)=>{const now=require(path);return Object.assign(Promise.resolve(now),{now})};";

/** What `import.meta.url` is defined as. */
export const ownUrl = "__url";
const url = `const ${ownUrl}=require("node:url").pathToFileURL(__filename).href;`;

/** The lines that are put before a chunk's code. Everything else keeps its column, so its source map stays right. */
const ADDED_LINES = 2;

/**
 * @param {string} chunk a minified ES module
 * @param {boolean} isProgram
 * @returns {string}
 */
export function asCommonJs(chunk, isProgram) {
  const [head = ""] = imports.exec(chunk) ?? [];
  const required = head.replace(oneImport, (_, /** @type {string | undefined} */ names, path) =>
    names ? `const{${names.replaceAll(" as ", ":")}}=require(${path});` : `require(${path});`,
  );
  const code = chunk
    .slice(head.length)
    .replaceAll('import("./', '__load("./')
    .replace(/\bexport default (?=\w+\(\);$)/m, "exports.default=")
    .replace(exportList, (_, /** @type {string} */ names) => {
      const members = names.split(",").map((name) => name.split(" as ").reverse().join(":"));
      return `module.exports={${members.join(",")}};`;
    });
  const needed = (code.includes("__load(") ? load : "") + (code.includes(ownUrl) ? url : "");
  const first = isProgram ? "#!/usr/bin/env node" : "";
  const converted = `${first}\n"use strict";${required}${needed}\n${" ".repeat(head.length)}${code}`;
  // This throws for a form of import or export that was missed.
  new Script(converted);
  return converted;
}

/**
 * Imported names become constants, so a chunk would not see a change to another chunk's variable.
 * @param {string[]} sources
 */
export function refuseExportedVariables(sources) {
  const file = sources.find((source) => /^export let /m.test(readFileSync(join(root, source), "utf8")));
  if (file) throw new Error(`${file} exports a variable; export a constant or a function in its place`);
}

/**
 * @param {string} map the source map of a chunk
 * @returns {string} that of its CommonJS form
 */
export function mapOfCommonJs(map) {
  return map.replace('"mappings": "', `$&${";".repeat(ADDED_LINES)}`);
}
