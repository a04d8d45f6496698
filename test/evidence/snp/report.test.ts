import t from "tap";
import { inspect } from "../../../src/review/inspect/inspect.js";
import { corimOf, differences, measured, run, vector } from "../../support/appraisal.js";
import { needs, vectors } from "../../support/needs.js";
import { cbor, hex } from "../../support/samples.js";
import { bytesOf, certified, errorsOf, filled, root, spkiOf, survivingChanges } from "../devices.js";
import { learned } from "../learned.js";
import {
  BY_CHIP,
  CHIP,
  certificateTable,
  chipKey,
  endorsementKey,
  MEASUREMENT,
  referenceOf,
  reportOf,
  TCB,
  TURIN_CHIP,
  TURIN_TCB,
  trusted,
  trusteeJson,
  vcek,
} from "./samples.js";

const reference = referenceOf();
const errors = async (report, options) =>
  (await errorsOf(report, { corims: [reference], ...trusted, ...options })).filter(
    (code, index) => index === 0 || code !== "no-match",
  );
const valuesOf = async (evidence) =>
  Object.assign({}, ...(await inspect(evidence)).sections.map(({ values }) => values));
const differing = async (report, corim, options) =>
  differences(await run(report, corim, { ...trusted, ...options })).map(
    ({ component, field, expected, actual }) => [component ?? field, expected, actual],
  );
const minimum = (tcb) => `{0: 647, 1: {1: 553(${tcb})}}`;
const turin = {
  attesterCerts: [endorsementKey({ levels: { 9: 1, 1: 2, 2: 3, 3: 4, 8: 5 }, chip: TURIN_CHIP })],
};

t.test("a report is the same in each wrapping", async (t) => {
  const [report, table] = [reportOf(), certificateTable()];
  const tsm = {
    provider: "sev_guest\n",
    outblob: report.toString("base64url"),
    auxblob: table.toString("base64url"),
  };
  const embedded = (json) => Buffer.from(JSON.stringify(json)).toString("base64");
  const bare = {
    hex: hex(report),
    base64: report.toString("base64"),
    padded: Buffer.concat([report, Buffer.alloc(2912)]),
    response: Buffer.concat([bytesOf("00000000a0040000"), Buffer.alloc(24), report, Buffer.alloc(2784)]),
  };
  const withCertificates = {
    extended: Buffer.concat([report, table]),
    cbor: cbor(`{"auxblob": h'${hex(table)}', "outblob": h'${hex(report)}', "provider": "sev_guest\\n"}`),
    json: JSON.stringify(tsm),
    ratsd: JSON.stringify({
      cmw: embedded({ "tsm-report": ["application/vnd.veraison.tsm-report+json", embedded(tsm)] }),
    }),
    trustee: JSON.stringify(trusteeJson(report)),
  };
  for (const [name, form] of Object.entries(bare)) t.strictSame(await errors(Buffer.from(form)), [], name);
  for (const [name, form] of Object.entries(withCertificates))
    t.strictSame(await errors(Buffer.from(form), { attesterCerts: [] }), [], name);
});

t.test("each version, kind of key and layout of the TCB is authenticated", async (t) => {
  for (const version of [2, 3, 4, 5]) t.strictSame(await errors(reportOf({ version })), []);
  for (const version of [2, 5]) {
    const report = reportOf({ version, family: 0x1a, tcb: TURIN_TCB, chip: TURIN_CHIP });
    t.strictSame(await errors(report, turin), []);
    t.match((await valuesOf(report))["Reported TCB"], "FMC 1, boot loader 2, TEE 3, SNP 4, microcode 5");
  }
  const corims = [referenceOf("", { environment: BY_CHIP.replace("0301", "0302") })];
  const attesterCerts = [endorsementKey({ chip: "", provider: "cloud" })];
  t.strictSame(await errors(reportOf({ keyInfo: 4, chip: "" }), { corims, attesterCerts }), []);
  t.strictSame(await errors(reportOf(), { attesterCerts: [endorsementKey({ chip: `0440${CHIP}` })] }), []);
  t.match((await run(reportOf({ chip: "" }), reference, trusted)).notChecked.join(), "masks the chip id");
});

