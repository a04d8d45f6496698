import { existsSync } from "node:fs";
import t from "tap";
import { parse } from "yaml";
import { appraiseEvidence, buildRelease, learnRelease } from "../../src/index.js";
import { A, B, ENV, errorCodes, evidenceOf, measured, vector } from "../support/appraisal.js";
import { workspace } from "../support/command.js";
import { needs, vectors } from "../support/needs.js";
import { abc } from "../support/samples.js";

/** Learns, and builds each release file strictly. */
async function learn(t, evidence, options = {}) {
  const learned = await learnRelease(evidence, options);
  const space = workspace(t, Object.fromEntries(learned.files.map(({ name, bytes }) => [name, bytes])));
  const corims = [];
  for (const name of learned.releases)
    corims.push((await buildRelease(space.path(name), { strict: true })).bytes);
  const text = learned.files.map(({ bytes }) => Buffer.from(bytes)).join("");
  return { ...learned, corims, text, triples: parse(String(Buffer.from(learned.files[0].bytes))).triples };
}

const hardware = (name) => `${vectors}/hardware/${name}`;
const unverified = { unverifiedEvidence: true };
const known = [
  ["evidence/psa-token.cbor", unverified],
  ["evidence/ce-evidence.cbor", {}],
  ["evidence/ce-identity.cbor", {}],
  ["hardware/cca/cca-example-token.cbor", { attesterKey: hardware("cca/cpak-pub.json") }],
  ["hardware/cca/cca-token-draft-ffm-00.cbor", unverified],
  ["hardware/cca/cca-good.cbor", unverified],
  [
    "hardware/snp-evidence/test-report.bin",
    {
      attesterCerts: [hardware("snp-evidence/test-vcek.der")],
      attesterAnchors: [hardware("snp-evidence/milan.testcer")],
      at: new Date("2025-01-01"),
    },
  ],
  ["hardware/snp-evidence/attestation.bin", unverified],
  ["hardware/snp-evidence/sevsnp-tsm-report.cbor", unverified],
  [
    "hardware/tdx-evidence/cos-113-tdx-quote.dat",
    { ...unverified, log: hardware("tdx-evidence/ccel_data.dat") },
  ],
  ["hardware/tdx-evidence/tdx_quote_4.dat", unverified],
  ["hardware/tdx-evidence/tdx_quote_5.dat", unverified],
  ["hardware/tpm/tpm_evidence.json", unverified],
  ["hardware/tpm/rhel8-uefi.bin", unverified],
  ["hardware/tpm/glinux-alex.bin", unverified],
  ["hardware/spdm-nvidia/hopperAttestationReport.txt", unverified],
  ["hardware/spdm-dice-altera/measurements_hps_fpga_signed_enc_test.bin", unverified],
  ["hardware/spdm-dice-altera/alias_01458210996be470_spdm.cer", unverified],
];

for (const [name, options] of known) {
  t.test(`what is learned from ${name} builds strictly, and passes it`, needs(vectors), async (t) => {
    const file = `${vectors}/${name}`;
    const { corims, files } = await learn(t, file, options);
    const [whole, ...byProfile] = corims;
    for (const given of byProfile.length > 0 ? [[whole], byProfile] : [[whole]]) {
      const result = await appraiseEvidence(file, { ...options, corims: given, complete: true });
      t.strictSame(
        [errorCodes(result), result.environments.flatMap(({ notCompared }) => notCompared)],
        [[], []],
      );
    }
    t.strictSame((await learnRelease([file, file], options)).files, files, "nothing is written twice");
  });
}

