import fc from "fast-check";
import t from "tap";
import { compare, corimOf, differences, ENV, evidenceOf, measured, run } from "../support/appraisal.js";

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
  t.strictSame(differences(await compare(many(part), many(changed))), wanted);
  t.ok((await run(evidenceOf(triples(part)), corimOf(triples(part)))).ok);
  t.strictSame(differences(await run(evidenceOf(triples(changed)), corimOf(triples(part)))), wanted);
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
  const apart = (items, environment = () => ENV) =>
    `0: [${items.map((fields, at) => `[${environment(at)}, [${item(fields)}]]`)}]`;
  // Evidence triples of one environment would be merged.
  const device = (at) => `{0: {1: "v", 4: ${at}}}`;
  for (const [wanted, found] of fc.sample(fc.tuple(expected, actual), { seed: 1, numRuns: 6 })) {
    const corim = corimOf(apart(wanted));
    const isWanted = found.map((fields) => wanted.some((condition) => meets(condition, fields)));
    const [together] = (await run(evidenceOf(measured(found.map(item))), corim)).environments;
    t.strictSame(
      together.matched.map(({ path }) => Number(/(\d+)]$/.exec(path)[1])),
      upTo(wanted.length).filter((at) => found.some((fields) => meets(wanted[at], fields))),
    );
    t.equal(together.notCompared.length, isWanted.filter((is) => !is).length);
    const { environments } = await run(evidenceOf(apart(found, device)), corim);
    t.strictSame(
      environments.map(({ status }) => status === "match"),
      isWanted,
    );
    const threes = upTo(20).map((at) => [at * 3, at * 3 + 3]);
    const grouped = threes.map((ends) => `[${device(ends[0])}, [${found.slice(...ends).map(item)}]]`);
    t.strictSame(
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
    t.strictSame(
      upTo(40).filter((at) => result.environments[at].status === "match"),
      matching,
      open,
    );
  }
  const high = evidenceOf(measured("{1: {1: 99}}"));
  const { environments, acs } = await run(high, [corimOf(apart(minimums)), corimOf(apart(minimums))], {
    acs: true,
  });
  t.strictSame([environments[0].matched.length, acs.length], [17, 3], "each manifest still corroborates");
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
    t.strictSame(
      await among([unrelated, svn(5, "0: 1, ")], svn(4, "0: 1, ")),
      [["svn", "5", "4"]],
      unrelated,
    );
  }
  for (const length of [9, 60]) {
    const tens = Array.from({ length }, (_, index) => svn(index * 10));
    t.strictSame(await among(tens, svn(68)), [["svn", "70", "68"]], `of ${length} triples`);
  }
  t.strictSame(await among([[svn("553(1)"), svn("553(9)")]], [svn(5), svn(6)]), [
    ["svn", "min-value 9", "6"],
  ]);
  t.strictSame(await among([svn(2)], ['{1: {11: "n"}}', svn(3)]), [["svn", "2", "3"]]);
  t.strictSame(await among([svn(2, '0: "boot", ')], svn(2)), [["key", '"boot"', undefined]]);
  t.strictSame(await among([svn(2)], svn(2, "0: 1, ")), [["key", undefined, "1"]]);

  const [apart, stated] = [
    corimOf(`0: [[${ENV}, [${svn(1, "0: 1, ")}]], [${ENV}, [${svn(5, "0: 2, ")}]]]`),
    evidenceOf(measured([svn(1, "0: 1, "), svn(4, "0: 2, ")])),
  ];
  const passed = await run(stated, apart);
  t.strictSame(
    [passed.ok, sides(passed)],
    [true, [["svn", "5", "4"]]],
    "also beside a match with another triple",
  );
});