t.test("each kind of bad input has its own finding", async (t) => {
  const report = reportOf();
  const certs = (options) => ({ attesterCerts: [endorsementKey(options)] });
  const cases = [
    ["wrong-length", report.subarray(0, 1000)],
    ["wrong-length", report.subarray(0, 20)],
    ["wrong-length", Buffer.concat([report, Buffer.from("more")])],
    ["wrong-length", Buffer.concat([report, certificateTable().subarray(0, 100)])],
    ["evidence-version", reportOf({ version: 6 })],
    ["evidence-version", reportOf({ keyInfo: 8 })],
    ["wrong-type", Buffer.from(JSON.stringify(trusteeJson()).replace('"vmpl":0', '"vmpl":-1'))],
    ["evidence-binding", reportOf({ tcb: TCB + 1n })],
    ["evidence-binding", reportOf({ chip: filled("c3", 64) })],
    [
      "evidence-binding",
      reportOf({ keyInfo: 4 }),
      { corims: [referenceOf("", { year: 0, environment: '{0: {1: "AMD"}}' })] },
    ],
    ["evidence-binding", report, certs({ chip: "" })],
    ["evidence-binding", report, certs({ chip: CHIP.slice(0, 16) })],
    ["evidence-binding", report, certs({ levels: { 1: 10, 2: 0, 3: 23 } })],
    ["chain-untrusted", report, { attesterAnchors: [certified("Other").der] }],
    ["certificate-dates", report, { at: new Date("2050-01-01") }],
    ["nonce-mismatch", report, { nonce: bytesOf("c402") }],
    ["not-authentic", report, { attesterAnchors: [] }],
    ["not-authentic", Buffer.from(report).fill(0, 0x2a0)],
    ["signature-invalid", Buffer.from(report).fill(1, 0x60, 0x61), { unverifiedEvidence: true }],
  ];
  for (const [code, evidence, options] of cases)
    t.strictSame([...new Set(await errors(evidence, options))], [code]);
  t.strictSame(await errors(report, { nonce: bytesOf("c401") }), []);
});

t.test("no report with a changed byte passes", async (t) => {
  t.strictSame(await survivingChanges(reportOf(), { attesterKey: spkiOf(chipKey) }), []);
});

t.test("the TCB is compared component by component", async (t) => {
  const newerMicrocode = reportOf({ tcb: 0x5500000000000000n });
  const attesterCerts = [endorsementKey({ levels: { 1: 0, 2: 0, 3: 0, 8: 0x55 } })];
  for (const year of [2024, 2025, 0]) {
    t.strictSame(await differing(newerMicrocode, referenceOf(minimum(TCB), { year }), { attesterCerts }), [
      ["boot loader", "at least 10", "0"],
      ["SNP", "at least 23", "0"],
    ]);
  }
  t.ok((await run(reportOf(), referenceOf(minimum(0x5316000000000009n)), trusted)).ok);
  t.strictSame(await differing(reportOf(), referenceOf(`{0: 647, 1: {1: 552(${TCB - 1n})}}`)), [
    ["boot loader", "9", "10"],
  ]);
  const report = reportOf({ family: 0x1a, tcb: TURIN_TCB, chip: TURIN_CHIP });
  t.strictSame(await differing(report, referenceOf(minimum(TURIN_TCB + 1n)), turin), [
    ["FMC", "at least 2", "1"],
  ]);
  t.match(await differing(report, referenceOf(minimum(TCB)), turin), [[/another processor generation/]]);
});

t.test("debugging passes only where the reference asks for it, in its profile's byte order", async (t) => {
  const report = reportOf({ policy: 0xb0000n });
  const verdict = (more, year) => errors(report, { corims: [referenceOf(more, { year })] });
  t.ok((await verdict("")).includes("debug-allowed"));
  t.ok(
    (await verdict("{0: 2, 1: {4: 563([h'00000000000b0000', h'0000000000030000'])}}")).includes(
      "debug-allowed",
    ),
  );
  t.strictSame(await verdict("{0: 2, 1: {4: 560(h'00000000000b0000')}}"), []);
  t.strictSame(await verdict("{0: 2, 1: {4: 560(h'00000b0000000000')}}", 2025), []);
  t.strictSame(await verdict("{0: 2, 1: {4: 560(h'0000080000000000'), 5: h'0000080000000000'}}", 2025), []);
  t.strictSame(await verdict("{1: {3: {3: true}}}", 2025), []);
  t.not((await verdict("{0: 2, 1: {4: 560(h'00000000000b0000')}}", 2025)).length, 0);
});

