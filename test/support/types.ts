import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "./needs.js";

/** The path of the library's declarations. `npm test` builds them, but scripts/build.js alone does not. */
export function builtTypes() {
  const file = join(root, "dist/index.d.ts");
  if (!existsSync(file)) execFileSync("env", ["-i", process.execPath, join(root, "scripts/build-types.js")]);
  return file;
}
