// Trust anchors, stores and certificates in forms that are rare or faulty.
import { sign } from "node:crypto";
import t from "tap";
import { verifyCorim } from "../../dist/index.js";
import {
  caExtension,
  certificateOf,
  ECDSA_SHA256,
  extension,
  nameOf,
  sequence,
  spkiOf,
  utcTime,
} from "../support/certificates.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { itemsIn, tlv } from "../support/der.js";
import { newKeyPair } from "../support/key-pair.js";
import { cbor, codesOf, corimNotation, hex } from "../support/samples.js";
import { oid } from "../support/tsa.js";

const [root, sub, signer] = ["root", "sub", "signer"].map((name) => ({ ...keyPair(), name: nameOf(name) }));
const asCa = { extensions: [caExtension] };
const rootCertificate = certificateOf(root, root, asCa);
const leaf = certificateOf(signer, root);
const at = new Date("2030-01-01T00:00:00Z");

const signedWith = (...chain) =>
  sign1(signer.privateKey, { header: `${usualHeader}, 33: [${chain.map((der) => `h'${hex(der)}'`)}]` });
const storeOf = (anchor, format, fields = "2: []") =>
  cbor(`{${fields}, 6: {0: [[${format}, h'${hex(anchor)}']]}}`);
const codesUnder = (anchor, signed, options) =>
  codesOf(verifyCorim(signed, { trustAnchors: [anchor], at, ...options }));
const passes = async (...given) => (await codesUnder(...given)).length === 0;

t.test("a TrustAnchorInfo is held to its path controls (RFC 5914, section 2)", async (t) => {
  const info = (...rest) => sequence(spkiOf(root), tlv(4, "01"), ...rest);
  const controls = (...limits) => sequence(root.name, ...limits);
  const embedded = (der) => tlv(0xa0, ...itemsIn(der));
  const [direct, below] = [
    signedWith(leaf),
    signedWith(certificateOf(signer, sub), certificateOf(sub, root, asCa)),
  ];
  const excluding = (name) => tlv(0xa3, tlv(0xa1, sequence(tlv(0xa4, name))));
  for (const [name, anchor, signed, expected] of [
    ["a name", info(controls()), direct, true],
    ["as a TrustAnchorChoice", tlv(0xa2, info(controls())), direct, true],
    ["with its version", sequence(tlv(2, "01"), ...itemsIn(info(controls()))), direct, true],
    ["its own certificate", info(controls(embedded(rootCertificate))), direct, true],
    ["a certificate for another key", info(controls(embedded(leaf))), direct, false],
    ["another name", info(sequence(sub.name)), direct, false],
    ["no path controls, for a certificate", info(), direct, false],
    ["no path controls, for its own signature", info(), sign1(root.privateKey), true],
    ["a path length of 1", info(controls(tlv(0x84, "01"))), below, true],
    ["a path length of 0", info(controls(tlv(0x84, "00"))), below, false],
    ["a negative path length", info(controls(tlv(0x84, "ff"))), direct, false],
    ["an exclusion of others", info(controls(excluding(sub.name))), direct, true],
    ["an exclusion of the signer", info(controls(excluding(signer.name))), direct, false],
    ["policies", info(controls(tlv(0xa1, sequence(oid("1.2.3"))))), direct, false],
    ["extensions", info(controls(), tlv(0xa1, sequence(caExtension))), direct, false],
  ])
    t.equal(await passes(storeOf(anchor, 1), signed), expected, name);
});

t.test("an anchor of a store that cannot be read vouches for nothing", async (t) => {
  for (const format of [0, 1, 2, 9])
    t.equal(await passes(storeOf(sequence(), format), signedWith(leaf)), false);
  t.equal(await passes(cbor(`{2: 5, 6: {0: [[0, h'${hex(rootCertificate)}']]}}`), signedWith(leaf)), false);
  t.strictSame(
    await codesUnder(cbor(corimNotation()), signedWith(leaf)),
    ["wrong-kind"],
    "a CoRIM with no store",
  );
});

