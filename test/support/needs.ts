import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const vectors = fileURLToPath(new URL("../../../shared/vectors", import.meta.url));

/** Test options that skip with a notice where a path or a program is missing. In CI, that is a failure. */
export function needs(...things) {
  const missing = things.filter((thing) =>
    thing.startsWith("/") ? !existsSync(thing) : spawnSync("sh", ["-c", `command -v ${thing}`]).status !== 0,
  );
  if (missing.length === 0) return {};
  if (process.env.CI === "true") throw new Error(`CI must have ${missing.join(", ")}`);
  return { skip: `needs ${missing.join(", ")}` };
}
