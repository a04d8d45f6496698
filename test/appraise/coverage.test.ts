import fc from "fast-check";
import t from "tap";
import {
  A,
  B,
  compare,
  corimOf,
  ENV,
  errorCodes,
  evidenceOf,
  LONG,
  measured,
  run,
} from "../support/appraisal.js";
import { workspace } from "../support/command.js";
import { cbor } from "../support/samples.js";

const said = ({ findings }, wanted) => findings.filter(({ code }) => code === wanted).map((f) => f.severity);
const bytes = (count) => `h'${"ab".repeat(count)}'`;
const triples = (...lists) => `0: [${lists.map((list) => `[${ENV}, [${list}]]`)}]`;

t.test("a match on a truncated or broken hash alone is a warning", async (t) => {
  const [short, sha1, full] = [`[6, ${bytes(4)}]`, `["SHA-1", ${bytes(20)}]`, `[1, ${A}]`];
  for (const [expected, actual, isWeak] of [
    [[full, short], [short], true],
    [[short], [full, short], true],
    [[full, short], [short, `[7, ${LONG}]`], true],
    [[sha1, short], [sha1, short], true],
    ...[`[2, ${bytes(16)}]`, `["md5", ${bytes(16)}]`, `[-14, ${bytes(20)}]`, `["sha1", ${A}]`].map((one) => [
      [one],
      [one],
      true,
    ]),
    [[full, short], [full, short], false],
    [[full], [full, sha1], false],
    [[`[9, ${bytes(28)}]`], [`[9, ${bytes(28)}]`], false],
  ]) {
    for (const value of [(list) => `{1: {2: [${list}]}}`, (list) => `{1: {14: {0: [${list}]}}}`]) {
      const result = await compare(value(expected), value(actual));
      t.strictSame([result.ok, said(result, "weak-match")], [true, isWeak ? ["warning"] : []], value(actual));
    }
  }
  const weak = `{0: "boot", 1: {1: 1, 2: [${short}]}}`;
  const strict = await compare(weak, weak, { strict: true });
  t.strictSame(errorCodes(strict), ["weak-match"]);
  t.strictSame(strict.environments[0].weak, ['digests of the measurement key "boot" (sha-256-32)']);
  t.ok((await compare('{0: "boot", 1: {1: 1}}', weak, { strict: true })).ok, "a hash that was not compared");

  for (const [hash, expected] of [
    [short, ["warning"]],
    [full, []],
  ]) {
    const files = `{17: {24: "a", 7: ${hash}}}`;
    const tag = cbor(`{0: "t", 1: "n", 2: {31: "e", 33: 1}, 6: ${files}, 12: 0, 13: "1"}`);
    const result = await run(evidenceOf(`4: [[${ENV}, [{0: "t", 1: ${files}}]]]`), tag);
    t.strictSame([result.ok, said(result, "weak-match")], [true, expected], "of a file");
  }
});

t.test("environments that the evidence lacks are listed, and fail it with complete", async (t) => {
  const layer = (number) => `{0: {1: "v", 3: ${number}}}`;
  const layers = (...numbers) => `0: [${numbers.map((number) => `[${layer(number)}, [{1: {1: 1}}]]`)}]`;
  const corim = corimOf(layers(0, 1, 1));
  const partial = await run(evidenceOf(layers(0)), corim, { strict: true });
  t.strictSame([partial.ok, said(partial, "not-seen")], [true, ["notice"]]);
  t.strictSame(
    partial.notSeen.map(({ environment, path }) => [environment, path]),
    [['vendor "v", layer 1', "tags[0].triples.reference-values[1]"]],
  );
  const complete = async (evidence, manifest = corim) =>
    errorCodes(await run(evidenceOf(evidence), manifest, { complete: true }));
  t.strictSame(await complete(layers(0)), ["not-seen"]);
  t.strictSame(await complete(layers(1, 0)), []);
  t.strictSame(await complete(layers(0), corimOf(measured("{1: {1: 1}}"))), [], "a wider environment");
  const keys = `2: [[${layer(1)}, [560(h'01')]]]`;
  t.strictSame(
    await complete(`${layers(0)}, ${keys.replace("2", "1")}`, corimOf(`${layers(0, 1)}, ${keys}`)),
    ["not-seen"],
    "keys are no measurements",
  );
  for (const other of [
    `${layers(0)}, 6: [[${layer(1)}, ["t"]]]`,
    layers(0, "1, 9: 1"),
    layers(0).replace(/]$/, ", 5]"),
  ]) {
    t.strictSame(await complete(layers(0), corimOf(other)), ["not-seen"], other);
  }

  const space = workspace(t, { evidence: evidenceOf(layers(0)), corim });
  t.match(space.corimkit("appraise evidence --corim corim --strict"), {
    status: 0,
    stdout: /^not-seen +vendor "v", layer 1$/m,
  });
  t.match(space.corimkit("appraise evidence --corim corim --complete"), {
    status: 1,
    stderr: /error\[not-seen]/,
  });
});

