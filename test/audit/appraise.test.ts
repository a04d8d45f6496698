import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { decode, diagnose, encode } from "cbor2";
import fc from "fast-check";
import t from "tap";
import { appraiseEvidence } from "../../src/audit/appraise/appraise.js";
import { convert, createComid, inspect } from "../../src/index.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1 } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, codesOf, comidTemplate, corimNotation, errorsOf, hex, text } from "../support/samples.js";

const vector = (name) => new Uint8Array(readFileSync(`${vectors}/${name}`));
const [A, B, LONG] = [`h'${abc}'`, `h'${"bb".repeat(32)}'`, `h'${"cc".repeat(48)}'`];
const ENV = '{0: {1: "v"}}';
const evidenceOf = (triples, more = "") => cbor(`571({0: {${triples}}${more}})`);
const comidOf = (triples) => `{1: {0: "x"}, 4: {${triples}}}`;
const corimOf = (triples, more = "") => cbor(corimNotation(more, comidOf(triples)));
const run = (evidence, corim, options = {}) =>
  appraiseEvidence(evidence, { corims: [corim].flat(), ...options });
const measured = (measurements, environment = ENV) => `0: [[${environment}, [${measurements}]]]`;
const compare = (expected, actual, options) =>
  run(evidenceOf(measured(actual)), corimOf(measured(expected)), options);
const errorCodes = ({ findings }) =>
  findings.filter(({ severity }) => severity === "error").map(({ code }) => code);
const differences = ({ environments }) =>
  environments.flatMap(({ nearest }) => nearest.flatMap((one) => one.differences));

t.test("each value is compared as the draft's rules say", async (t) => {
  const cases = [
    // The reference value, evidence that matches, and evidence that does not.
    [
      `2: [[1, ${A}]]`,
      [`2: [["sha-256", ${A}]]`, `2: [[7, ${LONG}], ["SHA256", ${A}]], 11: "n"`],
      [
        `2: [[1, ${B}]]`,
        `2: [[7, ${LONG}]]`,
        `2: [[10, ${A}]]`,
        '11: "n"',
        `2: [[1, ${A}], ["sha-256", ${A}]]`,
      ],
    ],
    [
      `2: [[1, ${A}], [7, ${LONG}]]`,
      [`2: [[1, ${A}]]`],
      [`2: [[1, ${A}], ["sha-384", h'${"00".repeat(48)}']]`, `2: [[-16, ${B}], [7, ${LONG}]]`],
    ],
    [
      `2: [[10, ${A}], [7, ${LONG}]]`,
      [`2: [["SHA3_256", ${A}]]`, `2: [["SHA2-384", ${LONG}]]`],
      [`2: [["SHA3_256", ${B}], [7, ${LONG}]]`, `2: [[10, ${A}], ["SHA2-384", h'${"00".repeat(48)}']]`],
    ],
    ...[
      "TPM_ALG_SHA384",
      "id-sha384",
      "2.16.840.1.101.3.4.2.2",
      "http://www.w3.org/2001/04/xmldsig-more#sha384",
    ].map((name) => [
      `2: [[1, ${A}], [7, ${LONG}]]`,
      [`2: [["${name}", ${LONG}]]`],
      [`2: [[1, ${A}], ["${name}", h'${"00".repeat(48)}']]`],
    ]),
    [`2: [[1, ${A}], [1, ${B}]]`, [], [`2: [[1, ${A}]]`]],
    [`2: [[1, ${A}], [7, ${A}]]`, [], [`2: [[1, ${A}]]`]],
    ["1: 552(3)", ["1: 3", "1: 552(3)"], ["1: 4", "1: 553(3)"]],
    ["1: 553(3)", ["1: 3", "1: 552(18446744073709551615)", "1: 553(3)"], ["1: 2", "1: 553(4)"]],
    ["1: 9007199254740993", ["1: 9007199254740993"], ["1: 9007199254740992"]],
    [
      "4: 560(h'1234')",
      ["4: 560(h'1234')"],
      ["4: 560(h'1235')", "4: 560(h'123400')", "4: 563([h'1234', h'ffff'])"],
    ],
    ["4: 563([h'1234', h'f00f'])", ["4: 560(h'1ff4')"], ["4: 560(h'2234')", "4: 560(h'12')"]],
    ["4: 560(h'1234'), 5: h'f00f'", ["4: 560(h'1ff4')"], ["4: 560(h'1235')"]],
    ["4: 563([h'1234', h'ff'])", [], ["4: 560(h'1234')"]],
    ["15: 564([1, 5])", ["15: 1", "15: 5", "15: 564([2, 5])"], ["15: 0", "15: 6", "15: 564([2, null])"]],
    ["15: 564([null, -1])", ["15: -9", "15: 564([null, -2])"], ["15: 0"]],
    ["15: 3", ["15: 3", "15: 564([3, 3])"], ["15: 4", "15: 564([3, 4])"]],
    [
      "3: {3: false}",
      ["3: {1: true, 3: false}", "3: {3: false, 99: true}"],
      ["3: {3: true}", "3: {1: true}"],
    ],
    ["3: {1: true, 3: false}", ["3: 4", "3: h'04'", "3: h''"], ["3: 12", "3: h'0200'"]],
    // RFC 8610 counts `.bits` from the lowest bit of the first byte.
    ["3: h'08'", ["3: {3: true}", "3: 8"], ["3: {3: false}", "3: {0: false, 3: true}"]],
    ["3: h'0008'", [], ["3: 0", "3: 8"]],
    ["3: h'18'", [], ["3: 8"]],
    ["13: [558({1: 1, -1: 6})]", ["13: [558({-1: 6, 1: 1})]"], ["13: [558({1: 1, -1: 7})]"]],
    ["3: 8", ["3: {3: true}", "3: {1: true, 3: true}"], ["3: {3: false}", "3: {1: false, 3: true}"]],
    ["3: 2", ["3: 2", "3: {1: false, 3: false}"], ["3: 10", "3: {1: false, 3: true}"]],
    [
      `14: {0: [[1, ${A}]]}`,
      [`14: {0: [[1, ${A}]], 1: [[1, ${B}]]}`],
      [`14: {0: [[1, ${B}]]}`, `14: {"0": [[1, ${A}]]}`],
    ],
    [
      "13: [560(h'01'), 560(h'02')]",
      ["13: [560(h'01'), 560(h'02'), 560(h'03')]"],
      ["13: [560(h'02'), 560(h'01')]", "13: [560(h'01')]", "13: [560(h'01'), 562(h'02')]"],
    ],
    ['0: {0: "1.0"}', ['0: {0: "1.0"}'], ['0: {0: "1.00"}', '0: {0: "1.0", 1: 1}']],
    ["7: h'00000000000000000000ffffc0000201'", ["7: h'c0000201'"], ["7: h'c0000202'"]],
    ['8: "s", 11: "n"', ['8: "s", 11: "n"'], ['8: "s"', '8: "t", 11: "n"']],
  ];
  for (const [expected, good, bad] of cases) {
    for (const actual of [...good, ...bad]) {
      const { ok } = await compare(`{1: {${expected}}}`, `{1: {${actual}}}`);
      t.equal(ok, good.includes(actual), `{${expected}} against {${actual}}`);
    }
  }
});

