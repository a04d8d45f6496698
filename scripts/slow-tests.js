// `npm run test:slow`: the test files that .taprc keeps out of `npm test`.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import { parse } from "yaml";
import { root } from "./paths.js";

const isSlow = picomatch(parse(readFileSync(join(root, ".taprc"), "utf8")).exclude);
const files = readdirSync(join(root, "test"), { recursive: true, encoding: "utf8" })
  .map((name) => `test/${name}`)
  .filter((file) => file.endsWith(".test.ts") && isSlow(file));
const args = ["node_modules/.bin/tap", ...process.argv.slice(2), ...files];
process.exitCode = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" }).status ?? 1;
