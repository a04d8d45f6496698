import fc from "fast-check";
import t from "tap";
import { diff } from "../../src/review/diff/diff.js";
import { A, B, comidOf, ENV, evidenceOf, LONG, measured, run } from "../support/appraisal.js";
import { cbor } from "../support/samples.js";

// Where diff finds nothing, no evidence may tell two manifests apart. `appraise` is the judge of that.

const pem = (label) => JSON.stringify(`-----BEGIN ${label}-----\nAQID\n-----END ${label}-----\n`);
const [k1, k2] = ["560(h'01')", "560(h'02')"];
const [a, b, long] = [`[1, ${A}]`, `[1, ${B}]`, `[7, ${LONG}]`];
const digestLists = [[a], [b], [a, a], [a, b], [b, a], [a, long], [long, a], [`["SHA256", ${A}]`], []];

/** Measurement values that look alike. Each is tried as a reference value and as evidence. */
const families = {
  digests: digestLists.map((list) => `2: [${list}]`),
  registers: [...digestLists.map((list) => `14: {0: [${list}]}`), `14: {"0": [${a}]}`, "14: {}"],
  keys: [[k1], [k1, k1], [k1, k2], [k2, k1], [k1, k2, k1], [k1, k2, k2], []].map((list) => `13: [${list}]`),
  encodings: [
    `554(${pem("PUBLIC KEY")})`,
    '554("AQID")',
    `555(${pem("CERTIFICATE")})`,
    '555("AQID")',
    "562(h'010203')",
  ].map((key) => `13: [${key}]`),
  svn: ["1: 1", "1: 552(1)", "1: 553(1)", "1: 2", "15: 1", "15: 564([1, 1])", "15: 564([1, null])"],
  version: ["", ", 1: 16384", ', 1: "semver"', ", 1: 99", ', 1: "99"', ", 1: 1"].map(
    (scheme) => `0: {0: "1"${scheme}}`,
  ),
  raw: [
    "560(h'01')",
    "560(h'11')",
    "563([h'01', h'ff'])",
    "563([h'01', h'0f'])",
    "560(h'01'), 5: h'0f'",
    "563([h'01', h'ffff'])",
  ].map((value) => `4: ${value}`),
  flags: [
    "{}",
    "{3: false}",
    "{1: true}",
    "{3: true}",
    "{1: true, 3: true}",
    "{0: true, 1: true, 2: false, 3: true}",
  ].map((flags) => `3: ${flags}`),
  bits: [
    ...["0", "8", "h'08'", "10", "15", "{1: true}", "{3: false}", "{3: true}", "{1: true, 3: true}"],
    "{1: false, 3: true}",
    "{0: true, 1: true, 2: false, 3: true}",
    "{0: true, 1: true, 2: false, 3: false}",
    "{0: false, 1: false, 2: true, 3: true}",
  ].map((flags) => `3: ${flags}`),
  address: ["7: h'c0000201'", "7: h'00000000000000000000ffffc0000201'", "7: h'c0000202'"],
};

const tagOf = (triples) => cbor(comidOf(`0: [${triples.map((items) => `[${ENV}, [${items}]]`)}]`));

/** For each piece of evidence: whether it passes, passes with `strict`, fails or is refused. */
async function verdicts(manifest, evidence) {
  const verdict = ({ ok, environments }) => `${ok} ${environments[0].notCompared.length}`;
  const all = [];
  for (const one of evidence) all.push(await run(one, manifest).then(verdict, () => "refused"));
  return all.join();
}

/** Compares each pair, and returns how many are the same for diff. */
async function checkPairs(t, manifests, evidence) {
  const judged = [];
  for (const triples of manifests) {
    const bytes = tagOf(triples);
    judged.push({ triples, bytes, verdicts: await verdicts(bytes, evidence) });
  }
  t.ok(new Set(judged.map((one) => one.verdicts)).size > 1, "the evidence tells some apart");
  const missed = [];
  let same = 0;
  for (const [at, old] of judged.entries()) {
    for (const current of judged.slice(at + 1)) {
      if (!(await diff(old.bytes, current.bytes)).same) continue;
      same++;
      if (old.verdicts !== current.verdicts) missed.push(JSON.stringify([old.triples, current.triples]));
    }
  }
  t.strictSame(missed, []);
  return same;
}

t.test("values that diff takes for equal pass the same evidence", async (t) => {
  let same = 0;
  for (const values of Object.values(families)) {
    const measurements = ["", ...values.map((value) => `, ${value}`)].map((more) => `{1: {8: "s"${more}}}`);
    const evidence = measurements.map((one) => evidenceOf(measured(one)));
    same += await checkPairs(
      t,
      measurements.map((one) => [one]),
      evidence,
    );
  }
  t.ok(same >= 10, `${same} pairs are the same`);
});

