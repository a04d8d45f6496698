import t from "tap";
import { diff } from "../../src/review/diff/diff.js";
import { reportManifest } from "../../src/review/report/report.js";
import { comidOf, corimOf, ENV, evidenceOf, measured } from "../support/appraisal.js";
import { cbor } from "../support/samples.js";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

t.test("a rollback raises an alert however many states the item had", async (t) => {
  const state = (svn, debug) => `[${ENV}, [{0: 1, 1: {1: ${svn}, 3: {3: ${debug}}}}]]`;
  const states = times(150, (at) => state(200 - at, at === 70));
  const alertsFor = async (added) => {
    const tags = [states, [...states, added]].map((triples) => cbor(comidOf(`0: [${triples}]`)));
    return (await diff(...tags)).changes.flatMap(({ alerts }) => alerts);
  };
  t.strictSame(await alertsFor(state(50, false)), ["svn-lowered"]);
  t.strictSame(await alertsFor(state(60, true)), [], "an earlier state allowed as much");
});

t.test("every row of a long table is in the page's data, in order", async (t) => {
  const { html } = await reportManifest(
    cbor(comidOf(measured(times(1100, (at) => `{0: ${at}, 1: {1: 1}}`)))),
  );
  const batches = [...html.matchAll(/<script type="application\/json">(.*)<\/script>/g)].map(([, json]) =>
    JSON.parse(json),
  );
  t.strictSame(
    batches.flatMap(({ cells, rows }) => rows.map(([[, item]]) => cells[item][0][0])),
    times(1100, String),
  );
});

t.test("a report on evidence reads its manifest as strictly as appraise does", async (t) => {
  const svn = measured("{1: {1: 1}}");
  const evidence = evidenceOf(svn);
  t.ok((await reportManifest(corimOf(svn), { evidence })).appraisal.ok);
  const ambiguous = corimOf(measured("{1: {1: 1, 1: 2}}"));
  t.ok((await reportManifest(ambiguous)).ok, "a page alone shows a duplicate key with a warning");
  await t.rejects(reportManifest(ambiguous, { evidence }), { findings: [{ code: "duplicate-key" }] });
});
