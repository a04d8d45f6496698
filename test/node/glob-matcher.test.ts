import t from "tap";
import { globMatcher } from "../../src/node/glob-matcher.js";

t.test("patterns with many wildcards match like any other", async (t) => {
  const matches = await globMatcher(["*.map", "**/*-*-*-*.@(so|a)"]);
  const paths = ["a.map", "lib/a-b-c-d.so", "lib/a-b-c.so", "lib/a.map"];
  t.strictSame(paths.map(matches), [true, true, false, false]);
  t.equal((await globMatcher(["*a*a*a*a*b"]))("aaaa"), false);
});

t.test("a pattern that backtracks without end is refused by name", async (t) => {
  const matches = await globMatcher(["*x*x*x*x*x", `${"*a".repeat(20)}*b`]);
  t.throws(() => matches("a".repeat(100)), { code: "limit-count", message: /"\*a\*a.*takes too long/ });
});