t.test("what is unknown, faulty or empty is never a match", async (t) => {
  const good = '{1: {11: "n"}}';
  for (const same of [
    '{1: {11: "n", 99: 1}}',
    '{1: {11: "n", -73: 1}}',
    "{1: {1: 999(1)}}",
    "{1: {3: {3: false, 99: true}}}",
    '{0: 999(1), 1: {11: "n"}}',
    '{1: {11: "n"}, 9: 1}',
    "{1: {13: [999(1)]}}",
  ]) {
    t.same(errorCodes(await compare(same, same)), ["no-match"], same);
  }
  const rich = `{1: {2: [[1, ${A}]], 3: {3: false}, 11: "n", 13: [560(h'01')], 14: {0: [[1, ${A}]]}}}`;
  for (const empty of [
    "",
    "{1: {}}",
    "{}",
    "1",
    "{1: {2: []}}",
    "{1: {3: {}}}",
    "{1: {13: []}}",
    "{1: {14: {}}}",
    "{1: {5: h'00'}}",
    "{1: {11: 1}}",
    '{1: {11: "n"}, 2: []}',
  ]) {
    t.same(errorCodes(await compare(empty, rich)), ["no-match"], `[${empty}]`);
  }
  for (const environment of ["{}", "{0: {}}", '{0: {1: "v"}, 9: 1}', '{0: {1: "v", 9: 1}}', "1"]) {
    t.notOk((await run(evidenceOf(measured(good)), corimOf(measured(good, environment)))).ok, environment);
  }
  const profile = '32("tag:example.com,2025:other")';
  t.notOk((await run(evidenceOf(measured(good)), corimOf(measured(good), `, 3: ${profile}`))).ok);
  t.notOk((await run(evidenceOf(measured(good), `, 2: ${profile}`), corimOf(measured(good)))).ok);
  t.notOk(
    (await run(evidenceOf(measured(good)), corimOf(`1: [[${ENV}, [${good}]]]`))).ok,
    "an endorsement alone",
  );
  for (const triples of ["", "0: []", measured(""), measured("{1: {}}")]) {
    t.same(
      await codesOf(run(evidenceOf(triples), corimOf(measured(good)))),
      ["empty"],
      `evidence {${triples}}`,
    );
  }
  t.same(errorCodes(await run(evidenceOf(`3: [[${ENV}, [${ENV}]]]`), corimOf(measured(good)))), [
    "not-appraised",
  ]);
});

t.test("environments, keys and authorities", async (t) => {
  const [one, two] = [`{0: 1, 1: {2: [[1, ${A}]]}}`, `{0: 2, 1: {2: [[1, ${B}]]}}`];
  const device = `{0: {1: "v", 2: "m"}, 1: 560(h'01')}`;
  t.ok(
    (await run(evidenceOf(measured(one, device)), corimOf(measured(one)))).ok,
    "further attributes are ignored",
  );
  t.match(differences(await run(evidenceOf(measured(one)), corimOf(measured(one, device)))), [
    { field: "environment model", expected: '"m"', actual: undefined },
    { field: "environment instance" },
  ]);
  t.notOk((await compare(`${one}, ${two}`, one)).ok, "every reference measurement must be met");
  t.notOk((await compare(one, one.replace("0: 1", '0: "1"'))).ok, "a number is not its text");
  t.notOk((await compare(one.replace("0: 1, ", ""), one)).ok, "no key is not any key");
  t.match(await compare(one, `${one}, ${two}`), {
    ok: true,
    environments: [{ notCompared: ["measurement key 2"] }],
  });
  t.notOk((await compare(one, `${one}, ${two}`, { strict: true })).ok);
  const both = evidenceOf(`0: [[${ENV}, [${one}]], [{0: {1: "w"}}, [${two}]]]`);
  t.match(await run(both, corimOf(measured(one))), {
    ok: false,
    environments: [{ status: "match" }, { status: "mismatch" }],
  });

  const unknown = (value) => `{0: {1: "v", 9: ${value}}}`;
  const twoDevices = evidenceOf(`${measured(one, unknown(1))}, 1: [[${unknown(2)}, [560(h'01')]]]`);
  t.notOk((await run(twoDevices, corimOf(measured(one)))).ok, "an unknown attribute tells them apart");
  const flags = (map) => `{0: 1, 1: {3: 8}}, {0: 2, 1: {3: ${map}}}`;
  t.ok((await compare(flags("{1: true}"), flags("{1: true, 3: true}"))).ok, "a map beside a bit field");

  const by = (keys) => `{1: {11: "n"}${keys && `, 2: [${keys}]`}}`;
  t.ok((await compare(by("560(h'01')"), by("560(h'02'), 560(h'01')"))).ok);
  t.notOk((await compare(by("560(h'01'), 560(h'02')"), by("560(h'01')"))).ok);
  t.notOk((await compare(by("560(h'01')"), by(""))).ok);
  t.ok((await compare(by("560(h'01')"), by(""), { authority: [{ type: "bytes", value: "AQ==" }] })).ok);
});

