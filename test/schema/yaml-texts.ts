// Random YAML in every style that people and printers write, and random damage to it.
import { stringify } from "yaml";

const words = [
  "a",
  "b",
  "id",
  "1.10",
  "0x1F",
  "-1",
  "~",
  "null",
  "true",
  "x y",
  "Zoë",
  "sha-256;q+/8=",
  "<<",
];
const awkward = [
  "a:b",
  "a#b",
  "-a",
  "?a",
  ":a",
  "a'b",
  'a"b',
  "a\\b",
  "a - b",
  "__proto__",
  "constructor",
  "7",
];
const inBlockOnly = [`\${NAME}`, "a, b", "x[0]", "https://example.com/?a=b#c"];
const escapes = [
  "\\n",
  "\\t",
  '\\"',
  "\\\\",
  "\\/",
  "\\ ",
  "\\0",
  "\\e",
  "\\_",
  "\\L",
  "\\xe9",
  "\\u20ac",
  "\\U0001F600",
];
const damage = [
  ..."-?:,[]{}#&*!|>'\"%@`\\ \t\n\u00a0\u2028\ufeff\x02\x18\x1fa1+.",
  ...[
    ": ",
    "- ",
    "? ",
    " #",
    "\n#c",
    "\n\n",
    "\n ",
    "  ",
    "\n\t",
    "\n---\n",
    "\n...\n",
    "&a ",
    "*a",
    "!!str ",
    "<<: ",
  ],
];