t.test("evidence triples of one environment are merged, unless they are different states", async (t) => {
  const m = (key, digest) => `{0: "${key}", 1: {2: [[1, ${digest}]]}}`;
  const [boot, app, otherBoot, otherApp] = [m("boot", A), m("app", A), m("boot", B), m("app", B)];
  const svn = '{0: "boot", 1: {1: 1}}';
  const named = (name, digest) => `{1: {2: [[1, ${digest}]], 11: "${name}"}}`;
  const by = (key, values) => `{0: 1, 1: {${values}}, 2: [560(h'${key}')]}`;
  for (const [why, expected, actual, statuses] of [
    ["two halves", [[boot, app]], [boot, app], ["match"]],
    ["a changed half", [[boot, app]], [boot, otherApp], ["mismatch"]],
    ["a repetition", [[boot, app]], [boot, app, [app, boot]], ["match"]],
    ["named components", [[named("a", A), named("b", B)]], [named("a", A), named("b", B)], ["match"]],
    [
      "one measurement in two",
      [`{1: {1: 1, 2: [[1, ${A}]]}}`],
      ["{1: {1: 1}}", `{1: {2: [[1, ${A}]]}}`],
      ["match"],
    ],
    ["two authorities", [by("01", '1: 1, 8: "s"')], [by("01", "1: 1"), by("02", '8: "s"')], ["mismatch"]],
    ["a bad state", [[boot, app]], [boot, app, otherBoot], ["match", "mismatch"]],
    ["a bad state beside a good part", [boot, app], [boot, app, otherBoot], ["match", "mismatch"]],
    ["a bad state of a good measurement", [boot, svn], [boot, svn, otherBoot], ["match", "mismatch"]],
    [
      "two good states",
      [
        [boot, app],
        [otherBoot, app],
      ],
      [boot, app, otherBoot],
      ["match", "match"],
    ],
    [
      "states are not mixed",
      [
        [boot, otherApp],
        [otherBoot, app],
      ],
      [
        [boot, app],
        [otherBoot, otherApp],
      ],
      ["mismatch", "mismatch"],
    ],
  ]) {
    const { environments } = await run(evidenceOf(triples(...actual)), corimOf(triples(...expected)));
    t.strictSame(
      environments.map(({ status }) => status),
      statuses,
      why,
    );
  }
  const { acs } = await run(evidenceOf(triples(boot, [app, boot])), corimOf(triples(boot)), { acs: true });
  t.strictSame(
    acs[0].measurements.map(({ key }) => key.value),
    ["boot", "app"],
    "duplicates are pruned",
  );

  const device = fc.tuple(...["a", "b", "c"].map((key) => fc.constantFrom(m(key, A), m(key, B))));
  const references = fc.array(
    device.chain((items) => fc.subarray(items, { minLength: 1 })),
    { minLength: 1, maxLength: 3 },
  );
  for (const [items, wanted] of fc.sample(fc.tuple(device, references), { seed: 2, numRuns: 30 })) {
    const corim = corimOf(triples(...wanted));
    const [whole, split] = [evidenceOf(triples(items)), evidenceOf(triples(...items))];
    t.strictSame((await run(split, corim)).environments, (await run(whole, corim)).environments);
  }
});
