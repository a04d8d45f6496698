import t from "tap";
import { inspect } from "../../../src/review/inspect/inspect.js";
import { corimOf, differences, errorCodes, run, vector } from "../../support/appraisal.js";
import { needs, vectors } from "../../support/needs.js";
import {
  bytesOf,
  CHALLENGE,
  certified,
  errorsOf,
  extension,
  filled,
  fwid,
  gpuKey,
  gpuReport,
  keyOn,
  pemOf,
  root,
  spdmBlock,
  spkiOf,
  survivingChanges,
  TCB_INFO,
  tcbInfo,
} from "../devices.js";

/** `hashes` has the alternatives of each active index. */
function rim(version, hashes) {
  const resources = Object.entries(hashes).map(([index, octets]) => {
    const values = octets.map((octet, number) => `h:Hash${number}="${filled(octet, 48)}"`).join(" ");
    return `<Resource type="Measurement" index="${index}" active="True" alternatives="${octets.length}" ${values}/>`;
  });
  return Buffer.from(
    `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" xmlns:h="http://www.w3.org/2001/04/xmlenc#sha384" name="GH100" tagId="${version}">
      <Entity name="NVIDIA" role="tagCreator"/><Meta colloquialVersion="${version}"/>
      <Payload>${resources.join("")}<Resource type="Measurement" index="60" active="False" h:Hash0="00"/></Payload>
    </SoftwareIdentity>`,
  );
}

const VBIOS = "96.00.5E.00.01";
const [vbios, driver] = [rim(VBIOS, { 0: ["01"] }), rim("535.86", { 1: ["aa", "02"] })];
const leafFor = (key) =>
  certified("GPU", {
    issuer: root,
    ca: false,
    key,
    extensions: [extension(TCB_INFO, tcbInfo(0, [fwid("f1")]))],
  });
const leaf = leafFor(gpuKey);
const options = { corims: [vbios, driver], attesterCerts: [leaf.der], attesterAnchors: [root.der] };
const verdict = (corims, report = gpuReport()) => errorsOf(report, { ...options, corims });

t.test("the RIMs of the VBIOS and of the driver must both hold", async (t) => {
  t.strictSame(await verdict([vbios, driver]), []);
  t.strictSame(
    await verdict([rim("550.1", { 1: ["ee"] }), rim(VBIOS, { 0: ["ee"] }), driver, vbios]),
    [],
    "among others",
  );
  t.strictSame(await verdict([vbios, rim("535.86", { 1: ["aa", "bb"] })]), ["no-match"]);
  t.strictSame(await verdict([vbios, rim("550.1", { 1: ["02"] })]), ["no-match"], "another version");
  t.strictSame(
    await verdict([vbios, rim("535.86", { 0: ["01"], 1: ["02"] })]),
    ["no-match"],
    "both have one index",
  );
  t.strictSame(
    await verdict([vbios, rim("535.86", { 1: ["02"], 2: ["03"] })]),
    ["no-match"],
    "a missing block",
  );
  t.strictSame(await verdict([vbios, rim("535.86", { 1: ["zz"] })]), ["no-match"], "a damaged hash");
  t.strictSame(await verdict([vbios, rim("535.86", {})]), ["no-match"], "nothing active");
  const { ok, findings } = await run(gpuReport(), [], { ...options, corims: [vbios] });
  t.ok(
    ok &&
      findings.some(
        ({ severity, message }) => severity === "warning" && /RIM of driver 535.86/.test(message),
      ),
  );
});

t.test("index 35 counts only where the video decoder is on", async (t) => {
  const corims = [vbios, rim("535.86", { 1: ["02"], 35: ["36"] })];
  const report = (status) => gpuReport({ blocks: { 1: "01", 2: "02", 36: "00" }, fields: { 11: status } });
  t.strictSame(await verdict(corims, report("55")), []);
  t.strictSame(await verdict(corims, report("aa")), ["no-match"]);
});

t.test("a CoRIM under NVIDIA's profile may list alternatives", async (t) => {
  const corim = (...octets) =>
    corimOf(
      `0: [[{0: {1: "NVIDIA"}}, [{0: 2, 1: {2: [${octets.map((octet) => `[7, h'${filled(octet, 48)}']`)}]}}]]]`,
      ", 3: 111(h'6086480186f84d011002')",
    );
  t.strictSame(await verdict([corim("aa", "02")]), []);
  t.strictSame(await verdict([corim("aa", "bb")]), ["no-match"]);
});

t.test("each fault has its own finding", async (t) => {
  const cases = [
    [
      undefined,
      Buffer.concat([gpuReport({ fields: { 20: filled("f1", 48) } }), Buffer.alloc(50)]),
      { nonce: bytesOf(CHALLENGE) },
    ],
    ["evidence-binding", gpuReport({ fields: { 20: filled("f2", 48) } })],
    ["signature-invalid", gpuReport({ key: keyOn("P-384") })],
    ["evidence-version", gpuReport({ version: "12" })],
    ["wrong-length", gpuReport().subarray(0, -1)],
    ["wrong-length", Buffer.concat([gpuReport(), Buffer.of(1)])],
    ["chain-untrusted", gpuReport(), { attesterAnchors: [certified("Other").der] }],
    ["certificate-dates", gpuReport(), { at: new Date("2050-01-01") }],
    ["nonce-mismatch", gpuReport(), { nonce: bytesOf(filled("c5")) }],
    ["not-authentic", gpuReport(), { attesterAnchors: [], attesterCerts: [leaf.der, root.der] }],
  ];
  for (const [code, report, more] of cases)
    t.equal((await errorsOf(report, { ...options, ...more }))[0], code);
});