t.test("the match and the nearest triple are found among many", async (t) => {
  const many = (item) => Array.from({ length: 60 }, (_, index) => item(index)).join(", ");
  const part = (index, digest = index) =>
    `{1: {2: [[1, h'${digest.toString(16).padStart(64, "0")}']], 11: "part ${index}"}}`;
  const changed = (index) => part(index, index === 40 ? 999 : index);
  const triples = (item) => `0: [${many((index) => `[${ENV}, [${item(index)}]]`)}]`;
  const wanted = [
    {
      measurement: 'named "part 40"',
      field: "digests",
      expected: `sha-256 ${"28".padStart(64, "0")}`,
      actual: `sha-256 ${"3e7".padStart(64, "0")}`,
    },
  ];
  t.ok(
    (
      await compare(
        many(part),
        many((index) => part(59 - index)),
      )
    ).ok,
  );
  t.same(differences(await compare(many(part), many(changed))), wanted);
  t.ok((await run(evidenceOf(triples(part)), corimOf(triples(part)))).ok);
  t.same(differences(await run(evidenceOf(triples(changed)), corimOf(triples(part)))), wanted);
  const raw = (index) => `{1: {4: 560(h'ff${(index + 16).toString(16)}')}}`;
  t.ok(
    (await compare("{1: {4: 560(h'0020'), 5: h'00ff'}}", many(raw))).ok,
    "a mask is not looked up as a value",
  );
});

t.test("the indexes lose no match and add none", async (t) => {
  // Each value is its notation beside the set of states that it allows, so a match is a subset.
  const upTo = (count) => Array.from({ length: count }, (_, index) => index);
  const value = (notation, allows) => ({ notation, states: upTo(34).filter((state) => allows(state - 1)) });
  const small = fc.nat(31);
  const byte = (number) => `h'${number.toString(16).padStart(2, "0")}'`;
  const big = (number) => 2n ** 60n + BigInt(number) * 100n;
  const svn = small.map((n) => value(`1: ${big(n)}`, (state) => state === n));
  const minimum = small.map((n) => value(`1: 553(${big(n)})`, (state) => state >= n));
  const integer = small.map((n) => value(`15: ${n}`, (state) => state === n));
  const range = fc.tuple(fc.option(small), fc.option(fc.nat(5))).map(([min, width]) => {
    const max = width === null ? null : Math.min(31, (min ?? 9) + width);
    return value(`15: 564([${min}, ${max}])`, (state) => state >= (min ?? -1) && state <= (max ?? 32));
  });
  const under = (n, mask) => (state) => state >= 0 && state < 32 && ((state ^ n) & mask) === 0;
  const raw = small.map((n) => value(`4: 560(${byte(n)})`, under(n, 31)));
  const masked = fc.tuple(small, small, fc.boolean()).map(([n, mask, isOld]) => {
    const notation = isOld ? `4: 560(${byte(n)}), 5: ${byte(mask)}` : `4: 563([${byte(n)}, ${byte(mask)}])`;
    return value(notation, under(n, mask));
  });
  const flags = fc.tuple(small, fc.integer({ min: 1, max: 31 })).map(([n, mask]) => {
    const bits = upTo(5).filter((bit) => (mask >> bit) & 1);
    return value(`3: {${bits.map((bit) => `${bit}: ${Boolean((n >> bit) & 1)}`)}}`, under(n, mask));
  });
  const some = (...fields) =>
    fc.array(
      fc.tuple(...fields.map((field) => fc.option(field, { freq: 2 }))).filter((item) => item.some(Boolean)),
      { minLength: 60, maxLength: 90 },
    );
  const [expected, actual] = [
    some(fc.oneof(svn, minimum), fc.oneof(integer, range), fc.oneof(raw, masked), flags),
    some(svn, fc.oneof(integer, range), raw, flags),
  ];
  const meets = (wanted, found) =>
    wanted.every((field, at) => !field || found[at]?.states.every((state) => field.states.includes(state)));
  const item = (fields) => `{1: {${fields.flatMap((field) => field?.notation ?? [])}}}`;
  const apart = (items) => `0: [${items.map((fields) => `[${ENV}, [${item(fields)}]]`)}]`;
  for (const [wanted, found] of fc.sample(fc.tuple(expected, actual), { seed: 1, numRuns: 6 })) {
    const corim = corimOf(apart(wanted));
    const isWanted = found.map((fields) => wanted.some((condition) => meets(condition, fields)));
    const [together] = (await run(evidenceOf(measured(found.map(item))), corim)).environments;
    t.same(
      together.matched.map(({ path }) => Number(/(\d+)]$/.exec(path)[1])),
      upTo(wanted.length).filter((at) => found.some((fields) => meets(wanted[at], fields))),
    );
    t.equal(together.notCompared.length, isWanted.filter((is) => !is).length);
    const { environments } = await run(evidenceOf(apart(found)), corim);
    t.same(
      environments.map(({ status }) => status === "match"),
      isWanted,
    );
    const threes = upTo(20).map((at) => [at * 3, at * 3 + 3]);
    const grouped = threes.map((ends) => `[${ENV}, [${found.slice(...ends).map(item)}]]`);
    t.same(
      (await run(evidenceOf(`0: [${grouped}]`), corim)).environments.map(({ status }) => status === "match"),
      threes.map((ends) => isWanted.slice(...ends).includes(true)),
    );
  }
  const minimums = upTo(40).map((n) => [value(`1: 553(${n})`, () => true)]);
  t.ok((await run(evidenceOf(apart(minimums)), corimOf(apart(minimums)))).ok, "minimums on both sides");
  const pairs = (field) =>
    upTo(40).map((n) => `[${ENV}, [{1: {${field}: ${n}}}, {1: {${field}: ${n + 40}}}]]`);
  for (const [field, open, matching] of [
    [1, "553(77)", [37, 38, 39]],
    [15, "564([77, null])", [37, 38, 39]],
    [15, "564([null, 2])", [0, 1, 2]],
  ]) {
    const result = await run(
      evidenceOf(`0: [${pairs(field)}]`),
      corimOf(measured(`{1: {${field}: ${open}}}`)),
    );
    t.same(
      upTo(40).filter((at) => result.environments[at].status === "match"),
      matching,
      open,
    );
  }
  const high = evidenceOf(measured("{1: {1: 99}}"));
  const { environments, acs } = await run(high, [corimOf(apart(minimums)), corimOf(apart(minimums))], {
    acs: true,
  });
  t.same([environments[0].matched.length, acs.length], [17, 3], "each manifest still corroborates");
});

