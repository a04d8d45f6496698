import t from "tap";
import { exportReferenceValues } from "../../src/review/export/export.js";
import { cpak, filled, spkiOf } from "../evidence/devices.js";
import * as snp from "../evidence/snp/samples.js";
import * as tdx from "../evidence/tdx/samples.js";
import { A, corimOf, measured } from "../support/appraisal.js";
import { sign1 } from "../support/cose.js";
import { abc, codesOf } from "../support/samples.js";

async function exported(corim, options) {
  const { bytes, findings } = await exportReferenceValues(corim, { format: "trustee", ...options });
  const warnings = findings.filter(({ severity }) => severity === "warning").map(({ message }) => message);
  return { values: JSON.parse(Buffer.from(bytes)), warnings };
}
const refusal = (corim, options) => codesOf(exported(corim, options));

t.test("SEV-SNP values have the names and types of Trustee's default policy", async (t) => {
  const expected = {
    snp_launch_measurement: [snp.MEASUREMENT],
    snp_bootloader: [10],
    snp_tee_svn: [0],
    snp_snp_svn: [23],
    snp_microcode: [84],
    snp_guest_abi_minor: 31,
    snp_guest_abi_major: 1,
    snp_smt_allowed: true,
    snp_single_socket: false,
  };
  for (const [year, policy] of [
    [2024, "000000000003011f"],
    [2025, "1f01030000000000"],
  ]) {
    const corim = snp.referenceOf(`{0: 647, 1: {1: 552(${snp.TCB})}}, {0: 2, 1: {4: 560(h'${policy}')}}`, {
      year,
    });
    t.strictSame(await exported(corim), { values: expected, warnings: [] });
  }
  const { values } = await exported(snp.referenceOf("{0: 647, 1: {1: 553(0xfd000000feff0001)}}"));
  t.strictSame(
    [values.snp_microcode, values.snp_snp_svn, values.snp_tee_svn],
    [[253, 254, 255], [254, 255], [255]],
  );
});

t.test("TDX values are alternatives, and what Trustee cannot check is named", async (t) => {
  const [one, two] = [filled("01", 48), filled("02", 48)];
  const triple = (rtmr) =>
    `[${tdx.TDX}, [${[
      ["MRTD", tdx.MRTD],
      ["RTMR1", rtmr],
      ["RTMR2", rtmr],
      ["RTMR 1 event 1", one],
      ["MROWNER", one],
    ].map((pair) => tdx.digestUnder(...pair))}]]`;
  const { values, warnings } = await exported(corimOf(`0: [${[one, two].map(triple)}]`));
  t.strictSame(values, { mr_td: [tdx.MRTD], rtmr_1: [one, two], rtmr_2: [one, two] });
  t.match(warnings, [/does not check MROWNER,/, /also needs xfam/, /differ in rtmr_1, rtmr_2/]);
  t.strictSame(
    (await exported(tdx.referenceOf(`{0: "XFAM", 1: {4: 560(h'e702060000000000')}}`))).values.xfam,
    ["e702060000000000"],
  );
});

t.test("a signed manifest must verify, and no triple is dropped silently", async (t) => {
  const signed = sign1(cpak.privateKey, { payload: Buffer.from(tdx.referenceOf()) });
  t.strictSame(await refusal(signed), ["not-verified"]);
  t.strictSame(await refusal(signed, { key: spkiOf(snp.chipKey) }).then(({ length }) => length), 1);
  t.strictSame((await exported(signed, { key: spkiOf(cpak) })).values, { mr_td: [tdx.MRTD] });

  const other = `[{0: {1: "v"}}, [{0: 11, 1: {2: [[1, ${A}]]}}]]`;
  const mixed = corimOf(`0: [${other}, ${other.replace('"v"', '"TCG", 2: "TPM"')}]`);
  t.strictSame(await refusal(corimOf(`0: [${other}]`), { allowLoss: true }), ["left-out"]);
  t.strictSame(await refusal(mixed), ["target-loss"]);
  t.strictSame((await exported(mixed, { allowLoss: true })).values, { tpm_pcr11: [abc] });
});

t.test("the digests of registers are among a row's digests", async (t) => {
  const corim = corimOf(measured(`{1: {14: {0: [[1, ${A}]], "a.b": [[1, ${A}]]}}}`));
  const { rows, bytes } = await exportReferenceValues(corim);
  t.strictSame(
    rows[0].digests.map(({ algorithm, hex }) => [algorithm, hex]),
    [
      ["sha-256", abc],
      ["sha-256", abc],
    ],
  );
  t.equal(rows[0].digests[0].register, "0");
  t.match(Buffer.from(bytes).toString(), `,sha-256:${abc} sha-256:${abc},`);
});
