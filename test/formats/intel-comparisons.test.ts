import t from "tap";
import { A, B, corimOf, differences, evidenceOf, LONG, measured, run } from "../support/appraisal.js";

const PROFILE = ", 3: 111(h'6086480186f84d011001')";
const appraise = (key, expected, actual) =>
  run(
    evidenceOf(measured(`{1: {${key}: ${actual}}}`)),
    corimOf(measured(`{1: {${key}: ${expected}}}`), PROFILE),
  );

const [a, b, long] = [`[1, ${A}]`, `[1, ${B}]`, `[7, ${LONG}]`];

/** A code point, a reference value, the evidence that meets it, and evidence that does not. */
const cases = [
  [-73, "6", [6, "552(6)"], [5, 7, "553(6)"]],
  [-73, "60010([0, 6])", [6], [5, 7]],
  [-73, "60010([1, 14])", [15], [14]],
  [-73, "60010([2, 6])", [6, 7, "60010([2, 6])"], [5, "60010([2, 7])"]],
  [-73, "60010([3, 6])", [5], [6]],
  [-73, "60010([4, 9])", [7, 9], [10]],
  [-73, "60010([2, 1.5])", [], [2]],
  [-73, "60010([5, 6])", [], [6]],
  [-86, "553(11)", [11, 12], [10]],
  [-86, "564([2, 4])", [2, 4], [1, 5]],
  [-83, a, [a, `[${a}, ${long}]`], [b]],
  [-83, `[${a}, ${long}]`, [`[${long}, ${a}]`], [a, `[${b}, ${long}]`]],
  [-84, `60020([6, [${a}, ${b}]])`, [a, `[${b}]`, `[${a}, ${long}]`], [long]],
  [-84, `60020([6, [${a}]])`, [a], [b, `[${a}, ${b}]`]],
  [-84, `60020([7, [${a}]])`, [b], [a, long]],
  [-88, '60021([6, ["UpToDate", "SWHardeningNeeded"]])', ['["UpToDate"]'], ['["UpToDate", "Revoked"]', "[]"]],
  [-89, '60021([6, ["SA-1"]])', ['["SA-1"]', "[]"], ['["SA-2"]']],
  [-89, '60021([7, ["SA-1"]])', ['["SA-2"]', "[]"], ['["SA-1", "SA-2"]']],
  [-89, '["SA-1", "SA-2"]', ['["SA-2", "SA-1"]'], ['["SA-1"]']],
  [-89, "[]", ["[]"], ['["SA-1"]']],
  [-82, "563([h'0100', h'0f00'])", ["h'f1ff'", "560(h'0100')"], ["h'0200'", "h'01'"]],
  [-81, "[1, 2]", ["h'0102'"], ["h'0103'"]],
  [-72, '0("1970-01-02T00:00:00Z")', ["1(86400)", '0("1970-01-02T00:00:00Z")'], ["1(86401)"]],
  [-85, "1", [1], [2, "h'01'"]],
  [-80, '"0000"', ['"0000"'], ['"0001"']],
];

t.test("each of Intel's values and expressions is compared", async (t) => {
  for (const [key, expected, meeting, failing] of cases) {
    const passed = [];
    for (const actual of [...meeting, ...failing])
      if ((await appraise(key, expected, actual)).ok) passed.push(actual);
    t.strictSame(passed, meeting, `${key}: ${expected}`);
  }
});

t.test("component SVNs are compared by their place", async (t) => {
  const minimums = `[${Array(16).fill("60010([2, 3])")}]`;
  t.ok((await appraise(-125, minimums, `[${Array(16).fill(3).with(0, 9)}]`)).ok);
  t.match(differences(await appraise(-125, minimums, `[${Array(16).fill(9).with(15, 2)}]`)), [
    { component: "SVN 15", expected: "at least 3", actual: "2" },
  ]);
});