t.test("a failure shows the value that is nearest", async (t) => {
  const sides = (result) =>
    differences(result).map(({ field, expected, actual }) => [field, expected, actual]);
  const among = async (triples, actual) =>
    sides(
      await run(evidenceOf(measured(actual)), corimOf(`0: [${triples.map((one) => `[${ENV}, [${one}]]`)}]`)),
    );
  const svn = (value, key = "") => `{${key}1: {1: ${value}}}`;
  for (const unrelated of [svn(1, "0: 9, "), "{1: {}}", '{0: 1, 1: {11: "n"}}']) {
    t.same(await among([unrelated, svn(5, "0: 1, ")], svn(4, "0: 1, ")), [["svn", "5", "4"]], unrelated);
  }
  for (const length of [9, 60]) {
    const tens = Array.from({ length }, (_, index) => svn(index * 10));
    t.same(await among(tens, svn(68)), [["svn", "70", "68"]], `of ${length} triples`);
  }
  t.same(await among([[svn("553(1)"), svn("553(9)")]], [svn(5), svn(6)]), [["svn", "min-value 9", "6"]]);
  t.same(await among([svn(2)], ['{1: {11: "n"}}', svn(3)]), [["svn", "2", "3"]]);
  t.same(await among([svn(2, '0: "boot", ')], svn(2)), [["key", '"boot"', undefined]]);
  t.same(await among([svn(2)], svn(2, "0: 1, ")), [["key", undefined, "1"]]);

  const [apart, stated] = [
    corimOf(`0: [[${ENV}, [${svn(1, "0: 1, ")}]], [${ENV}, [${svn(5, "0: 2, ")}]]]`),
    evidenceOf(measured([svn(1, "0: 1, "), svn(4, "0: 2, ")])),
  ];
  const passed = await run(stated, apart);
  t.same([passed.ok, sides(passed)], [true, [["svn", "5", "4"]]], "also beside a match with another triple");
});

t.test("the expected value does not excuse another under the same key", async (t) => {
  const boot = (values) => `{0: "boot", 1: {${values}}}`;
  const good = boot(`2: [[1, ${A}]], 3: {3: false}, 14: {0: [[1, ${A}]]}`);
  for (const [twin, ok] of [
    [`2: [[1, ${B}]]`, false],
    ["3: {3: true}", false],
    [`14: {0: [[1, ${B}]]}`, false],
    [`2: [[1, ${A}]]`, true],
    [`2: [[7, ${LONG}]], 1: 1, 3: {1: true}, 14: {1: [[1, ${B}]]}`, true],
    [`2: [[1, ${B}]], 11: "another"`, true],
  ]) {
    t.equal((await compare(good, [boot(twin), good])).ok, ok, twin);
  }
  const parts = [`2: [[1, ${A}]]`, "1: 1"].map((values) => `[${ENV}, [${boot(values)}]]`);
  const twice = evidenceOf(measured([boot(`1: 1, 2: [[1, ${A}]]`), boot(`2: [[1, ${B}]]`)]));
  for (const order of [parts, parts.toReversed()]) {
    t.notOk((await run(twice, corimOf(`0: [${order}]`))).ok, "whichever triple has the value");
  }
});