t.test("a triple needs the launch measurement, and its other demands hold", async (t) => {
  const passes = async (corim) => (await run(reportOf(), corim, trusted)).ok;
  const onChip = (chip) => referenceOf("", { environment: BY_CHIP.replace(/}$/, `, 1: 560(h'${chip}')}`) });
  t.notOk(await passes(corimOf(measured(minimum(TCB), BY_CHIP))));
  t.ok(await passes(onChip(CHIP)));
  t.notOk(await passes(onChip(filled("c3", 64))));
  t.notOk(await passes(referenceOf(`{0: 3328, 1: {4: 560(h'${filled("c3", 64)}')}}`)));
  t.ok(
    await passes(
      corimOf(
        measured(`{0: "MEASUREMENT", 1: {2: [[7, h'${MEASUREMENT}']]}}`, '{0: {1: "AMD", 2: "SEV-SNP"}}'),
      ),
    ),
  );
});

t.test("a root may come from an attestation-key triple", async (t) => {
  const store = ({ der }) =>
    corimOf(
      `3: [[{0: {1: "Advanced Micro Devices", 2: "ARK-Milan"}}, [555("${der.toString("base64")}")]]]`,
      ', 3: 32("https://amd.com/ark")',
    );
  const verdict = (anchor) =>
    errorsOf(reportOf(), { corims: [reference, store(anchor)], attesterCerts: [vcek] });
  t.strictSame(await verdict(root), []);
  t.equal((await verdict(certified("Other")))[0], "chain-untrusted");
});

t.test(
  "a learned release passes another boot, chip and newer TCB, and names another measurement",
  async (t) => {
    const corim = await learned(t, reportOf(), trusted);
    const chip = filled("c3", 64);
    const attesterCerts = [endorsementKey({ chip, levels: { 1: 11, 2: 0, 3: 23, 8: 84 } })];
    t.ok(
      (
        await run(reportOf({ boot: 2, chip, tcb: TCB + 1n, version: 5 }), corim, {
          ...trusted,
          attesterCerts,
        })
      ).ok,
    );
    t.strictSame(await differing(reportOf({ measurement: filled("a2", 48) }), corim), [
      ["digests", `sha-384 ${MEASUREMENT}`, `sha-384 ${filled("a2", 48)}`],
    ]);
  },
);

t.test("real reports give the values that go-sev-guest decodes", needs(vectors), async (t) => {
  const real = (name) => vector(`hardware/snp-evidence/${name}`);
  const at = new Date("2026-01-01");
  for (const [name, key, policy, tcb, measurement] of [
    [
      "test-report.bin",
      "test-vcek.der",
      "0x3001f",
      "8288875114175397891",
      /^a1f3930413247bb3.{64}be917f9050d3d38c$/,
    ],
    [
      "attestation.bin",
      "vcek.testcer",
      "0xb0000",
      "4901323769462652930",
      /^b07af9620f3b839b.{64}08eb0cf2e4872b01$/,
    ],
  ]) {
    const values = await valuesOf(real(name));
    t.strictSame(
      [values["Report version"], values.Policy.split(" ")[0], values["Reported TCB as an SVN"]],
      ["2", policy, tcb],
    );
    t.match(values.Measurement, measurement);
    const options = { attesterAnchors: [real("milan.testcer")], attesterCerts: [real(key)], at };
    const { ok, evidence } = await run(real(name), await learned(t, real(name), options), options);
    t.strictSame([ok, evidence.signature], [true, "verified"]);
  }
  // Veraison's tests affirm this pair. The CoRIM has the root, and is a copy of a report from another machine.
  const corims = [vector("profiles/schemes/corim-sevsnp-valid.cbor")];
  t.strictSame(await errorsOf(real("sevsnp-tsm-report.cbor"), { corims, at }), []);
  t.strictSame(
    await errors(real("sevsnp-tsm-report.cbor"), { corims, at, attesterAnchors: [real("milan.testcer")] }),
    ["chain-untrusted"],
  );
});
