import t from "tap";
import { learnRelease } from "../../src/release/learn/learn.js";
import { corimOf, measured, run } from "../support/appraisal.js";
import { tlv } from "../support/der.js";
import { cbor, hex } from "../support/samples.js";
import {
  ccaToken,
  certified,
  cpak,
  errorsOf,
  extension,
  filled,
  fwid,
  gpuKey,
  gpuReport,
  IMPLEMENTATION,
  INSTANCE,
  keyOn,
  pemOf,
  RIM,
  root,
  spkiOf,
  TCB_INFO,
  tcbInfo,
} from "./devices.js";
import * as snp from "./snp/samples.js";
import * as tdx from "./tdx/samples.js";
import * as tpm from "./tpm/samples.js";

const HIGHER_TCB = 0x551700000000000an;
const says = ({ notChecked }, pattern) => notChecked.some((line) => pattern.test(line));
const keyTriple = (environment, key) => corimOf(`3: [[${environment}, [${key}]]]`);
const asKey = (key) => `554(${JSON.stringify(tpm.pemOf(key))})`;
const asCertificate = (der) => `555(${JSON.stringify(String(pemOf({ der })))})`;

t.test("a certificate that comes with a report does not replace the one that was given", async (t) => {
  const forged = snp.endorsementKey({ levels: { 1: 10, 2: 0, 3: 23, 8: 85 } });
  const evidence = Buffer.concat([snp.reportOf({ tcb: HIGHER_TCB }), snp.certificateTable(forged)]);
  const corims = [snp.referenceOf()];
  t.equal((await errorsOf(evidence, { corims, attesterKey: snp.vcek }))[0], "evidence-binding");
  const underKey = await run(evidence, corims, { attesterKey: spkiOf(snp.chipKey) });
  t.ok(says(underKey, /belongs to the report's TCB/));
});

t.test("a chain that comes with a quote does not hide that the given PCK is Intel's", async (t) => {
  const chain = pemOf(certified("PCK", { key: tdx.pck.key, ca: false }));
  const options = { corims: [tdx.referenceOf()], attesterKey: tdx.pck.der };
  t.strictSame(await errorsOf(tdx.quoteOf({ chain }), options), []);
  t.equal((await errorsOf(tdx.quoteOf({ chain, signer: filled("ee") }), options))[0], "evidence-binding");
});

t.test("under Intel's root, only a PCK signs for a quoting enclave", async (t) => {
  const intel = certified("Intel SGX Root CA");
  const chain = pemOf(certified("Intel SGX TCB Signing", { issuer: intel, key: tdx.pck.key, ca: false }));
  const options = { corims: [tdx.referenceOf()], attesterAnchors: [intel.der] };
  t.equal((await errorsOf(tdx.quoteOf({ chain }), options))[0], "certificate-usage");
});

t.test("anchors that were given must hold, whatever keys the manifests have", async (t) => {
  const under = (key, anchor) =>
    errorsOf(snp.reportOf(), {
      corims: [snp.referenceOf(), keyTriple(snp.BY_CHIP, key)],
      attesterAnchors: [anchor.der],
    });
  t.equal((await under(asKey(snp.chipKey), root))[0], "chain-missing");
  t.equal((await under(asCertificate(snp.vcek), certified("Other")))[0], "chain-untrusted");
  t.strictSame(await under(asCertificate(snp.vcek), root), []);
});

t.test("the signer's certificate may be the anchor, and is then tried", async (t) => {
  const options = { corims: [snp.referenceOf()], attesterAnchors: [snp.vcek], unverifiedEvidence: true };
  t.equal((await run(snp.reportOf(), options.corims, options)).evidence.signature, "verified");
  t.equal((await errorsOf(snp.reportOf().fill(1, 0x60, 0x61), options))[0], "signature-invalid");
});

const pcrs = { 0: tpm.sha256("firmware"), 4: tpm.sha256("kernel") };
const quote = tpm.quoteOf(pcrs);

t.test("the certificate of an attestation key has one of TCG's purposes", async (t) => {
  const appraised = (purpose, ...more) => {
    const extensions = [...(purpose ? [extension("551d25", purpose)] : []), ...more];
    const { der } = certified("AK", { issuer: root, ca: false, key: tpm.attestationKey, extensions });
    const trust = { attesterKey: undefined, attesterAnchors: [root.der], attesterCerts: [der] };
    return tpm.appraised(quote.joined, tpm.referenceOf(pcrs), trust);
  };
  const [AIK, EK, TLS] = ["300706056781050803", "300706056781050801", "300a06082b06010505070301"];
  for (const purpose of [AIK, EK, undefined]) {
    const result = await appraised(purpose);
    t.strictSame([result.codes, says(result, /restricted key/)], [[], purpose !== AIK]);
  }
  t.equal((await appraised(TLS)).codes[0], "certificate-usage");
  const onlyDecrypts = extension("551d0f", "03020520");
  t.equal((await appraised(EK, onlyDecrypts)).codes[0], "certificate-usage");
});

t.test("an attestation key cannot certify a key that is outside the TPM", async (t) => {
  // A restricted key signs any data that does not start with TPM_GENERATED_VALUE, and so also a certificate.
  const outside = keyOn("P-256");
  const issuer = certified("AK", { key: tpm.attestationKey });
  const { der } = certified("Outside", { issuer, ca: false, key: outside });
  const forged = tpm.quoteOf(pcrs, { key: outside }).joined;
  const under = async (evidence, manifest, attesterCerts = []) => {
    const corims = [tpm.referenceOf(pcrs), manifest];
    return (await tpm.appraised(evidence, corims, { attesterKey: undefined, attesterCerts })).codes[0];
  };
  const triple = (key) => keyTriple('{0: {1: "ACME", 2: "Server"}}', key);
  const spki = spkiOf(tpm.attestationKey);
  const store = cbor(`501({0: "s", 1: [507(<<{2: [], 6: {0: [[2, h'${hex(spki)}']]}}>>)]})`);
  const thumbprint = triple(`557([1, h'${hex(tpm.sha256(spki))}'])`);
  for (const manifest of [triple(asKey(tpm.attestationKey)), store, thumbprint]) {
    t.equal(await under(forged, manifest, [der, issuer.der]), "chain-untrusted");
    t.equal(await under(quote.joined, manifest, [issuer.der]), undefined);
  }
  t.equal(await under(forged, triple(asCertificate(issuer.der)), [der]), undefined, "a CA's certificate can");
});

t.test("a store for other devices does not vouch for a TPM's quote", async (t) => {
  const { der } = certified("AK", { issuer: root, ca: false, key: tpm.attestationKey });
  const under = async (environment, asGiven) => {
    const store = `{2: [{1: ${environment}}], 6: {0: [[0, h'${hex(root.der)}']]}}`;
    const inCorim = asGiven ? [] : [cbor(`501({0: "s", 1: [507(<<${store}>>)]})`)];
    const corims = [tpm.referenceOf(pcrs), keyTriple(environment, asKey(gpuKey)), ...inCorim];
    const attesterAnchors = asGiven ? [cbor(store)] : undefined;
    const trust = { attesterKey: undefined, attesterCerts: [der], attesterAnchors };
    const { evidence, ok } = await tpm.appraised(quote.joined, corims, trust);
    return [evidence.signature, ok];
  };
  for (const asGiven of [false, true]) {
    t.strictSame(await under('{0: {1: "ACME", 2: "Server"}}', asGiven), ["verified", true]);
    t.strictSame(await under('{0: {1: "NVIDIA", 2: "GPU"}}', asGiven), ["verified", false]);
  }
});

t.test("a quote must match every class of its stores that has PCR values", async (t) => {
  const { der } = certified("AK", { issuer: root, ca: false, key: tpm.attestationKey });
  const [a, b, gpu] = ["A", "B", "GPU"].map((model) => `{0: {1: "ACME", 2: "${model}"}}`);
  const vendor = '{0: {1: "ACME"}}';
  const [first, second] = ["01", "02"].map((id) => `{1: 560(h'${id}')}`);
  const fitting = (environment) => tpm.tripleOf(tpm.pcrMeasurements(pcrs), environment);
  const other = (environment) => tpm.tripleOf(tpm.pcrMeasurements({ 0: pcrs[4] }), environment);
  const storeFor = (environments) =>
    `{2: [${environments.map((one) => `{1: ${one}}`)}], 6: {0: [[0, h'${hex(root.der)}']]}}`;
  const keys = [a, b, gpu, first, second].map((environment) => keyTriple(environment, asKey(gpuKey)));
  const cases = [
    ["the first of two classes", [[a, b]], [fitting(a), other(b)], false],
    ["the second of two classes", [[b, a]], [fitting(a), other(b)], false],
    ["both classes", [[a, b]], [fitting(a), fitting(b)], true],
    ["the first of two stores", [[a], [b]], [fitting(a), other(b)], false],
    ["beside a store for all", [[a], []], [fitting(a), other(b)], false],
    ["one of two machines", [[first, second]], [fitting(first), other(second)], false],
    ["the only class of the store", [[a]], [fitting(a), other(b)], true],
    ["the only class with PCRs", [[gpu, a]], [fitting(a)], true],
    ["the only store with PCRs", [[gpu], [a]], [fitting(a)], true],
    ["a model of the store's vendor", [[vendor]], [fitting(a)], true],
    ["one of the vendor's models", [[vendor]], [fitting(a), other(b)], false],
    ["the vendor of the store's model", [[a]], [fitting(vendor)], true],
  ];
  for (const [name, lists, references, expected] of cases) {
    const stores = lists.map(storeFor);
    const manifests = [corimOf(`0: [${references}]`), ...keys];
    const inCorim = cbor(`501({0: "s", 1: [${stores.map((store) => `507(<<${store}>>)`)}]})`);
    for (const [corims, attesterAnchors] of [
      [[...manifests, inCorim]],
      [manifests, stores.map((store) => cbor(store))],
    ]) {
      const trust = { attesterKey: undefined, attesterCerts: [der], attesterAnchors };
      const { evidence, ok } = await tpm.appraised(quote.joined, corims, trust);
      t.strictSame([evidence.signature, ok], ["verified", expected], name);
    }
  }
});

t.test("a CA that several key triples share does not say which environment a quote is from", async (t) => {
  const { der } = certified("AK", { issuer: root, ca: false, key: tpm.attestationKey });
  const [a, b] = ["A", "B"].map((model) => `{0: {1: "ACME", 2: "${model}"}}`);
  const [first, second] = ["01", "02"].map((id) => `{1: 560(h'${id}')}`);
  const passes = async (environments, fitting, other) => {
    const references = [
      tpm.tripleOf(tpm.pcrMeasurements(pcrs), fitting),
      ...(other ? [tpm.tripleOf(tpm.pcrMeasurements({ 0: pcrs[4] }), other)] : []),
    ];
    const keys = environments.map((environment) => keyTriple(environment, asCertificate(root.der)));
    const trust = { attesterKey: undefined, attesterCerts: [der] };
    return (await tpm.appraised(quote.joined, [corimOf(`0: [${references}]`), ...keys], trust)).ok;
  };
  t.equal(await passes([a, b], a, b), false);
  t.equal(await passes([first, second], first, second), false);
  t.equal(await passes([b, a], a), true, "the only class with PCRs");
  t.equal(await passes([a], a, b), true);
  t.equal(await passes([first, first], first, second), true);
});

t.test("with evidenceKind, the attester cannot answer in a format of its choice", async (t) => {
  // The host has its attestation key sign a DICE certificate, whose fifth FWID is compared like PCR 4.
  const digest = tlv(0x30, "0609608648016503040201", tlv(4, pcrs[4]));
  const names = [tlv(0x80, Buffer.from("ACME")), tlv(0x81, Buffer.from("Server"))];
  const extensions = [extension(TCB_INFO, tlv(0x30, ...names, tlv(0xa6, ...Array(5).fill(digest))))];
  const forged = certified("Host", { issuer: { name: "AK", key: tpm.attestationKey }, extensions }).der;
  const codes = async (evidence, evidenceKind) =>
    (await tpm.appraised(evidence, tpm.referenceOf({ 4: pcrs[4] }), { evidenceKind })).codes;
  t.strictSame(await codes(forged, "tpm-quote"), ["wrong-kind"]);
  t.strictSame(await codes(quote.joined, "tpm-quote"), []);
  t.strictSame(await codes(quote.joined, "tpm"), ["usage"]);
});

t.test("a digest that names no PCRs leaves open which were meant", async (t) => {
  const reference = corimOf(
    measured(`{1: {2: ${tpm.digests(tpm.sha256(quote.values))}}}`, '{0: {1: "TCG", 2: "TPM"}}'),
  );
  const result = await tpm.appraised(quote.joined, reference);
  t.strictSame([result.ok, says(result, /quoted \(sha-256: 0, 4\)/)], [true, true]);
});

const gpu = (...blocks) =>
  corimOf(
    measured(
      blocks.map(([index, octet]) => `{0: ${index}, 1: {2: [[7, h'${filled(octet, 48)}']]}}`).join(),
      '{0: {1: "NVIDIA", 2: "GPU"}}',
    ),
  );

t.test("a triple about other measurements is no alternative", async (t) => {
  const floor = (tcb) => corimOf(measured(`{0: 647, 1: {1: 553(${tcb})}}`, snp.BY_CHIP), snp.profileOf(2024));
  const rtmr = (value) => corimOf(measured(tdx.digestUnder("RTMR3", filled(value, 48)), tdx.TDX));
  const realm = (key, value) =>
    corimOf(measured(`{0: "${key}", 1: {2: [[1, h'${value}']]}}`, `{0: {0: 560(h'${RIM}')}}`));
  const kernel = (text) => tpm.referenceOf({ 4: tpm.sha256(text) });
  const cases = [
    [snp.reportOf(), snp.trusted, snp.referenceOf(), floor(snp.TCB), floor(HIGHER_TCB)],
    [tdx.quoteOf(), tdx.trusted, tdx.referenceOf(), rtmr("00"), rtmr("ff")],
    [
      quote.joined,
      { attesterKey: spkiOf(tpm.attestationKey) },
      tpm.referenceOf({ 0: pcrs[0] }),
      kernel("kernel"),
      kernel("other"),
    ],
    [gpuReport(), { attesterKey: spkiOf(gpuKey) }, gpu([1, "01"]), gpu([2, "02"]), gpu([2, "ff"])],
    [
      ccaToken(),
      { attesterKey: spkiOf(cpak) },
      realm("cca.rim", RIM),
      realm("cca.rem0", filled("e0")),
      realm("cca.rem0", filled("ff")),
    ],
  ];
  for (const [evidence, trust, first, right, wrong] of cases) {
    const outcome = async (...more) => (await run(evidence, [first, ...more], trust)).environments.at(-1);
    t.equal((await outcome(right)).status, "match");
    t.equal((await outcome(wrong, right)).status, "match");
    const { status, nearest } = await outcome(wrong);
    t.strictSame([status, nearest[0].differences.length], ["mismatch", 1]);
  }
  t.strictSame(await errorsOf(snp.reportOf(), { corims: [floor(snp.TCB)], ...snp.trusted }), ["no-match"]);
});

t.test("a list of platform keys gives only the key of the token's platform", async (t) => {
  const listFor = (instance) => {
    const pkey = cpak.publicKey.export({ format: "jwk" });
    const list = [{ pkey, "implementation-id": IMPLEMENTATION, "instance-id": instance }];
    return { attesterKey: Buffer.from(JSON.stringify(list)) };
  };
  t.equal((await learnRelease([ccaToken()], listFor(INSTANCE))).evidence[0].signature, "verified");
  await t.rejects(learnRelease([ccaToken()], listFor(`01${filled("ff")}`)), { code: "key-mismatch" });
});

t.test("a device whose certificate has the debug flag fails", async (t) => {
  const under = (flags) => {
    const extensions = [extension(TCB_INFO, tcbInfo(0, [fwid("d0")], flags))];
    const { der } = certified("GPU", { issuer: root, ca: false, key: gpuKey, extensions });
    return errorsOf(gpuReport(), {
      corims: [gpu([1, "01"])],
      attesterCerts: [der],
      attesterAnchors: [root.der],
    });
  };
  t.strictSame(await under("87020780"), []);
  t.ok((await under("87020410")).includes("debug-allowed"));
});

t.test("one device that answers twice gets a warning", async (t) => {
  const twice = JSON.stringify([1, 2].map(() => ({ evidence: gpuReport().toString("base64") })));
  const { findings } = await run(Buffer.from(twice), [gpu([1, "01"])], { attesterKey: spkiOf(gpuKey) });
  t.match(
    findings.filter(({ code }) => code === "evidence-binding"),
    [{ severity: "warning", message: /devices 0 and 1/ }],
  );
});

t.test("learn warns of a log that has only SHA-1", async (t) => {
  const log = Buffer.concat([
    tpm.logHeader({ banks: [[4, 20]] }),
    tpm.event(0, "a", { digests: [[4, tpm.hash("sha1", "a")]] }),
  ]);
  const { findings } = await learnRelease([log], { unverifiedEvidence: true });
  t.strictSame(
    findings.map(({ code }) => code),
    ["weak-match"],
  );
});