t.test("concise evidence passes in every generation, with and without keys", async (t) => {
  const values = [
    `2: [[1, ${A}]], 1: 553(2)`,
    "3: {3: false}",
    "4: 560(h'12'), 5: h'f0'",
    '0: {0: "1", 1: 1}',
  ];
  const flags = (debug) => `3: {0: true, 1: true, 2: false, 3: ${debug}}`;
  const stated = [`2: [[1, ${A}]], 1: 3`, flags(false), "4: 560(h'1f')", values[3]];
  for (const key of [() => "", (index) => `0: ${index}, `]) {
    const all = (list) => measured(list.map((item, index) => `{${key(index)}1: {${item}}}`));
    for (const target of ["ietf", "veraison-2608", "veraison-2511", "cocli-1.0"]) {
      const { bytes } = await convert(corimOf(all(values)), { to: "cbor", target });
      t.ok((await run(evidenceOf(all(stated)), bytes)).ok, target);
      t.notOk((await run(evidenceOf(all(stated.with(1, flags(true)))), bytes)).ok, target);
    }
  }
});

t.test("endorsements rest on each other in any order, and a series adds its first match", async (t) => {
  const [state, named] = ["{0: 1, 1: {1: 5}}", (name) => `{0: 2, 1: {11: "${name}"}}`];
  const when = (condition, addition) => `[[[${ENV}, [${condition}]]], [[${ENV}, [${addition}]]]]`;
  const series = (...entries) => `[[${ENV}, []], [${entries.map(([a, b]) => `[[${a}], [${b}]]`)}]]`;
  const serial = (value) => `{0: 3, 1: {8: "${value}"}}`;
  const added = async (triples, options) => {
    const corims = [{ manifest: corimOf(`${measured(state)}, ${triples}`), ...options }];
    const { endorsements } = await appraiseEvidence(evidenceOf(measured(state)), { corims });
    return endorsements.flatMap(({ values }) => values.map(({ value }) => JSON.parse(value)));
  };
  t.same(await added(`1: [[${ENV}, [${named("a")}]], [{0: {1: "w"}}, [${named("b")}]]]`), ["a"]);
  t.same(
    await added(
      `10: [${when(named("a"), named("b"))}, ${when(state, named("a"))}, ${when(named("z"), named("c"))}]`,
    ),
    ["b", "a"],
  );
  const bySvn = series(...[6, 5, 4].map((svn) => [`{0: 1, 1: {1: 553(${svn})}}`, named(`svn ${svn}`)]));
  t.same(await added(`8: [${bySvn}]`), ["svn 5"]);
  const dependent = series([named("svn 5"), serial("precise")], [state, serial("fallback")]);
  t.same(await added(`8: [${dependent}, ${bySvn}]`), ["precise", "svn 5"]);
  const never = when(named("z"), "{0: 1, 1: {1: 9}}");
  t.same(
    await added(`8: [${dependent}, ${bySvn}], 10: [${never}]`),
    ["precise", "svn 5"],
    "one that never applies",
  );
  const vouched = `8: [[[${ENV}, [], [560(h'01')]], [[[${state}], [${named("a")}]]]]]`;
  t.same(await added(vouched), []);
  t.same(await added(vouched, { authority: [{ type: "bytes", value: "AQ==" }] }), ["a"]);
});

t.test("the draft's worked example", needs(vectors), async (t) => {
  const read = (name) => decode(vector(`ietf/appraisal/intrep-${name}.cbor`));
  const measurements = (ect) =>
    ect["element-list"].map(
      (item) =>
        new Map([
          [0, item["element-id"]],
          [1, item["element-claims"]],
        ]),
    );
  const { addition } = read("rel-ae-psa");
  const evidence = evidenceOf(
    `0: [[${notation(addition.environment)}, ${notation(measurements(addition))}]]`,
    ', 2: 32("tag:arm.com,2025:psa#1.0.0")',
  );
  const corim = (name, ect) => ({
    manifest: cbor(
      `501({0: "${name}", 1: [506(h'${hex(vector(`ietf/examples/comid-psa-${name}.cbor`))}')], 3: 32("tag:arm.com,2025:psa#1.0.0")})`,
    ),
    authority: ect.authority.map((key) => ({
      type: "cert-thumbprint",
      value: [key.contents[0], hex(key.contents[1])],
    })),
  });
  const manufacturer = corim("refval", read("rel-rv-psa-1").addition);
  const certifier = corim("endval", read("rel-ev-psa").addition[0]);
  const authority = [{ type: "pkix-base64-key", value: addition.authority[0].contents }];

  /** An ECT of the result, built into CBOR again and laid out as the draft has it. */
  async function ectOf({ cmtype, environment, measurements, authority, profile }) {
    const template = comidTemplate(undefined, environment);
    template.triples["reference-values"][0].measurements = measurements.map((item) => ({
      ...item,
      "authorized-by": authority,
    }));
    const [[built, items]] = decode(new Uint8Array((await createComid(text(template))).bytes))
      .get(4)
      .get(0);
    return {
      environment: built,
      "element-list": items.map((item) => ({ "element-id": item.get(0), "element-claims": item.get(1) })),
      authority: items[0].get(2),
      cmtype: ["reference-values", "endorsements", "evidence"].indexOf(cmtype),
      profile: decode(cbor(`32("${profile}")`)),
    };
  }
  for (const [corims, name] of [
    [[manufacturer], "acs-psa-1"],
    [[certifier, manufacturer], "acs-psa-2"],
  ]) {
    const { ok, acs, environments } = await appraiseEvidence(evidence, { corims, authority, acs: true });
    t.ok(ok);
    t.same(
      environments[0].matched.map(({ path }) => path),
      ["tags[0].triples.reference-values[0]"],
    );
    t.equal(notation(await Promise.all(acs.map(ectOf))), notation(read(name)), name);
  }
});

const notation = (value) => diagnose(encode(value));

