import { createHash, createPrivateKey, createPublicKey, sign } from "node:crypto";
import t from "tap";
import { authenticateAttester } from "../../src/evidence/attester.js";
import { evidenceTriple } from "../../src/evidence/claims.js";
import { Cursor } from "../../src/evidence/cursor.js";
import { evidenceFormats } from "../../src/evidence/formats.js";
import { inspect } from "../../src/index.js";
import { signatureHolds } from "../../src/signing/keys/signature-scheme.js";
import { parseCertificate } from "../../src/signing/x509/certificate.js";
import { comidOf, corimOf, differences, ENV, errorCodes, measured, run } from "../support/appraisal.js";
import { needs } from "../support/needs.js";
import { daysFromNow, pkiIn } from "../support/pki.js";
import { cbor } from "../support/samples.js";

// What all formats share is tested with a format of its own: "TOY!", an SVN, a debug bit, a nonce, a signature and
// perhaps a certificate.
const environment = { class: { vendor: "v" } };
const scheme = { name: "ECDSA", hash: "SHA-256", encoding: "ieee-p1363" };
evidenceFormats.push({
  name: "toy",
  description: "a toy report",
  noun: "the report",
  recognises: ({ bytes }) => Buffer.from(bytes.subarray(0, 4)).toString() === "TOY!",
  read(input) {
    const cursor = new Cursor(input, "little", 4);
    const fields = {
      svn: cursor.u8("the SVN"),
      debug: cursor.u8("the policy") === 1,
      nonce: cursor.bytes(4, "the nonce"),
    };
    const [signed, signature] = [cursor.since(0), cursor.bytes(64, "the signature")];
    const certificate = cursor.bytes(cursor.u16("the certificate's length"), "the certificate");
    cursor.end("the report");
    return {
      ...fields,
      signed,
      signature,
      chain: certificate.length > 0 ? [parseCertificate(certificate)] : [],
    };
  },
  inspect: ({ svn }) => ({
    kind: "toy",
    description: "a toy report",
    sections: [{ title: "Report", values: { SVN: String(svn) } }],
  }),
  authenticate: ({ signed, signature, chain }, trust) =>
    authenticateAttester(
      {
        noun: "the report",
        environments: [environment],
        chain,
        purpose: { keyPurposes: ["1.2.3.4"], lack: "the toy's purpose" },
        signs: (key) => signatureHolds(signed, signature, scheme, key),
        needs: "give the root",
      },
      trust,
    ),
  nonce: ({ nonce }) => ({ field: "NONCE", value: nonce, padded: true }),
  claims: ({ svn, debug, nonce }) => ({
    triples: [
      evidenceTriple(
        environment,
        [
          {
            measurement: {
              value: { svn: { type: "exact-value", value: svn }, flags: { "is-debug": debug } },
            },
            kind: "minimum",
          },
          {
            measurement: {
              key: { type: "string", value: "nonce" },
              value: { "raw-value": { type: "bytes", value: nonce } },
            },
            kind: "per-boot",
          },
        ],
        debug ? { debugging: { reason: "the policy allows debugging" } } : {},
      ),
    ],
  }),
  matching: {
    // Each hex digit of the SVN is a component.
    compare: (field, { values: expected }, { values: actual }) =>
      field !== "svn"
        ? undefined
        : [
            ["high", expected.svn.value >> 4, actual.svn.value >> 4],
            ["low", expected.svn.value & 15, actual.svn.value & 15],
          ].flatMap(([component, least, found]) =>
            found < least ? { component, expected: `${least}`, actual: `${found}` } : [],
          ),
  },
  explain: (_, { differences }) => [`${differences.length} to look into`],
});

