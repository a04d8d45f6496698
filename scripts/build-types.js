// Writes dist/index.d.ts and dist/web.d.ts. It is a step of its own because it takes several times as long as the bundles.
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generateDtsBundle } from "dts-bundle-generator";
import { root } from "./paths.js";

/**
 * The unions that later releases will add to. The source keeps them closed, so that the compiler finds a misspelt
 * member there. Users get them open, so that an addition breaks no program.
 */
const growing = ["FindingCode", "AlertCode", "Target", "FileKind", "Way"];

/** @param {string} declarations */
function withOpenUnions(declarations) {
  const alias = new RegExp(`^(export type (?:${growing.join("|")}) = (?:.|\\n[\\t}])*);$`, "gm");
  return declarations.replace(alias, "$1 | (string & {});");
}

// Only what the signatures use, so that a user's compiler needs no types of Node or of our dependencies.
const names = ["web", "index"];
const entries = names.map((name) => ({ filePath: join(root, `src/${name}.ts`), output: { noBanner: true } }));
const bundles = generateDtsBundle(entries, {
  preferredConfigPath: join(root, "scripts/tsconfig.types.json"),
});

for (const [index, name] of names.entries()) {
  // A test may be reading the file.
  const temporary = join(root, `node_modules/.${name}-${process.pid}.d.ts`);
  writeFileSync(temporary, withOpenUnions(bundles[index] ?? ""));
  renameSync(temporary, join(root, `dist/${name}.d.ts`));
}
