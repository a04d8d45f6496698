import t from "tap";
import { inspect, validateComid } from "../../src/index.js";
import {
  A,
  B,
  comidOf,
  compare,
  corimOf,
  differences,
  ENV,
  errorCodes,
  evidenceOf,
  measured,
  run,
  vector,
} from "../support/appraisal.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor } from "../support/samples.js";

const PROFILE = '32("https://example.com/unknown")';
const digest = (value) => measured(`{1: {2: [[1, ${value}]]}}`);
const outcome = (result) => [result.environments.map(({ status }) => status), errorCodes(result)];

t.test("an unknown profile cannot be judged, unless the draft's rules are asked for", async (t) => {
  const [same, other] = [A, B].map((value) => corimOf(digest(value), `, 3: ${PROFILE}`));
  const evidence = evidenceOf(digest(A));
  const unjudged = [["cannot-judge"], ["cannot-judge"]];
  t.strictSame(outcome(await run(evidence, same)), unjudged);
  t.strictSame(outcome(await run(evidence, other)), unjudged);
  t.strictSame(outcome(await run(evidence, [other, corimOf(digest(A))])), [["match"], []]);
  t.strictSame(outcome(await run(evidence, other, { baseRules: true })), [["mismatch"], ["no-match"]]);
  const passed = await run(evidence, same, { baseRules: true, strict: true });
  t.strictSame(outcome(passed), [["match"], []]);
  t.match(passed.notChecked.at(-1), /rules of the profile "https:\/\/example.com\/unknown"/);

  const profiled = evidenceOf(digest(A), `, 2: ${PROFILE}`);
  t.strictSame(outcome(await run(profiled, corimOf(digest(A)))), unjudged);
  t.strictSame(outcome(await run(profiled, corimOf(digest(A)), { baseRules: true })), [["match"], []]);
});

t.test("each register that differs is named, with both values", async (t) => {
  const registers = (...values) => `{1: {14: {${values.map((value, id) => `${id}: [[1, ${value}]]`)}}}}`;
  t.strictSame(
    differences(await compare(registers(A, A, A), registers(A, B))).map(({ component, expected, actual }) => [
      component,
      expected,
      actual,
    ]),
    [
      ["register 1", `sha-256 ${abc}`, `sha-256 ${"bb".repeat(32)}`],
      ["register 2", `sha-256 ${abc}`, undefined],
    ],
  );
});

t.test("evidence without a signature cannot satisfy a key or a nonce", needs(vectors), async (t) => {
  const [evidence, corim] = [evidenceOf(digest(A)), corimOf(digest(A))];
  t.strictSame(
    errorCodes(await run(evidence, corim, { attesterKey: vector("hardware/cca/cpak-pub.json") }))[0],
    "not-authentic",
  );
  t.strictSame(errorCodes(await run(evidence, corim, { nonce: "00" }))[0], "nonce-mismatch");
});

t.test("a lone tag is checked against a profile", async (t) => {
  const profile = "tag:arm.com,2025:psa#1.0.0";
  const tag = cbor(comidOf(`0: [[${ENV}, [{1: {2: [[1, ${A}]]}}]]]`));
  await t.resolves(validateComid(tag));
  await t.rejects(validateComid(tag, { profile }), { code: "profile" });
  await t.rejects(validateComid(tag, { profile: profile.replace("psa", "pas") }), {
    code: "profile-unknown",
    message: /did you mean/,
  });
  const component = `{0: "psa.software-component", 1: {2: [["sha-256", ${A}]], 13: [560(${B})]}}`;
  const { findings } = await validateComid(cbor(comidOf(`0: [[{0: {0: 560(${A})}}, [${component}]]]`)), {
    profile,
  });
  t.strictSame(findings, []);
});

t.test("Nitro documents and CoSERV results are named", needs(vectors), async (t) => {
  const nitro = vector("hardware/nitro/nitro_attestation.bin");
  for (const [bytes, kind] of [
    [nitro, "nitro"],
    [nitro.subarray(4), "nitro"],
    [Buffer.from(Buffer.from(nitro.subarray(4)).toString("base64")), "nitro"],
    [vector("coserv/rv-results.cbor"), "coserv"],
    [vector("coserv/rv-class-simple-results.cbor"), "coserv"],
  ]) {
    const inspection = await inspect(bytes);
    t.equal(inspection.kind, kind);
    await t.rejects(run(bytes, corimOf(digest(A))), { code: "wrong-kind", message: inspection.description });
  }
});

t.test("a server's verdict is not guessed where its rules are not known", needs(vectors), async (t) => {
  const options = { unverifiedEvidence: true, target: "veraison-2608" };
  const result = await run(vector("hardware/cca/cca-token-01.cbor"), corimOf(digest(A)), options);
  t.strictSame([errorCodes(result).at(-1), result.server], ["cannot-judge", undefined]);
});