t.test("a store's limits hold for a CoSWID, or else the store is not used", async (t) => {
  const coswid = '{0: "t", 1: "n", 2: [{31: "a", 33: 1}, {31: "b", 33: 2}], 12: 0, 13: "1"}';
  const signed = sign1(root.privateKey, { payload: `501({0: "c", 1: [505(<<${coswid}>>)]})` });
  for (const [fields, expected] of [
    ['2: [{2: {1: "n", 2: {31: "b", 33: 2}}}]', true],
    ['2: [{2: {1: "n", 2: {31: "c", 33: 2}}}]', false],
    ['2: [], 4: [{999: {"Version": "1"}}]', true],
    ['2: [], 4: [{999: {"Version": "2"}}]', false],
    ["2: [{}]", false],
    ["2: [], 4: [{}]", false],
    ["2: [], 4: [{998: 5}]", false],
  ])
    t.equal(await passes(storeOf(spkiOf(root), 2, fields), signed), expected, fields);
  const forVendor = storeOf(spkiOf(root), 2, '2: [{1: {0: {1: "v"}}}]');
  const extended = corimNotation("", '{1: {0: "x"}, 4: {0: [[{0: {1: "v"}}, [{1: {1: 1}}]]]}, -1: 0}');
  t.strictSame(await codesUnder(forVendor, sign1(root.privateKey, { payload: extended })), ["store-scope"]);
  const { findings } = await verifyCorim(sign1(root.privateKey), {
    trustAnchors: [forVendor],
    storeNames: ["no"],
  });
  t.ok(findings.some(({ code, severity }) => code === "store-scope" && severity === "warning"));
});

t.test("a certificate's end is read with its time zone, and one that is no date fails", async (t) => {
  const generalized = (time) => tlv(0x18, Buffer.from(time));
  const endOf = (notAfter) =>
    verifyCorim(signedWith(certificateOf(signer, root, { notAfter })), {
      trustAnchors: [rootCertificate],
      at,
    }).then(
      ({ validUntil }) => validUntil,
      ({ findings }) => findings && "refused",
    );
  for (const [notAfter, expected] of [
    [generalized("20400101000000Z"), "2040-01-01T00:00:00Z"],
    [utcTime("400431000000Z"), "refused"],
    [utcTime("400101000000.5Z"), "refused"],
    [utcTime("never"), "refused"],
  ])
    t.equal(await endOf(notAfter), expected);
});

t.test("a name is the same in every type of string (RFC 5280, section 7.1)", async (t) => {
  const spellings = {
    BMPString: tlv(0x1e, "00730075"),
    UniversalString: tlv(0x1c, "0000007300000075"),
    PrintableString: tlv(0x13, Buffer.from("SU")),
  };
  const excluding = (name) => ({
    extensions: [caExtension, extension("2.5.29.30", sequence(tlv(0xa1, sequence(tlv(0xa4, nameOf(name))))))],
  });
  for (const [type, value] of Object.entries(spellings)) {
    const signed = signedWith(certificateOf({ ...signer, name: nameOf(value) }, root));
    const under = (name) => passes(certificateOf(root, root, excluding(name)), signed);
    t.strictSame([await under("other"), await under("su")], [true, false], type);
  }
  const hidden = {
    "a string in pieces": nameOf(tlv(0x2c, tlv(4, "73"), tlv(4, "75"))),
    "an empty relative name before it": sequence(tlv(0x31), ...itemsIn(nameOf("su"))),
    "pieces that are nested too deep": nameOf(
      Array(8)
        .fill(0x2c)
        .reduce((inner, tag) => tlv(tag, inner), tlv(4, "7375")),
    ),
    "a code point beyond Unicode": nameOf(tlv(0x1c, "7fffffff")),
    "bytes that are no UTF-8": nameOf(tlv(0x0c, "ff")),
  };
  for (const [way, name] of Object.entries(hidden)) {
    const signed = signedWith(certificateOf({ ...signer, name }, root));
    t.equal(await passes(certificateOf(root, root, excluding("su")), signed), false, way);
  }
  for (const value of [tlv(3, "0073"), sequence(tlv(5))]) {
    const named = { ...root, name: nameOf(value) };
    const signed = signedWith(certificateOf(signer, named));
    const verdicts = [
      await passes(certificateOf(named, named, asCa), signed),
      await passes(rootCertificate, signed),
    ];
    t.strictSame(verdicts, [true, false], "a value that is no string is compared as bytes");
  }
});

