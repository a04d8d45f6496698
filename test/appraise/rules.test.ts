import t from "tap";
import { convert } from "../../src/index.js";
import {
  A,
  B,
  compare,
  corimOf,
  differences,
  ENV,
  errorCodes,
  evidenceOf,
  LONG,
  measured,
  run,
} from "../support/appraisal.js";
import { codesOf } from "../support/samples.js";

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
    '{1: {11: "n", -173: 1}}',
    "{1: {1: 999(1)}}",
    "{1: {3: {3: false, 99: true}}}",
    '{0: 999(1), 1: {11: "n"}}',
    '{1: {11: "n"}, 9: 1}',
    "{1: {13: [999(1)]}}",
  ]) {
    t.strictSame(errorCodes(await compare(same, same)), ["no-match"], same);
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
    t.strictSame(errorCodes(await compare(empty, rich)), ["no-match"], `[${empty}]`);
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
    t.strictSame(
      await codesOf(run(evidenceOf(triples), corimOf(measured(good)))),
      ["empty"],
      `evidence {${triples}}`,
    );
  }
  t.strictSame(errorCodes(await run(evidenceOf(`3: [[${ENV}, [${ENV}]]]`), corimOf(measured(good)))), [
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