t.test("in the JSON of NVIDIA's tools, every device must pass", async (t) => {
  const key = keyOn("P-384");
  const entry = (report, certificate, nonce = CHALLENGE) => ({
    evidence: report.toString("base64"),
    certificate: pemOf(certificate, root).toString("base64"),
    nonce,
  });
  const errors = (second) =>
    errorsOf(Buffer.from(JSON.stringify({ evidences: [entry(gpuReport(), leaf), second] })), {
      ...options,
      attesterCerts: [],
    });
  t.strictSame(await errors(entry(gpuReport({ key }), leafFor(key))), []);
  t.strictSame(await errors(entry(gpuReport({ key, blocks: { 1: "01", 2: "03" } }), leafFor(key))), [
    "no-match",
  ]);
  t.equal((await errors(entry(gpuReport({ key }), leaf)))[0], "signature-invalid");
  t.equal((await errors(entry(gpuReport(), leaf, filled("c5"))))[0], "nonce-mismatch");
  t.strictSame(await errors({ evidence: "AAAA" }), ["wrong-type"]);
});

t.test("no changed byte passes", async (t) => {
  t.strictSame(await survivingChanges(gpuReport(), { attesterKey: spkiOf(gpuKey) }), []);
});

t.test("a record alone is never authentic, and its debug mode fails", async (t) => {
  const record = (state) =>
    Buffer.concat([
      spdmBlock(16, 0x87, "0700000000000000"),
      spdmBlock(254, 0x85, `${filled("00", 12)}${state}000000`),
    ]);
  const corims = [corimOf('0: [[{0: {1: "DMTF"}}, [{0: 16, 1: {1: 553(6)}}]]]')];
  t.equal((await errorsOf(record("00"), { corims }))[0], "not-authentic");
  const errors = (bytes) => errorsOf(bytes, { corims, unverifiedEvidence: true });
  t.strictSame(await errors(record("00")), []);
  t.ok((await errors(record("02"))).includes("debug-allowed"));
  t.strictSame(await errors(record("00").subarray(0, -1)), ["wrong-length"]);
  t.strictSame(await errors(Buffer.concat([record("00"), record("00")])), ["invalid-value"]);
});

t.test("a Hopper GPU and NVIDIA's RIMs", needs(`${vectors}/hardware/spdm-nvidia`), async (t) => {
  const file = (name) => vector(`hardware/spdm-nvidia/${name}`);
  const chain = file("hopperCertChain.txt");
  const last = Buffer.from(
    String(Buffer.from(chain))
      .split(/(?=-----BEGIN)/)
      .at(-1),
  );
  const against = (name) =>
    run(file("hopperAttestationReport.txt"), [file(name)], {
      attesterCerts: [chain],
      attesterAnchors: [last],
    });
  const good = await against("1010_0200_882_96005E0001_PROD.swidtag");
  t.strictSame([good.ok, good.evidence.signature], [true, "verified"]);
  const bad = await against("NV_GPU_VBIOS_1010_0200_882_96005E0001_measurement_mismatch.xml");
  t.strictSame(
    [errorCodes(bad), differences(bad).map(({ measurement }) => measurement)],
    [["no-match"], ["key 10"]],
  );
  const { sections } = await inspect(file("hopperAttestationReport.txt"));
  t.equal(sections[0].values["VBIOS RIM"], "NV_GPU_VBIOS_1010_0200_882_96005E0001");
});

t.test(
  "Altera's record has the values of its own manifest",
  needs(`${vectors}/hardware/spdm-dice-altera`),
  async (t) => {
    const file = (name) => vector(`hardware/spdm-dice-altera/${name}`);
    const { tcbinfo } = JSON.parse(Buffer.from(file("hps_fpga_signed_enc_test.rim")))["measurement records"];
    const triples = tcbinfo.map(({ type, vendor, layer, fwids, vendorInfo, vendorInfoMask }) => {
      const values = fwids
        ? `2: [[7, h'${fwids[0].digest}']]`
        : `4: 563([h'${vendorInfo}', h'${vendorInfoMask}'])`;
      return `[{0: {0: 111(h'6086480186f84d010f040${type.at(-1)}'), 1: "${vendor}", 3: ${layer}}}, [{1: {${values}}}]]`;
    });
    const record = file("measurements_hps_fpga_signed_enc_test.bin");
    const { ok, environments } = await run(record, corimOf(`0: [${triples}]`), { unverifiedEvidence: true });
    t.strictSame([ok, environments.length], [true, 4]);
  },
);