t.test("a faulty certificate ends the path", async (t) => {
  const pss = (...parameters) => ({ algorithm: sequence(oid("1.2.840.113549.1.1.10"), ...parameters) });
  const usage = extension("2.5.29.15", tlv(3, "0780"));
  t.equal(
    await passes(rootCertificate, signedWith(certificateOf(signer, root, { extensions: [usage] }))),
    true,
  );
  for (const [name, fields] of Object.entries({
    "an extension twice": { extensions: [usage, usage] },
    "an empty key usage": { extensions: [extension("2.5.29.15", tlv(3))] },
    "a proxy that is a CA": { extensions: [extension("1.3.6.1.5.5.7.1.14", sequence()), caExtension] },
    "a proxy": { extensions: [extension("1.3.6.1.5.5.7.1.14", sequence())] },
    "another serial number of the issuer": {
      extensions: [extension("2.5.29.35", sequence(tlv(0x82, "02")))],
    },
    "an EDI party that is no string": {
      extensions: [extension("2.5.29.17", sequence(tlv(0xa5, tlv(0xa1, tlv(0x1e, "00")))))],
    },
    "an arc with a needless octet": { algorithm: sequence(tlv(6, "8001")) },
    "parameters with a padded length": { algorithm: sequence(oid("1.2.840.10045.4.3.2"), "058100") },
    "parameters that are an end mark": { algorithm: sequence(oid("1.2.840.10045.4.3.2"), "0000") },
    "an unknown algorithm": { algorithm: sequence(oid("1.2.3")) },
    "RSA-PSS by an EC key": pss(sequence()),
  }))
    t.equal(await passes(rootCertificate, signedWith(certificateOf(signer, root, fields))), false, name);
});

t.test("what belongs to trust anchors is refused beside a key", async (t) => {
  const options = { key: spkiOf(root), storeNames: ["a"] };
  t.strictSame(await codesOf(verifyCorim(sign1(root.privateKey), options)), ["usage"]);
});

t.test("a certificate has one spelling outside its signed part", async (t) => {
  const [signed, algorithm, value] = itemsIn(leaf);
  const padded = Buffer.concat([Buffer.of(3, 0x81), value.subarray(1)]);
  for (const other of [padded, tlv(3, "00")])
    t.equal(await passes(rootCertificate, signedWith(sequence(signed, algorithm, other))), false);
});

t.test("a signer whose certificate is the anchor needs no path, but must be in date", async (t) => {
  const expired = certificateOf(signer, root, { notAfter: utcTime("210101000000Z") });
  for (const [anchor, expected] of [
    [leaf, true],
    [expired, false],
  ])
    t.strictSame(
      [await passes(anchor, signedWith(anchor)), await passes(storeOf(anchor, 0), sign1(signer.privateKey))],
      [expected, expected],
    );
});

t.test("an anchor that cannot be used is a warning beside one that can", async (t) => {
  const trustAnchors = [storeOf(sequence(), 9), rootCertificate];
  const { findings } = await verifyCorim(signedWith(leaf), { trustAnchors, at });
  t.ok(findings.some(({ code, severity }) => code === "store-scope" && severity === "warning"));
});

t.test("a CRL in a rare form revokes, and a faulty one clears nothing (RFC 5280, section 5)", async (t) => {
  const crlOf = ({
    serial = "02",
    entry = [],
    extensions,
    from = utcTime("291231000000Z"),
    algorithm = ECDSA_SHA256,
  }) => {
    const revoked = sequence(sequence(tlv(2, serial), utcTime("990101000000Z"), ...entry));
    const more = extensions ? tlv(0xa0, sequence(...extensions)) : "";
    const signed = sequence(
      tlv(2, "01"),
      algorithm,
      root.name,
      from,
      utcTime("300201000000Z"),
      revoked,
      more,
    );
    return sequence(signed, algorithm, tlv(3, "00", sign("sha256", signed, root.privateKey)));
  };
  const generalized = (time) => tlv(0x18, Buffer.from(time));
  const scope = (...fields) => ({
    extensions: [sequence(oid("2.5.29.28"), tlv(1, "ff"), tlv(4, sequence(...fields)))],
  });
  const listed = (id, value) => ({ serial: "01", entry: [sequence(extension(id, value))] });
  for (const [name, fields, expected] of [
    ["another serial number", {}, true],
    ["a negative serial number", { serial: "ff" }, true],
    ["a GeneralizedTime", { from: generalized("20291231000000Z") }, true],
    ["only end entities", scope(tlv(0x81, "ff")), true],
    ["only CAs", scope(tlv(0x82, "ff")), false],
    ["a scope that cannot be read", scope("30"), false],
    [
      "a point that is named relative to the issuer",
      scope(tlv(0xa0, tlv(0xa1, itemsIn(itemsIn(sub.name)[0])[0]))),
      false,
    ],
    ["an invalidity date", listed("2.5.29.24", generalized("20250101000000Z")), false],
    ["an unknown reason", listed("2.5.29.21", tlv(0x0a, "63")), false],
    ["a time that is no date", { from: utcTime("never") }, false],
    ["an unknown algorithm", { algorithm: sequence(oid("1.2.3")) }, false],
  ])
    t.equal(
      await passes(rootCertificate, signedWith(leaf), { crls: [crlOf(fields)], crlPolicy: "strict" }),
      expected,
      name,
    );
});