t.test(
  "Veraison's token passes as it did there, in every generation and both years",
  needs(vectors),
  async (t) => {
    const [token, corim] = [vector("evidence/psa-token.cbor"), vector("provisioning/bodies/psa.cbor")];
    t.equal(
      JSON.parse(readFileSync(`${vectors}/evidence/psa-token.verdict.json`))["ear.status"],
      "affirming",
    );
    t.match(await run(token, corim), { ok: true, evidence: { signature: "verified", lifecycle: "secured" } });
    for (const target of ["ietf", "veraison-2608", "veraison-2511", "cocli-1.0"]) {
      for (const profile of ["http://arm.com/psa/iot/1", "tag:arm.com,2025:psa#1.0.0"]) {
        const { bytes } = await convert(corim, { to: "cbor", target, profile });
        t.ok((await run(token, bytes)).ok, `${target}, ${profile}`);
      }
    }
    const otherSigner = differences(await run(token, vector("provisioning/bodies/psa-ietf.cbor")));
    t.same(
      otherSigner.map(({ field }) => field),
      ["cryptokeys", "cryptokeys", "cryptokeys"],
    );
    const forged = Buffer.from(token);
    forged[forged.length - 1] ^= 1;
    t.match(await run(forged, corim), {
      ok: false,
      evidence: { signature: "invalid" },
      environments: [{ status: "not-appraised" }],
    });
    t.match(await inspect(token), { kind: "psa-token" });
  },
);

t.test("a verified certificate is the authority of its manifest", needs(vectors), async (t) => {
  const [token, signed] = [vector("evidence/psa-token.cbor"), vector("provisioning/bodies/psa-signed.cbor")];
  const root = vector("provisioning/bodies/root.crt");
  const [leaf] = [decode(decode(signed).contents[0]).get(33)].flat();
  const certificate = new X509Certificate(leaf);
  const thumbprint = Buffer.from(certificate.fingerprint256.replaceAll(":", ""), "hex").toString("base64url");
  const at = new Date(certificate.validFrom);
  const { acs } = await run(token, signed, { trustAnchors: [root], at, acs: true });
  t.same(acs[1].authority[0], { type: "cert-thumbprint", value: ["sha-256", thumbprint] });
  t.same(
    (await run(token, signed, { at, acs: true })).acs[1].authority,
    [],
    "one that is only claimed is none",
  );
});

t.test("of a set of keys, only the one that signed is the authority", async (t) => {
  const [other, signer] = [keyPair(), keyPair()];
  const state = measured("{1: {1: 1}}");
  const signed = sign1(signer.privateKey, { payload: corimOf(state) });
  const { acs } = await run(evidenceOf(state), signed, {
    key: text({ keys: [other.jwk, signer.jwk] }),
    acs: true,
  });
  const value = signer.publicKey.export({ type: "spki", format: "pem" });
  t.same(
    acs[1].authority.map((key) => key.value.trim()),
    [value.trim()],
  );
});

t.test("a PSA token goes through its profile", async (t) => {
  const { privateKey, publicKey } = keyPair();
  const pem = JSON.stringify(publicKey.export({ type: "spki", format: "pem" }));
  const instance = `h'01${abc}'`;
  const component = (label, more = "") => `{1: "${label}", 2: ${A}, 4: "1", 5: ${B}${more}}`;
  const token = ({
    components = component("BL"),
    lifecycle = 0x3000,
    profile = "tag:psacertified.org,2023:psa#tfm",
    key = privateKey,
  } = {}) =>
    sign1(key, {
      header: "1: -7",
      payload: `{10: ${A}, 256: ${instance}, 265: "${profile}", 2394: 1, 2395: ${lifecycle}, 2396: ${A}, 2399: [${components}]}`,
    });
  const old = (label) => `{0: 601({1: "${label}", 4: "1", 5: ${B}}), 1: {2: [[1, ${A}]]}}`;
  const current = (label) =>
    `{0: "psa.software-component", 1: {0: {0: "1"}, 2: [["sha-256", ${A}]], 11: "${label}", 13: [560(${B})]}}`;
  const corim = (tag, triples, { device = `, 1: 550(${instance})`, group = "", more } = {}) => {
    const kind = `0: {0: ${tag}(${A}), 1: "v", 2: "m"}`;
    return corimOf(
      `0: [${triples.map((items) => `[{${kind}${group}}, [${items}]]`)}], 3: [[{${kind}${device}}, [554(${pem})]]]`,
      more,
    );
  };
  const two = token({ components: [component("BL"), component("PRoT")] });
  for (const [tag, reference] of [
    [600, old],
    [560, current],
  ]) {
    const boot = corim(tag, [reference("BL")]);
    t.ok((await run(token(), boot)).ok);
    for (const components of [
      component("XX"),
      component("BL").replace('"1"', '"2"'),
      component("BL").replace(B, A),
      component("BL").replace(A, B),
      component("BL", ', 6: "sha3-256"'),
    ]) {
      t.same(errorCodes(await run(token({ components }), boot)), ["no-match"], components);
    }
    const twice = await run(token({ components: [component("BL"), component("BL").replace(A, B)] }), boot);
    t.match([twice.ok, differences(twice)], [false, [{ field: "digests", expected: `sha-256 ${abc}` }]]);
    t.match(await run(two, boot), { ok: false, environments: [{ notCompared: [/name "PRoT"/] }] });
    t.ok((await run(two, corim(tag, [reference("BL"), reference("PRoT")]))).ok, "a triple for each");
    t.notOk(
      (await run(token(), corim(tag, [[reference("BL"), reference("PRoT")]]))).ok,
      "a component is missing",
    );
    for (const [otherTag, form] of [
      [600, old],
      [560, current],
    ]) {
      t.ok(
        (await run(evidenceOf(measured(form("BL"), `{0: {0: ${otherTag}(${A}), 1: "v", 2: "m"}}`)), boot)).ok,
      );
    }
  }
  const boot = corim(560, [current("BL")]);
  const legacy = `{-75001: 1, -75002: 12288, -75003: ${A}, -75006: [${component("BL", ', 6: "SHA256"')}], -75008: ${A}, -75009: ${instance}}`;
  t.ok((await run(sign1(privateKey, { header: "1: -7", payload: legacy }), boot)).ok);
  t.notOk(
    (await run(token(), corim(560, ['{0: "psa.software-component", 1: {11: "BL"}}']))).ok,
    "a label alone",
  );
  const forGroup = corim(560, [current("BL")], { group: ", 2: 560(h'01')" });
  t.match(differences(await run(token(), forGroup)), [{ field: "environment group" }]);
  const claims = decode(new Uint8Array(token())).contents[2];
  const unprotected = sign1(privateKey, { header: "", unprotected: "1: -7", payload: claims });
  t.match(await run(unprotected, boot), { ok: false, evidence: { signature: "invalid" } });
  t.notOk((await run(token({ profile: "http://arm.com/CCA-SSD/1.0.0" }), boot)).ok);
  t.match(await run(token({ key: keyPair().privateKey }), boot), {
    ok: false,
    evidence: { signature: "invalid" },
  });
  for (const options of [
    { device: "" },
    { device: `, 1: 550(h'02${abc}')` },
    { more: ', 3: 32("tag:example.com,2025:x")' },
    { more: ', 3: 32("http://arm.com/cca/ssd/1")' },
  ]) {
    t.match(await run(token(), corim(560, [current("BL")], options)), {
      ok: false,
      evidence: { signature: "no-key" },
    });
  }
  for (const [lifecycle, ok, state] of [
    [0x30ff, true, "secured"],
    [0x4000, true, "non-psa-rot-debug"],
    [0x5000, false, "recoverable-psa-rot-debug"],
    [0x3100, false, "invalid"],
  ]) {
    t.match(await run(token({ lifecycle }), boot), { ok, evidence: { lifecycle: state } });
  }
});