t.test("evidence is authenticated from flags and manifests", needs("openssl"), async (t) => {
  const { space, ca, leaf, crt, der } = pkiIn(t);
  ca("root");
  ca("middle", "root");
  ca("stranger");
  leaf("device", "middle", { days: 2 });
  leaf("sibling", "middle", { keyOf: "sibling" });
  leaf("misused", "middle", { extensions: "extendedKeyUsage=codeSigning" });
  const key = createPrivateKey(space.read("signer.key"));
  const publicPem = createPublicKey(key).export({ type: "spki", format: "pem" });
  const report = ({ svn = 0x22, debug = 0, certificate = Buffer.alloc(0) } = {}) => {
    const signed = Buffer.from([...Buffer.from("TOY!"), svn, debug, 0xab, 0xcd, 0, 0]);
    const length = Buffer.alloc(2);
    length.writeUInt16LE(certificate.length);
    return Buffer.concat([
      signed,
      sign("sha256", signed, { key, dsaEncoding: "ieee-p1363" }),
      length,
      certificate,
    ]);
  };
  const reference = corimOf(measured("{1: {1: 553(18)}}"));
  const [bare, carrying] = [report(), report({ certificate: der("device") })];
  const forged = Buffer.from(carrying).fill(0x33, 4, 5);
  const codes = async (evidence, options, ...more) =>
    errorCodes(await run(evidence, [reference, ...more], options));
  const chain = { attesterAnchors: [crt("root")], attesterCerts: [crt("middle")] };
  const withCerts = (...names) => ({ ...chain, attesterCerts: names.map(crt) });

  await t.test("by flags", async (t) => {
    const passed = await run(carrying, reference, { ...chain, strict: true });
    t.strictSame(
      [passed.ok, passed.evidence.signature, passed.evidence.anchor],
      [true, "verified", "CN=root"],
    );
    for (const [name, evidence, options, expected] of [
      ["the certificate is given, in any order", bare, withCerts("middle", "sibling", "device"), []],
      ["the key itself", bare, { attesterKey: Buffer.from(publicPem) }, []],
      ["a certificate of the key, with its chain", bare, { ...chain, attesterKey: crt("device") }, []],
      ["nothing to try", bare, {}, ["not-authentic"]],
      ["a certificate proves nothing by itself", carrying, {}, ["not-authentic"]],
      ["roots without the signer's certificate", bare, chain, ["not-authentic"]],
      ["a changed byte", forged, chain, ["signature-invalid"]],
      ["another device's certificate", bare, withCerts("middle", "sibling"), ["signature-invalid"]],
      ["another key", carrying, { ...chain, attesterKey: crt("sibling") }, ["signature-invalid"]],
      [
        "another vendor's root",
        carrying,
        { ...chain, attesterAnchors: [crt("stranger")] },
        ["chain-untrusted"],
      ],
      [
        "the right key does not excuse it",
        carrying,
        { ...chain, attesterAnchors: [crt("stranger")], attesterKey: crt("device") },
        ["chain-untrusted"],
      ],
      [
        "roots that a bare key cannot lead to",
        bare,
        { ...chain, attesterKey: Buffer.from(publicPem) },
        ["chain-missing"],
      ],
      ["an expired chain", carrying, { ...chain, at: daysFromNow(3) }, ["certificate-dates"]],
      ["another key purpose", bare, withCerts("middle", "misused"), ["certificate-usage"]],
    ]) {
      const isUntried = expected[0] === "not-authentic";
      const without = (found) => found.filter((code) => code !== "no-match");
      t.strictSame(without(await codes(evidence, options)), expected, name);
      t.strictSame(
        without(await codes(evidence, { ...options, unverifiedEvidence: true })),
        isUntried ? [] : expected,
        `${name}, unverified`,
      );
    }
    const unverified = await run(bare, reference, { unverifiedEvidence: true, strict: true });
    t.strictSame(
      [unverified.ok, unverified.evidence.unverified, unverified.evidence.signature],
      [true, true, "no-key"],
    );
    t.strictSame((await run(forged, reference, chain)).environments[0].status, "not-appraised");
  });

  await t.test("by manifests", async (t) => {
    const text = (...names) => JSON.stringify(names.map((name) => space.read(`${name}.crt`)).join(""));
    const triple = (stated, about = ENV) => corimOf(`3: [[${about}, [${stated}]]]`);
    const store = (name, more = "2: []") =>
      cbor(
        `507({${more}, 6: {0: [[0, h'${der(name).toString("hex")}']], 1: [h'${der("middle").toString("hex")}']}})`,
      );
    const thumbprint = createHash("sha256").update(der("device")).digest("hex");
    for (const [name, evidence, manifest, expected] of [
      ["a key", bare, triple(`554(${JSON.stringify(publicPem)})`), undefined],
      ["the device's certificate", bare, triple(`555(${text("device")})`), undefined],
      ["its thumbprint", carrying, triple(`559([1, h'${thumbprint}'])`), undefined],
      ["its CA", carrying, triple(`556(${text("middle", "root")})`), undefined],
      [
        "the CAs above another device vouch for nothing",
        carrying,
        triple(`556(${text("sibling", "middle", "root")})`),
        "chain-untrusted",
      ],
      ["another device's certificate", bare, triple(`555(${text("sibling")})`), "signature-invalid"],
      [
        "a key of another environment",
        bare,
        triple(`554(${JSON.stringify(publicPem)})`, '{0: {1: "w"}}'),
        "not-authentic",
      ],
      ["a store", carrying, store("root"), undefined],
      ["a store for this environment", carrying, store("root", `2: [{1: ${ENV}}], 3: ["eat"]`), undefined],
      ["a store for another", carrying, store("root", '2: [{1: {0: {1: "w"}}}]'), "not-authentic"],
      ["a store for signing manifests", carrying, store("root", '2: [], 3: ["corim"]'), "not-authentic"],
      ["a store of another vendor", carrying, store("stranger"), "chain-untrusted"],
    ]) {
      t.strictSame((await codes(evidence, {}, manifest))[0], expected, name);
    }
    const unknown = corimOf(
      `3: [[${ENV}, [554(${JSON.stringify(publicPem)})]]]`,
      ', 3: 32("https://example.com/p")',
    );
    t.strictSame((await codes(bare, {}, unknown))[0], "not-authentic", "a key under an unknown profile");
    t.strictSame(await codes(bare, { baseRules: true }, unknown), []);
  });

  await t.test("the nonce", async (t) => {
    for (const nonce of ["abcd", "0xABCD0000", Uint8Array.of(0xab, 0xcd)])
      t.strictSame(await codes(carrying, { ...chain, nonce }), []);
    for (const nonce of ["ab", "abce", "abcd000000"])
      t.strictSame(
        (await codes(carrying, { ...chain, nonce, unverifiedEvidence: true }))[0],
        "nonce-mismatch",
        nonce,
      );
    for (const nonce of ["", "xyz", "abc"])
      await t.rejects(run(carrying, reference, { nonce }), { code: "usage" });
  });

  await t.test("debugging must be asked for", async (t) => {
    const [debugging, options] = [report({ debug: 1 }), { unverifiedEvidence: true }];
    const asking = (svn) => corimOf(measured(`{1: {1: 553(${svn}), 3: {3: true}}}`));
    t.strictSame(await codes(debugging, options), ["debug-allowed", "no-match"]);
    t.strictSame(await codes(debugging, options, asking(18)), []);
    t.strictSame(
      await codes(debugging, options, asking(255)),
      ["debug-allowed", "no-match"],
      "by a triple that matches",
    );
  });

  await t.test("a format's own comparison names the component, among many triples too", async (t) => {
    const options = { unverifiedEvidence: true };
    const failed = await run(report({ svn: 0x31 }), reference, options);
    t.strictSame(differences(failed), [
      { measurement: "without a key", field: "svn", component: "low", expected: "2", actual: "1" },
    ]);
    t.strictSame(failed.environments[0].nearest[0].notes, ["1 to look into"]);
    const many = Array.from({ length: 40 }, (_, index) => `[${ENV}, [{1: {1: 552(${0x42 - index})}}]]`);
    t.ok((await run(report({ svn: 0x2f }), cbor(comidOf(`0: [${many}]`)), options)).ok);
  });

  await t.test("however the file was saved", async (t) => {
    const hex = bare.toString("hex");
    for (const saved of [
      Buffer.concat([bare, Buffer.alloc(4000)]),
      Buffer.from(`${hex.toUpperCase().replace(/.{60}/g, "$&\r\n")}\n`),
      Buffer.from(`\ufeff${bare.toString("base64")}`, "utf16le"),
    ]) {
      t.strictSame(await codes(saved, { attesterKey: crt("device") }), []);
      t.strictSame((await inspect(saved)).sections, [{ title: "Report", values: { SVN: "34" } }]);
    }
    await t.rejects(run(bare.subarray(0, 30), reference), {
      findings: [{ code: "wrong-length", offset: 10 }],
    });
    await t.rejects(run(Buffer.concat([bare, Buffer.of(0, 1)]), reference), {
      findings: [{ code: "wrong-length", offset: 76 }],
    });
    const oversized = Buffer.concat([bare], 64 * 1024 * 1024 + 1);
    await t.rejects(run(oversized, reference), { code: "limit-size" });
    await t.rejects(run(bare, reference, { log: oversized }), { code: "limit-size" });
    await t.rejects(run(bare, reference, { log: bare }), { code: "usage" }, "a log that would not be used");
    await t.rejects(inspect(reference, { log: bare }), { code: "usage" });
  });
});