t.test("so do Arm's components in either year's spelling", async (t) => {
  const digests = `2: [${a}]`;
  const spellings = [
    ...["", `, 13: [560(${B})]`, `, 13: [560(${B}), ${k1}]`, `, 13: [560(${B}), 560(${B})]`].map(
      (more) => `{0: 601({1: "BL", 5: ${B}}), 1: {${digests}${more}}}`,
    ),
    ...["", `, ${k1}`].map(
      (more) => `{0: "psa.software-component", 1: {${digests}, 11: "BL", 13: [560(${B})${more}]}}`,
    ),
  ];
  const evidence = spellings.map((one) => evidenceOf(measured(one)));
  t.ok(
    (await checkPairs(
      t,
      spellings.map((one) => [one]),
      evidence,
    )) > 0,
  );
});

t.test("triples that diff takes for equal pass the same evidence", async (t) => {
  let same = 0;
  for (const [seed, keys] of [
    [1, ['0: "boot", ', '0: "app", ']],
    [2, ["", ""]],
  ]) {
    const [boot, app] = keys;
    const pool = [`{${boot}1: {2: [${a}]}}`, `{${boot}1: {2: [${b}]}}`, `{${app}1: {1: 553(1)}}`];
    const subsets = [1, 2, 3, 4, 5, 6, 7].map((bits) => pool.filter((_, at) => (bits >> at) & 1));
    const devices = subsets.flatMap((items) => [items, [...items, `{${app}1: {1: 0}}`]]);
    const triple = fc.array(fc.constantFrom(...pool), { minLength: 1, maxLength: 3 });
    const manifests = fc.sample(fc.array(triple, { minLength: 1, maxLength: 3 }), { seed, numRuns: 40 });
    same += await checkPairs(
      t,
      manifests,
      devices.map((items) => evidenceOf(measured(items))),
    );
  }
  t.ok(same >= 10, `${same} pairs are the same`);
});

/** Each of the triples is tried alone, as a manifest and as evidence. */
async function checkTriples(t, triples, inEvidence = triples) {
  const evidence = inEvidence.map((one) => evidenceOf(one));
  const tags = triples.map((one) => cbor(comidOf(one)));
  const all = [];
  for (const tag of tags) all.push(await verdicts(tag, evidence));
  t.ok(new Set(all).size > 1, "the evidence tells some apart");
  const missed = [];
  for (const [at, old] of tags.entries()) {
    for (let other = at + 1; other < tags.length; other++) {
      if (all[at] !== all[other] && (await diff(old, tags[other])).same)
        missed.push([triples[at], triples[other]]);
    }
  }
  t.strictSame(missed, []);
}

t.test("environments that diff takes for equal pass the same evidence", async (t) => {
  const uuid = `h'${"0a".repeat(16)}'`;
  const environments = [
    ...['1: "v"', '1: "V"', '1: "v", 2: "m"', '1: "v, model=m"', '1: "v", 3: 0', '1: "v", 4: 0'].map(
      (one) => `0: {${one}}`,
    ),
    ...[`37(${uuid})`, `560(${uuid})`, `560(${B})`, `600(${B})`].map((id) => `0: {0: ${id}}`),
    ...[`37(${uuid})`, `560(${uuid})`].flatMap((id) => [`1: ${id}`, `2: ${id}`]),
  ];
  await checkTriples(
    t,
    environments.map((one) => measured(`{1: {2: [${a}]}}`, `{${one}}`)),
  );
});

t.test("so do the keys of measurements", async (t) => {
  const keys = [
    "1",
    '"1"',
    "37(h'0a0a0a0a0a0a0a0a0a0a0a0a0a0a0a0a')",
    '"0a0a0a0a-0a0a-0a0a-0a0a-0a0a0a0a0a0a"',
    "111(h'2a03')",
    '"1.2.3"',
    '""',
  ];
  await checkTriples(
    t,
    ["", ...keys.map((key) => `0: ${key}, `)].map((key) => measured(`{${key}1: {2: [${a}]}}`)),
  );
});

t.test("so do triples of identity keys", async (t) => {
  const lists = [[[k1]], [[k2]], [[k1, k2]], [[k2, k1]], [[k1], [k2]], [[k1, k1]]];
  const under = (key) => lists.map((list) => `${key}: [${list.map((keys) => `[${ENV}, [${keys}]]`)}]`);
  // Concise evidence has identity triples under key 1, and a CoMID under key 2.
  await checkTriples(t, [...under(2), ...under(3)], under(1));
});

t.test("a conversion of a bit field shows which flags are no longer held", async (t) => {
  const { changes } = await diff(tagOf([["{1: {3: 10}}"]]), tagOf([["{1: {3: {1: false, 3: true}}}"]]));
  t.strictSame(
    changes.flatMap(({ fields }) => fields),
    [
      { field: "flags.is-configured", old: "true or absent" },
      { field: "flags.is-recovery", old: "false or absent" },
    ],
  );
});