t.test("versions become minimums, and what names one device is left out", async (t) => {
  const device = (svn, digest, serial) =>
    evidenceOf(
      measured(
        `{0: "fw", 1: {1: ${svn}, 2: [[1, ${digest}]], 8: "${serial}"}}`,
        `{0: {1: "v"}, 1: 560(h'${serial}')}`,
      ),
    );
  const { corims, text, triples } = await learn(t, [
    device(3, A, "a1a1"),
    device(3, A, "b2b2"),
    device(5, B, "a1a1"),
  ]);
  const triple = (value, digest) => ({
    environment: { class: { vendor: "v" } },
    measurements: [
      {
        key: { type: "string", value: "fw" },
        value: { svn: { type: "min-value", value }, digests: [`sha-256;${digest}`] },
      },
    ],
  });
  t.strictSame(triples, { "reference-values": [triple(3, abc), triple(5, "bb".repeat(32))] });
  t.notMatch(text, /a1a1|b2b2/);
  const passes = async (evidence) => (await appraiseEvidence(evidence, { corims })).ok;
  t.strictSame(
    [await passes(device(4, A, "cc")), await passes(device(2, A, "cc")), await passes(device(4, B, "cc"))],
    [true, false, false],
  );
});

t.test("the parts of one environment are all required", async (t) => {
  const device = (second) =>
    evidenceOf(`0: [[${ENV}, [{0: 1, 1: {2: [[1, ${A}]]}}]], [${ENV}, [{0: 2, 1: {2: [[1, ${second}]]}}]]]`);
  const { corims } = await learn(t, device(A));
  t.strictSame(errorCodes(await appraiseEvidence(device(A), { corims })), []);
  t.strictSame(errorCodes(await appraiseEvidence(device(B), { corims })), ["no-match"]);
});

t.test("text from evidence stays text", async (t) => {
  // The last is the base64 of the raw value beside it.
  for (const name of [`\${HOME}`, "a\nversion: 2 # \u2028\u001b[2J", "1.10", "AQID"]) {
    const quoted = JSON.stringify(name);
    const evidence = evidenceOf(measured(`{0: ${quoted}, 1: {4: 560(h'010203'), 11: ${quoted}}}`));
    const { corims, text } = await learn(t, { file: `x${name}.cbor`, bytes: evidence });
    t.ok((await appraiseEvidence(evidence, { corims, strict: true })).ok);
    t.notMatch(text, /[^\n -~]/);
  }
});

t.test("nothing is left out silently", needs(vectors), async (t) => {
  const unknown = evidenceOf(measured(`{1: {2: [[1, ${A}]], -9999: 1}}`));
  await t.rejects(learnRelease(unknown), { code: "target-loss" });
  const { corims } = await learn(t, unknown, { allowLoss: true });
  t.ok((await appraiseEvidence(unknown, { corims })).ok);
  await t.rejects(learnRelease(vector("evidence/ce-coswid.cbor")), { code: "target-loss" });
  await t.rejects(learnRelease(vector("evidence/ce-coswid.cbor"), { allowLoss: true }), { code: "empty" });
  await t.rejects(learnRelease(evidenceOf(measured("{1: {1: 1}}"), ', 2: 32("https://example.com/p")')), {
    code: "cannot-judge",
  });
});

t.test("the command writes all files or none", needs(vectors), async (t) => {
  const { corimkit, path, read, write } = workspace(t);
  const [token, key] = [hardware("cca/cca-example-token.cbor"), hardware("cca/cpak-pub.json")];
  const refused = corimkit(["learn", token, "-o", "out"]);
  t.strictSame([refused.status, existsSync(path("out"))], [1, false]);
  t.match(refused.stderr, /error\[not-authentic\]/);
  const line = ["learn", token, "--attester-key", key, "-o", "out", "--json"];
  t.strictSame(JSON.parse(corimkit(line).stdout).releases, [
    "out/corimkit.yaml",
    "out/corimkit-platform.yaml",
    "out/corimkit-realm.yaml",
  ]);
  write("out/realm.yaml", "edited");
  t.match(corimkit(line).stderr, /error\[output-conflict\]/);
  t.equal(String(read("out/realm.yaml")), "edited");
});