t.test("Veraison's concise evidence: measurements, keys and software", needs(vectors), async (t) => {
  const [[[environment, [item]]], [[device, keys]], [[host, [software]]]] = [
    ["evidence", 0],
    ["identity", 1],
    ["coswid", 4],
  ].map(([name, key]) =>
    decode(vector(`evidence/ce-${name}.cbor`))
      .contents.get(0)
      .get(key),
  );
  const [values, identity, files] = ["evidence", "identity", "coswid"].map((name) =>
    vector(`evidence/ce-${name}.cbor`),
  );
  const reference = corimOf(measured(notation(item), notation(environment)));
  t.ok((await run(values, reference)).ok);
  for (const evidence of [identity, files])
    t.match(await run(evidence, reference), { ok: false, environments: [{ status: "not-appraised" }] });

  const listed = (index, list) => corimOf(`${index}: [[${notation(device)}, ${notation(list)}]]`);
  t.ok((await run(identity, listed(2, keys))).ok);
  t.match(await run(identity, listed(2, keys.slice(1))), {
    ok: false,
    environments: [{ status: "mismatch" }],
  });
  t.notOk((await run(identity, listed(3, keys))).ok, "an attestation key is no identity key");

  const payload = notation(software.get(1));
  const tag = (content, id = software.get(0)) =>
    cbor(`{0: "${id}", 1: "n", 2: {31: "e", 33: 1}, 6: ${content}, 12: 0, 13: "1"}`);
  t.ok((await run(files, tag(payload))).ok);
  t.match(differences(await run(files, tag(payload.replace(/h'[\da-f]{64}'/i, A)))), [
    { measurement: "rrdetector/rrdetector.exe", field: "hash", expected: `sha-256 ${abc}` },
  ]);
  for (const other of [
    payload.replace("532712", "1"),
    payload.replace(".exe", ".dll"),
    payload.replace(/, 7: \[.*?\]/, ""),
  ]) {
    t.notOk((await run(files, tag(other))).ok, other);
  }
  const unnamed = evidenceOf(`4: [[${notation(host)}, [{1: ${payload}}]]]`);
  const link = corimOf(`6: [[${notation(host)}, ["linked"]]]`);
  t.ok((await run(unnamed, [link, tag(payload, "linked")])).ok);
  t.notOk((await run(unnamed, tag(payload, "linked"))).ok);
  t.notOk((await run(files, [link, tag(payload)])).ok, "a tag other than the linked one");
});

t.test("SWID XML is a reference, and one path on two drives is two files", async (t) => {
  const other = "bb".repeat(32);
  const tag = (...files) =>
    text(
      `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" xmlns:s="http://www.w3.org/2001/04/xmlenc#sha256" name="n" tagId="t"><Entity name="e" role="tagCreator"/><Payload>${files.map(([root, hash]) => `<File root="${root}" name="f" s:hash="${hash}"/>`).join("")}</Payload></SoftwareIdentity>`,
    );
  const found = (...files) =>
    evidenceOf(
      `4: [[${ENV}, [{0: "t", 1: {17: [${files.map(([root, hash]) => `{7: [1, h'${hash}'], 24: "f", 25: "${root}"}`)}, {24: "g"}]}}]]]`,
    );
  const [c, d] = [
    ["C:", abc],
    ["D:", other],
  ];
  t.match(await run(found(["c:", abc]), tag(c)), { ok: true, notChecked: { 3: /only files/ } });
  t.ok((await run(found(["/", abc]), tag(c))).ok);
  t.ok((await run(found(d, c), tag(c, d))).ok);
  t.notOk((await run(found(["C:", other], ["D:", abc]), tag(c, d))).ok);
  t.match(differences(await run(found(["D:", abc]), tag(c))), [
    { field: "root", expected: "C:/", actual: "D:/" },
  ]);
  t.same((await run(found(c, d), tag(c))).environments[0].notCompared, ['file "f"', 'file "g"']);
});

