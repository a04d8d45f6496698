// The rules are those of pflag, which cocli uses.
import fc from "fast-check";
import t from "tap";
import { readFlags } from "../../src/cli/flags.js";

const flags = {
  template: { short: "t", value: "FILE" },
  "api-server": { value: "TEXT" },
  key: { value: "FILE" },
  strict: { short: "s" },
  "no-descriptions": {},
};
const read = (...words) => readFlags(words, flags, (message) => new Error(message));

/** Words that yargs would convert, split, unquote or take for something else, if it were left to its defaults. */
const awkward = [
  ...["007", "1", "1.10", "1e3", "0x10", "true", "false", "a.b", "a,b", "a=b", "a b", "a\nb"],
  ...['"quoted"', "'quoted'", "__proto__", "_", "-", "--=a=b", ""],
];
const likeFlags = ["--", "---", "-1", "-x", "-tFILE", "--strict", "--no-strict", "--template=a"];

t.test("a value arrives as it was written, in each spelling of its flag", async (t) => {
  for (const value of [...awkward, ...likeFlags]) {
    const spellings = [["--template", value], [`--template=${value}`], ["-t", value], [`-t=${value}`]];
    if (value) spellings.push([`-t${value}`]);
    t.strictSame(
      spellings.map((words) => read(...words, "operand")),
      spellings.map(() => ({ given: { template: [value] }, operands: ["operand"] })),
      JSON.stringify(value),
    );
  }
});

t.test("operands arrive as they were written, and after -- every word is one", async (t) => {
  t.strictSame(read("--strict", ...awkward), { given: { strict: true }, operands: awkward });
  t.strictSame(read("a", "--", ...likeFlags, "1"), { given: {}, operands: ["a", ...likeFlags, "1"] });
});

t.test("a repeated flag keeps any values, in order", async (t) => {
  const value = fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom(...awkward, ...likeFlags));
  const property = fc.property(fc.array(value, { minLength: 1 }), (values) => {
    const { given } = read(...values.flatMap((text) => ["--api-server", text]));
    return JSON.stringify(given) === JSON.stringify({ "api-server": values });
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1 }));
});

t.test("a switch takes a value only after =, and the last one counts", async (t) => {
  t.strictSame(read("--strict", "false"), { given: { strict: true }, operands: ["false"] });
  t.strictSame(read("--strict", "--strict=false").given, { strict: false });
  t.strictSame(read("-s=0", "--strict=T").given, { strict: true });
  t.strictSame(read("--no-descriptions").given, { "no-descriptions": true });
  t.strictSame(read("-stFILE").given, { strict: true, template: ["FILE"] });
});

t.test("a wrong line is refused", async (t) => {
  const names = ["--no-strict", "--apiServer", "--strict.x", "--__proto__", "--_", "--t", "---", "-1", "-x"];
  for (const name of names) t.throws(() => read(`${name}=1`), { message: `unknown flag ${name}` }, name);
  t.throws(() => read("--templat", "a"), { message: /unknown flag --templat: .*--template/ });
  t.throws(() => read("-t"), { message: "--template needs a value" });
  t.throws(() => read("-t", "a", "--template"), { message: "--template needs a value" });
  t.throws(() => read("--strict=maybe", "--strict"), { message: "--strict is true or false" });
  t.throws(() => read("--key", "-----BEGIN", "--rest"), { message: /^(?!.*--rest).*looks like a key/ });
});
