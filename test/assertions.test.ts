import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { root } from "./support/needs.js";

// tap's loose comparisons take 1, "1" and 1n for equal. `has` is also a method of sets, so it counts only on a test.
const loose = /\.(?:same|notSame|notHas)\b(?=[([])|(?<![\w.])(?:t\d?|tt|tap)\.has\(/;

t.test("tests compare with strictSame, strictNotSame, hasStrict and notHasStrict", async (t) => {
  const files = readdirSync(join(root, "test"), { recursive: true }).filter((file) => /\.[jt]s$/.test(file));
  t.ok(files.length > 50);
  const places = files.flatMap((file) =>
    readFileSync(join(root, "test", file), "utf8")
      .split("\n")
      .flatMap((line, index) => (loose.test(line) ? [`test/${file}:${index + 1}`] : [])),
  );
  t.strictSame(places, []);
  for (const name of ["same", "notSame", "has", "notHas"]) {
    t.match(`  t.${name}(a, b);`, loose, `the check sees ${name}`);
  }
});