t.test("it says when a tag is replaced, or rests on another manifest", async (t) => {
  const [state, later] = [measured('{1: {11: "n"}}'), measured('{1: {11: "m"}}')];
  const old = cbor(comidOf(state));
  for (const [head, codes] of [
    ['1: {0: "x", 1: 2}', ["duplicate-tag"]],
    ['1: {0: "y"}, 3: [{0: "x", 1: 1}]', ["duplicate-tag"]],
    ['1: {0: "y", 1: 2}, 3: [{0: "x", 1: 0}]', []],
  ]) {
    const corims = [old, cbor(`{${head}, 4: {${later}}}`)];
    t.same(errorCodes(await run(evidenceOf(state), corims, { strict: true })), codes, head);
  }
  const { notChecked } = await run(
    evidenceOf(state),
    corimOf(state, ', 2: [{0: 32("https://example.com/r")}]'),
  );
  t.match(notChecked.at(-1), /dependent RIMs/);
});

t.test("a slip in diagnostic notation is shown at its place", async (t) => {
  const corim = corimOf(measured('{1: {11: "n"}}'));
  t.match(await errorsOf(run(text("571({0: {0: [\n1 ! 2]}})"), corim)), [
    { code: "syntax", line: 2, column: 3 },
  ]);
  t.same(await codesOf(run(text(`571({0: "${"x".repeat(2 ** 20)}"})`), corim)), ["limit-size"]);
});

t.test("dates count with and without trust, and a manifest that fails is not used", async (t) => {
  const state = '{1: {11: "n"}}';
  const { privateKey, jwk, publicKey } = keyPair();
  const pem = JSON.stringify(publicKey.export({ type: "spki", format: "pem" }));
  const vouched = `10: [[[[${ENV}, [{1: {11: "n"}, 2: [554(${pem})]}]]], [[${ENV}, [{1: {8: "s"}}]]]]]`;
  const corim = corimOf(`${measured(state)}, ${vouched}`, ", 4: {0: 1(1000), 1: 1(2000)}");
  const [evidence, signed, at] = [
    evidenceOf(measured(state)),
    sign1(privateKey, { payload: corim }),
    new Date(1500_000),
  ];
  for (const [manifest, trust] of [
    [corim, {}],
    [signed, {}],
    [signed, { key: text(jwk) }],
  ]) {
    t.same(await codesOf(run(evidence, manifest, trust)), ["expired"]);
    t.same(await codesOf(run(evidence, manifest, { ...trust, at: new Date(0), allowExpired: true })), [
      "not-yet-valid",
    ]);
    t.ok((await run(evidence, manifest, { ...trust, allowExpired: true })).ok);
    const { ok, manifests, endorsements } = await run(evidence, manifest, { ...trust, at });
    t.same(
      [ok, manifests[0].signature === "verified", endorsements.length],
      trust.key ? [true, true, 1] : [true, false, 0],
    );
  }
  t.same(await codesOf(run(evidence, signed, { at, key: text(keyPair().jwk) })), ["signature-invalid"]);
  t.same(await codesOf(run(evidence, [signed, corim], { at, key: text(jwk) })), ["wrong-kind"]);
});

t.test("evidence of an unknown kind is named as such", async (t) => {
  const corim = corimOf(measured('{1: {11: "n"}}'));
  for (const [evidence, name] of [
    [corim, "an unsigned CoRIM"],
    [cbor("399({})"), "an Arm CCA token"],
    [cbor("17([h'', {}, h'', h''])"), "COSE_Mac0"],
    [cbor("18([h'', {}, <<{1: 2}>>, h''])"), "a COSE message with other content"],
    [cbor(`{2396: ${A}}`), "without its signature"],
    [cbor("[1, 2]"), "CBOR of an unknown kind"],
    [text({ a: 1 }), "JSON"],
    [Buffer.alloc(0), "empty"],
  ]) {
    t.match(await errorsOf(run(evidence, corim)), [
      { code: "wrong-kind", message: new RegExp(`evidence of an unknown kind: .*${name}`) },
    ]);
  }
});

t.test("the command", async (t) => {
  const digest = (value) => measured(`{1: {2: [[1, ${value}]]}}`);
  const { corimkit } = workspace(t, {
    good: evidenceOf(digest(A)).toString("base64"),
    bad: evidenceOf(digest(B)),
    corim: corimOf(digest(A), ", 4: {1: 1(1000000000)}"),
    other: corimOf(measured('{1: {11: "n"}}', '{0: {1: "w"}}')),
  });
  const passed = corimkit("appraise good --corim other corim --at 2001-01-01 --json");
  t.equal(passed.status, 0);
  t.match(JSON.parse(passed.stdout), {
    ok: true,
    manifests: [{ signature: "none" }, { signature: "none" }],
    notChecked: [/freshness.*does not replace a verifier/],
  });
  const failed = corimkit("appraise bad --corim corim --allow-expired");
  t.equal(failed.status, 1);
  t.match(
    failed.stdout,
    new RegExp(
      `expected sha-256 ${abc}\n +actual +sha-256 ${"bb".repeat(32)}\n.*not verified.*freshness`,
      "s",
    ),
  );
});
