import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { vectors } from "../support/needs.js";

export const vector = (name) => readFileSync(join(vectors, name));

/** The vectors whose path matches, without those so large that they would take most of a run. */
export function vectorSeeds(pattern) {
  return readdirSync(vectors, { recursive: true })
    .filter((name) => pattern.test(name) && statSync(join(vectors, name)).isFile())
    .sort()
    .map((name) => ({ name, bytes: vector(name) }))
    .filter(({ bytes }) => bytes.length < 12_000);
}

export const seedsOf = (...contents) => contents.map((content) => ({ bytes: Buffer.from(content) }));

/** For text that names files: whether it could name one outside its own folder. No such mutant is run. */
export function mayLeaveFolder(bytes) {
  const text = String(bytes);
  // Braces in a pattern can stand for nothing, which would leave the slash after them at the start.
  const slashAfterBraces = (line) => line.includes("}") && line.lastIndexOf("/") > line.indexOf("}");
  return /(?:^|\W)\/|\.\.|\\|\0/.test(text) || text.split("\n").some(slashAfterBraces);
}
