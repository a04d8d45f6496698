import t from "tap";
import { validateCorim } from "../../src/index.js";
import {
  BY_CHIP,
  launch,
  MEASUREMENT,
  profileOf,
  referenceOf,
  reportOf,
  trusted,
} from "../evidence/snp/samples.js";
import { A, corimOf, evidenceOf, measured, run, vector } from "../support/appraisal.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, codesOf, corimNotation } from "../support/samples.js";

const codes = async (corim) => [...new Set(await codesOf(validateCorim(corim)))];

t.test("AMD's profile refuses what Veraison does, and values that no report has", async (t) => {
  t.strictSame(await codes(referenceOf()), []);
  t.strictSame(await codes(referenceOf("{1: {3: {3: false}}}", { year: 2025 })), []);
  for (const corim of [
    referenceOf("{1: {3: {3: false}}}"),
    referenceOf("{0: 2, 1: {4: 560(h'030000')}}"),
    referenceOf("{0: 647, 1: {4: 560(h'00')}}"),
    referenceOf("", { environment: '{0: {1: "AMD"}}' }),
    corimOf(measured(`{0: 641, 1: {2: [[1, ${A}]]}}`, BY_CHIP), profileOf(2025)),
  ])
    t.strictSame(await codes(corim), ["profile"]);
});

t.test("Veraison's SEV-SNP cases", needs(vectors), async (t) => {
  const verdictOn = (name) => codes(vector(`profiles/schemes/corim-sevsnp-${name}.cbor`));
  t.strictSame(await verdictOn("valid"), []);
  for (const name of ["bad-refval-key", "bad-ta-no-model", "bad-ta-no-vendor"])
    t.strictSame(await verdictOn(name), ["profile"]);
});

t.test("AMD's profile compares the TCB of concise evidence by component too", async (t) => {
  const passes = async (tcb) =>
    (
      await run(
        evidenceOf(measured(`${launch}, {0: 647, 1: {1: 552(${tcb})}}`, BY_CHIP)),
        referenceOf("{0: 647, 1: {1: 553(0x541700000000000a)}}"),
      )
    ).ok;
  t.strictSame([await passes("0x551700000000000a"), await passes("0x5500000000000000")], [true, false]);
});

const environment = '{0: {1: "AMD", 2: "SEV-SNP"}}';
const measurement = `{0: "MEASUREMENT", 1: {2: [[7, h'${MEASUREMENT}']]}}`;
const series = `, 8: [[[${environment}, []], [[[${measurement}], [{1: {1: 552(3)}}]]]]]`;
// The id is from Python's uuid.uuid5.
const igvmTag = `{1: {0: "77e8061e-4634-5e53-a848-d1d09e996843"}, 4: {${measured(measurement, environment)}${series}}}`;
const igvmCorim = (tag) =>
  cbor(corimNotation(', 3: 32("tag:microsoft.com,2026:launch-measurement/v1")', tag));

t.test("an IGVM launch measurement passes a report, and endorses its SVN", async (t) => {
  t.strictSame(await codes(igvmCorim(igvmTag)), []);
  const { ok, endorsements } = await run(reportOf(), igvmCorim(igvmTag), trusted);
  t.strictSame(
    [ok, endorsements.flatMap(({ values }) => values.map(({ value }) => value))],
    [true, ["exact-value 3"]],
  );
  for (const [from, to] of [
    ["552(3)", "553(3)"],
    ["SEV-SNP", "SEV"],
    ['"MEASUREMENT"', '"MRTD"'],
    [`7, h'${MEASUREMENT}'`, `1, ${A}`],
    [series, ""],
    [/{0: "[^"]*"}/, '{0: "other"}'],
  ])
    t.strictSame(await codes(igvmCorim(igvmTag.replace(from, to))), ["profile"], to);
});
