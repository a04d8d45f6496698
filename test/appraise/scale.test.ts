import t from "tap";
import { countSteps, stepLimitFor, withinStepLimit } from "../../src/appraise/steps.js";
import { A, compare, corimOf, differences, ENV, evidenceOf, measured, run } from "../support/appraisal.js";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const hex = (number, size) => `h'${number.toString(16).padStart(size * 2, "0")}'`;
const triple = (values) => `[${ENV}, [{1: {${values}}}]]`;
const intel = ", 3: 111(h'6086480186f84d011001')";

t.test("a chain of endorsements is followed to its end, in any order", async (t) => {
  const links = {
    name: [(n) => `11: "n${n}"`],
    svn: [(n) => `1: ${n}`],
    integer: [(n) => `15: ${n}`],
    minimum: [(n) => `1: 553(${n})`, (n) => `1: ${n}`],
    "minimum on both sides": [(n) => `1: 553(${n})`],
    range: [(n) => `15: 564([${2 * n}, ${2 * n + 1}])`, (n) => `15: ${2 * n}`],
  };
  const orders = { backwards: (at) => 39 - at, scattered: (at) => (at * 7) % 40 };
  for (const [name, [wants, adds = wants]] of Object.entries(links)) {
    for (const [order, linkAt] of Object.entries(orders)) {
      const link = (n) => `[[${triple(wants(n))}], [${triple(adds(n + 1))}]]`;
      const corim = corimOf(`10: [${times(40, (at) => link(linkAt(at)))}, ${link(50)}]`, intel);
      const { endorsements } = await run(evidenceOf(`0: [${triple(adds(0))}]`), corim);
      t.equal(endorsements.length, 40, `${name}, ${order}: all but the one after the gap`);
    }
  }
});

t.test("a series waits for what a long chain behind another series will add", async (t) => {
  const name = (text) => `[{1: {11: "${text}"}}]`;
  const series = (first, second) =>
    `[[${ENV}, []], [[${name(first)}, ${name("first")}], [${name("start")}, ${name(second)}]]]`;
  const chain = times(30, (at) => `[[[${ENV}, ${name(29 - at)}]], [[${ENV}, ${name(30 - at)}]]]`);
  const corim = corimOf(`8: [${series(30, "second")}, ${series("never", 0)}], 10: [${chain}]`);
  const { endorsements } = await run(evidenceOf(`0: [[${ENV}, ${name("start")}]]`), corim);
  t.equal(endorsements.find(({ path }) => path.endsWith("series[0]")).values[0].value, '"first"');
});

t.test("values are found under hundreds of different masks", async (t) => {
  const values = times(200, (at) => (at * 40503) & 0xffff);
  const masks = times(200, (at) => (at % 9 ? ((at * 25173) | (at * 13849)) & 0xffff : at));
  const wanted = masks.map((mask, at) => [(values[at] ^ (at % 3 ? 0 : 0x5a5a)) & mask, mask]);
  const condition = ([value, mask], at) =>
    at % 2 ? `4: 563([${hex(value, 2)}, ${hex(mask, 2)}])` : `4: 560(${hex(value, 2)}), 5: ${hex(mask, 2)}`;
  const others = ["{1: {4: 560(h'')}}", "{1: {4: 560(h'01')}}", "{1: {1: 1}}"];
  const evidence = evidenceOf(
    measured([...values.map((value) => `{1: {4: 560(${hex(value, 2)})}}`), ...others]),
  );
  const [{ matched }] = (await run(evidence, corimOf(`0: [${wanted.map(condition).map(triple)}]`)))
    .environments;
  t.strictSame(
    matched.map(({ path }) => Number(/(\d+)]$/.exec(path)[1])),
    wanted.flatMap(([value, mask], at) => (values.some((other) => (other & mask) === value) ? at : [])),
  );
});

t.test("a profile's own rule still decides among many measurements", async (t) => {
  const many = times(30, (at) => `{1: {2: [[1, ${hex(at, 32)}]]}}`);
  const alternatives = measured(`{1: {2: [[1, ${A}], [1, ${hex(7, 32)}]]}}`);
  const nvidia = ", 3: 111(h'6086480186f84d011002')";
  t.ok((await run(evidenceOf(measured(many)), corimOf(alternatives, nvidia))).ok);
  t.notOk(
    (await run(evidenceOf(measured(many)), corimOf(alternatives))).ok,
    "the draft allows no alternatives",
  );
});

t.test("one register is found in a long list", async (t) => {
  const registers = `{1: {14: {${times(30, (at) => `${at}: [[1, ${hex(at, 32)}]]`)}}}}`;
  const wanting = (value) => `{1: {14: {20: [[1, ${hex(value, 32)}]]}}}`;
  t.ok((await compare(wanting(20), registers)).ok);
  t.match(differences(await compare(wanting(21), registers)), [{ component: "register 20" }]);
});

t.test("a long list of keys is not repeated for each of many wrong keys", async (t) => {
  const keys = (kind, count, first) =>
    `${kind}: [[${ENV}, [${times(count, (at) => `560(${hex(first + at, 2)})`)}]]]`;
  const expected = async (count) =>
    differences(await run(evidenceOf(keys(5, count, 5000)), corimOf(keys(3, count, 0))))[0].expected;
  t.equal((await expected(20)).split(", ").length, 20);
  t.equal(await expected(1001), "one of its 1001 keys");
});

t.test("an appraisal that needs too many steps is refused", async (t) => {
  const svn = "{1: {1: 1}}";
  const series = `8: [[[${ENV}, [${times(6200, () => svn)}]], [${times(6200, () => `[[${svn}], [${svn}]]`)}]]]`;
  await t.rejects(run(evidenceOf(measured(svn)), corimOf(`${measured(svn)}, ${series}`)), {
    findings: [{ code: "unchecked" }, { code: "cannot-judge", message: /within \d+ steps.*--max-size/ }],
  });

  const evidence = { file: "e", bytes: new Uint8Array(100) };
  const limit = stepLimitFor(evidence, [], 2 ** 28);
  t.equal(limit.most, 75_001_000, "the manual's figure");
  t.doesNotThrow(() => withinStepLimit(limit, () => countSteps(limit.most)));
  t.throws(() => withinStepLimit(limit, () => countSteps(limit.most + 1)), /cannot judge/);
  t.doesNotThrow(() => countSteps(1e12), "nothing is limited outside an appraisal");
  t.equal(stepLimitFor(evidence, [], 2 ** 29).most, Infinity, "a raised --max-size lifts it");
});
