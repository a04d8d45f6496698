// Node's module hooks for TypeScript. esbuild takes a tenth of the time that tap's own compiler does.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

// An import would pass through these hooks, and parse all of esbuild for its exports.
const { transform } = createRequire(import.meta.url)("esbuild");

/** As in TypeScript, `./a.js` names `./a.ts`. */
export function resolve(specifier, context, next) {
  if (!/^\.\.?\/.*\.js$/.test(specifier) || !context.parentURL?.endsWith(".ts"))
    return next(specifier, context);
  const source = new URL(specifier.replace(/js$/, "ts"), context.parentURL);
  return existsSync(source) ? { url: source.href, shortCircuit: true } : next(specifier, context);
}

/** `npm run coverage` names a folder with copies of some source files, which count their branches. */
function sourceOf(path) {
  const folder = process.env.COUNTING_SOURCES;
  const copy = folder && join(folder, relative(fileURLToPath(new URL("../..", import.meta.url)), path));
  return readFileSync(copy && existsSync(copy) ? copy : path);
}

export async function load(url, context, next) {
  if (!url.endsWith(".ts")) return next(url, context);
  const sourcefile = fileURLToPath(url);
  const { code } = await transform(sourceOf(sourcefile), {
    sourcefile,
    loader: "ts",
    target: "node20.19",
    sourcemap: "inline",
    sourcesContent: false,
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  });
  return { format: "module", source: code, shortCircuit: true };
}