/** `below(n)` gives a random whole number under n. */
export function yamlTexts(below) {
  const pick = (choices) => choices[below(choices.length)];
  const seldom = (text, odds = 8) => (below(odds) === 0 ? text : "");
  const some = (most, make) => Array.from({ length: 1 + below(most) }, (_, index) => make(index));
  const spaces = (count) => " ".repeat(Math.max(0, count));
  const word = (inFlow) => pick(below(4) > 0 ? words : inFlow ? awkward : [...awkward, ...inBlockOnly]);
  const lineEnd = () =>
    `${seldom(pick([" ", "\t", " # c: d", " #"]))}\n${seldom(`${spaces(below(7))}${pick(["", "# c", "#c", "\t"])}\n`)}`;
  const fold = (parent) => `${seldom(" ")}\n${seldom("\n", 4)}${spaces(parent + 1 + below(3))}`;
  let anchors = [];

  function scalar(parent, inFlow) {
    const joined = (make, gaps) =>
      some(below(3) > 0 ? 1 : 3, (at) => (at ? pick(gaps) : "") + make()).join("");
    const gaps = [" ", "  ", "\t", fold(parent)];
    const inDouble = () => (below(3) > 0 ? JSON.stringify(word()).slice(1, -1) : pick(escapes));
    return pick([
      () => word(inFlow),
      () => joined(() => word(inFlow), gaps),
      () => `'${seldom(" ")}${joined(() => word().replaceAll("'", "''"), gaps)}${seldom(pick(gaps))}'`,
      () => `"${seldom(pick(gaps))}${joined(inDouble, [...gaps, "", `\\${fold(parent)}`])}"`,
      () => (below(4) > 0 ? word(inFlow) : pick(['""', "''", "!!str 1", "!!str null", "!!str 'a'"])),
    ])();
  }

  function blockScalar(parent) {
    const [step, stated] = [1 + below(3), below(4) === 0];
    const line = (at) =>
      below(5) > 0
        ? `${spaces(parent + step)}${seldom(at || stated ? pick([" ", "\t"]) : "", 4)}${pick([word(), "# c", "a: b "])}`
        : spaces(below(parent + step + 1));
    const header = `${pick(["|", ">"])}${pick(["", "-", "+"])}${stated ? step : ""}${seldom(" # c")}`;
    return `${header}\n${some(4, line).join("\n")}\n`;
  }

  function key(index) {
    const name = below(12) > 0 ? `${word(true)}${index}` : word(true);
    return `${below(4) > 0 ? name : pick([JSON.stringify(name), `'${name.replaceAll("'", "''")}'`])}${seldom(" ", 20)}`;
  }

  /** Now and then puts an alias in a value's place, or an anchor before it. */
  function named(make, alias) {
    if (anchors.length > 0 && below(8) === 0) return alias(`*${pick(anchors)}`);
    if (below(8) > 0) return make("");
    const name = pick(["a", "id001", "ref_0", `n${anchors.length}`]);
    const text = make(`&${name}`);
    anchors.push(name);
    return text;
  }

  function flow(parent, depth) {
    const gap = () =>
      below(6) > 0 ? pick(["", " "]) : `${lineEnd()}${spaces(parent + 1 + below(3))}${seldom("\t")}`;
    const value = () =>
      named(
        (anchor) =>
          `${anchor && `${anchor} `}${depth > 0 && below(3) === 0 ? flow(parent, depth - 1) : scalar(parent, true)}`,
        (alias) => alias,
      );
    const pair = (at) =>
      below(12) > 0 ? `${key(at)}: ${gap()}${value()}` : pick([`k${at}`, `k${at}: `, `"k${at}":1`]);
    const [brackets, entry] = pick([
      ["{}", pair],
      ["[]", (at) => (below(10) > 0 ? value() : pair(at))],
    ]);
    const entries =
      below(10) > 0 ? some(4, (at) => `${gap()}${entry(at)}${gap()}`).join(",") + seldom(",") : gap();
    return `${brackets[0]}${entries}${brackets[1]}`;
  }

  /** All that follows a colon or a dash, to the end of its last line. */
  function blockValue(parent, depth, afterDash) {
    const make = (anchor) => {
      const before = anchor && ` ${anchor}`;
      const step = 1 + below(4);
      const onNextLine = `${before}${lineEnd()}${spaces(parent + step)}`;
      if (depth > 0 && below(2) === 0) {
        if (!afterDash && below(4) === 0)
          return `${before}${lineEnd()}${spaces(parent)}${list(parent, depth - 1)}`;
        if (afterDash && !anchor && below(4) > 0)
          return spaces(step) + collection(parent + 1 + step, depth - 1);
        return onNextLine + collection(parent + step, depth - 1);
      }
      if (below(12) === 0) return before + lineEnd();
      const lead = below(10) > 0 ? `${before}${pick([" ", " ", "  ", afterDash ? " " : "\t"])}` : onNextLine;
      if (below(6) === 0) return lead + blockScalar(parent);
      return lead + (below(3) > 0 ? scalar(parent, false) : flow(parent, depth)) + lineEnd();
    };
    return named(make, (alias) => ` ${alias}${lineEnd()}`);
  }

  const list = (column, depth) => some(4, () => `-${blockValue(column, depth, true)}`).join(spaces(column));
  const mapping = (column, depth) =>
    some(4, (at) => `${below(12) > 0 ? key(at) : "<<"}:${blockValue(column, depth, false)}`).join(
      spaces(column),
    );
  const collection = (column, depth) => pick([list, mapping, mapping])(column, depth);

  function written() {
    anchors = [];
    const column = below(6) > 0 ? 0 : 2;
    const body = below(8) > 0 ? spaces(column) + collection(column, below(4)) : `${flow(-1, 2)}\n`;
    const text = `${seldom("# c\n")}${seldom(pick(["---\n", "--- # c\n", "%YAML 1.1\n---\n"]), 4)}${body}${seldom("...\n")}`;
    return below(8) > 0 ? text : text.trimEnd();
  }

  function printed() {
    const text = () => some(12, () => word() + pick([" ", " ", " ", "", "\n", "\n\n", "\n ", "  "])).join("");
    const value = (depth) =>
      depth === 0 || below(4) === 0
        ? pick([word, text, () => below(9), () => [], () => null])()
        : nested(depth - 1);
    const nested = (depth) =>
      below(2) ? some(4, () => value(depth)) : Object.fromEntries(some(4, () => [word(), value(depth)]));
    return stringify(nested(below(3)), {
      indent: 1 + below(4),
      indentSeq: below(2) === 0,
      lineWidth: pick([0, 25, 80]),
      collectionStyle: pick(["any", "any", "flow"]),
      defaultKeyType: "PLAIN",
      defaultStringType: pick([
        "PLAIN",
        "PLAIN",
        "QUOTE_DOUBLE",
        "QUOTE_SINGLE",
        "BLOCK_FOLDED",
        "BLOCK_LITERAL",
      ]),
    });
  }

  function damaged(text) {
    const at = below(text.length + 1);
    return text.slice(0, at) + (below(3) > 0 ? pick(damage) : "") + text.slice(at + below(3));
  }

  return { written, printed, damaged };
}
