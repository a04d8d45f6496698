// The expected bytes come from cbor-edn, which compiles the whole of each text here.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseEDN } from "cbor-edn";
import fc from "fast-check";
import t from "tap";
import { diagnosticCompiler } from "../../src/cbor/compile.js";
import { needs, vectors } from "../support/needs.js";

function hexBy(compile, text) {
  try {
    return Buffer.from(compile(text)).toString("hex");
  } catch {
    return undefined;
  }
}
const ours = (text) => hexBy(diagnosticCompiler(text.length), text);
const theirs = (text) => hexBy((notation) => parseEDN(notation, {}), text);
const differing = (texts) => texts.filter((text) => ours(text) !== theirs(text));

const literals =
  String.raw`0 -0 +1 007 23 24 -24 -25 65536 0x1F -0x10 0o7 0b11 1_0 1_i 256_0 -1_3 1.5 1.0_3 1e3 0x1.8p1
  18446744073709551615 18446744073709551616 -18446744073709551616 NaN -Infinity true false null undefined simple(32)
  "" "a" "é😀" "\n\"\\\/" "\u00e9\ud83d\ude00" "\u{1F600}" "\ud800" "\'" "'#/" "a"_1 ""_ '' 'a"' '\'' '\"' ''_ h'' h'0aF1'
  h'0' h'0g' h'00/a/01' h'00...01' b64'AA' b64'AA==' b64'AAA=' b64'-_+/' b64'A' dt'2020-01-01T00:00:00Z'
  ip'10.0.0.1' IP'::1/64' ... "a"+"b" "a"+h'62' h'62'+"a" 'a'+<<1>> 'a'+...+'b' h'00'_1+h'01' x`.split(/\s+/);

t.test("literals compile as cbor-edn compiles them", async (t) => {
  t.strictSame(
    differing([...literals, '"a\nb"', '"a\r\nb"', '"a\tb"', "h'00 01\n02 # c\n03'", "b64'AA\n AA'"]),
    [],
  );
});

t.test("an indicator on hex is heeded, which cbor-edn drops (RFC 8949, section 8.1)", async (t) => {
  t.equal(ours("h'00'_2"), "5a0000000100");
});

t.test(
  "structures compile as cbor-edn compiles them, with any blanks, comments and indicators",
  async (t) => {
    const blank = fc.constantFrom("", " ", "\n", " /c/ ", " # c\n");
    const comma = fc.constantFrom(",", ", ", " ", " /c/ , ");
    const mark = fc.constantFrom("", "", "_ ", "_0 ", "_3 ");
    const { item } = fc.letrec((tie) => {
      const list = (one, maxLength) =>
        fc.tuple(fc.array(one, { maxLength }), comma).map(([items, between]) => items.join(between));
      const joined = (...parts) =>
        fc
          .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
          .map((all) => all.join(""));
      return {
        item: fc.oneof(
          { maxDepth: 4 },
          fc.constantFrom(...literals.filter(theirs)),
          joined("[", mark, list(tie("item"), 3), "]"),
          joined("{", mark, list(joined(tie("item"), blank, ":", blank, tie("item")), 2), "}"),
          joined(fc.constantFrom("1(", "501(", "1_2("), blank, tie("item"), blank, ")"),
          joined("<<", list(tie("item"), 2), ">>", fc.constantFrom("", "_1")),
          joined("(_ ", fc.constantFrom("'a'", "<<1>>"), comma, "h'00')"),
        ),
      };
    });
    const texts = fc.sample(item, { seed: 8610, numRuns: 1500 }).filter(theirs);
    t.ok(texts.length > 1000);
    t.strictSame(differing(texts), []);
  },
);

t.test("so do the examples of the specifications", needs(vectors), async (t) => {
  const names = readdirSync(vectors, { recursive: true }).filter((name) => name.endsWith(".diag"));
  const texts = names.map((name) => readFileSync(join(vectors, name), "utf8")).filter(theirs);
  t.ok(texts.length > 10);
  t.strictSame(differing(texts), []);
});

t.test("a malformed structure is refused, at the place of the slip", async (t) => {
  const slips = {
    "": 0,
    "[": 1,
    "[,]": 1,
    "[1,,2]": 3,
    '[1"a"]': 2,
    "{1}": 2,
    "{1:}": 3,
    "1(2 3)": 4,
    "1 2": 2,
    "(_ 1)": 3,
  };
  for (const [text, index] of Object.entries({ ...slips, "[hx'00']": 1, "18446744073709551616(0)": 0 })) {
    t.throws(() => diagnosticCompiler(0)(text), { code: "syntax", index }, text);
  }
});

t.test("literals that need cbor-edn are limited, unless they repeat or the file is larger", async (t) => {
  const floats = `[${Array.from({ length: 10_001 }, (_, index) => `${index}.5`)}]`;
  t.throws(() => diagnosticCompiler(floats.length)(floats), { code: "limit-count" });
  t.equal(diagnosticCompiler(2 ** 21)(floats)[0], 0x99);
  t.equal(diagnosticCompiler(0)(`[${"1.5,".repeat(20_000)}]`).length, 3 + 3 * 20_000);
  t.throws(() => diagnosticCompiler(0)(`h'${"00...".repeat(1000)}'`), { code: "limit-count" });
});
