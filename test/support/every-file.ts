import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { vectors } from "./needs.js";

/**
 * Gives each file under a folder of the vectors to the first rule that matches its path. A rule is a check,
 * or the reason for having none. A file without a rule fails the test, and so does a rule without a file.
 */
export async function everyFile(t, folder, rules) {
  const base = join(vectors, folder);
  const names = readdirSync(base, { recursive: true }).filter((name) => statSync(join(base, name)).isFile());
  const counts = new Map();
  for (const name of names.sort()) {
    const rule = rules.find(([pattern]) => pattern.test(name));
    if (!rule) t.fail(`no rule for ${folder}/${name}`);
    counts.set(rule, (counts.get(rule) ?? 0) + 1);
    const path = join(base, name);
    if (typeof rule?.[1] === "function") await rule[1]({ name, path, bytes: readFileSync(path) });
  }
  for (const rule of rules) {
    const [pattern, check] = rule;
    t.ok(
      counts.get(rule),
      `${counts.get(rule) ?? 0} of ${pattern}: ${typeof check === "string" ? check : "checked"}`,
    );
  }
}