t.test("name constraints that RFC 5280 (section 4.2.1.10) does not allow fail the path", async (t) => {
  const dns = tlv(0x82, Buffer.from("a.example"));
  const permitting = (...fields) => tlv(0xa0, sequence(...fields));
  for (const [name, constraints, own, expected] of [
    ["a minimum of 0", permitting(dns, tlv(0x80, "00")), dns, true],
    ["a minimum of 1", permitting(dns, tlv(0x80, "01")), dns, false],
    ["a maximum", permitting(dns, tlv(0x81, "01")), dns, false],
    ["an address of three octets", permitting(tlv(0x87, "c0000200ffffff00")), tlv(0x87, "c00002"), false],
    [
      "a mailbox without an at sign",
      permitting(tlv(0x81, Buffer.from("a.example"))),
      tlv(0x81, Buffer.from("a.example")),
      false,
    ],
  ]) {
    const anchor = certificateOf(root, root, {
      extensions: [caExtension, extension("2.5.29.30", sequence(constraints))],
    });
    const signed = signedWith(
      certificateOf(signer, root, { extensions: [extension("2.5.29.17", sequence(own))] }),
    );
    t.equal(await passes(anchor, signed), expected, name);
  }
});

t.test("a store's key vouches for a certificate, whatever damaged CAs the store carries", async (t) => {
  const store = cbor(`{2: [], 6: {0: [[2, h'${hex(spkiOf(root))}']], 1: [h'3000']}}`);
  t.equal(await passes(store, signedWith(leaf)), true);
});

t.test("OpenSSL's trusted certificate is refused, since its limits would be lost", async (t) => {
  const pem = `-----BEGIN TRUSTED CERTIFICATE-----\n${rootCertificate.toString("base64")}\n-----END TRUSTED CERTIFICATE-----\n`;
  t.equal(await passes(Buffer.from(pem), signedWith(leaf)), false);
});

t.test("a policy for CRLs without any CRL is pointed out", async (t) => {
  for (const [crlPolicy, severity] of [
    ["strict", "warning"],
    ["permissive", "notice"],
  ]) {
    const { findings } = await verifyCorim(signedWith(leaf), {
      trustAnchors: [rootCertificate],
      at,
      crlPolicy,
    });
    t.strictSame(
      findings.filter(({ code }) => code === "crl-missing").map((one) => one.severity),
      [severity],
    );
  }
});

t.test("an anchor with a weak key vouches for nothing", async (t) => {
  const weak = { ...newKeyPair("ec", { namedCurve: "secp224r1" }), name: root.name };
  const signed = signedWith(certificateOf(signer, weak));
  t.strictSame(await codesUnder(storeOf(spkiOf(weak), 2), signed), ["certificate-weak"]);
});

t.test("a signer that is the anchor is not looked up in a CRL, and the result says so", async (t) => {
  const signed = sequence(ECDSA_SHA256, root.name, utcTime("291231000000Z"), utcTime("300201000000Z"));
  const crls = [sequence(signed, ECDSA_SHA256, tlv(3, "00", sign("sha256", signed, root.privateKey)))];
  const { notChecked } = await verifyCorim(signedWith(leaf), { trustAnchors: [leaf], at, crls });
  t.ok(notChecked.includes("revocation, since the signer is the anchor"));
});
