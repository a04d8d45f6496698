// Writes the JSON Schemas and the template reference from the declarations. With --check, it fails where one is stale.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./paths.js";

const [option, folder = root] = process.argv.slice(2);

// Node 20 runs no TypeScript, so the generators are bundled first.
const bundle = join(root, `node_modules/.cache/corimkit/generate-${process.pid}.mjs`);
await build({
  entryPoints: [join(root, "scripts/generate/files.ts")],
  outfile: bundle,
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
});
/** @type {{ files: Record<string, string> }} */
const { files } = await import(pathToFileURL(bundle).href);
rmSync(bundle);

mkdirSync(join(folder, "schemas"), { recursive: true });
const present = readdirSync(join(folder, "schemas")).map((name) => `schemas/${name}`);
const stale = [...new Set([...Object.keys(files), ...present])].filter(
  (path) => !existsSync(join(folder, path)) || readFileSync(join(folder, path), "utf8") !== files[path],
);
for (const path of stale) {
  const text = files[path];
  if (option === "--check") console.error(`${path} is stale; run npm run generate`);
  else if (text === undefined) rmSync(join(folder, path));
  else writeFileSync(join(folder, path), text);
}
process.exitCode = option === "--check" && stale.length > 0 ? 1 : 0;
