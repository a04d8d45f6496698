// Who a manifest says its signers are, and what verification makes of the trust options.
import { sign } from "node:crypto";
import t from "tap";
import {
  diff,
  exportReferenceValues,
  inspect,
  reportManifest,
  verifyCorim,
  verifyCoswid,
  verifySwid,
} from "../../dist/index.js";
import { keyPair, sign1, signMany, usualHeader } from "../support/cose.js";
import { abc, cbor, codesOf, corimNotation, hex, text } from "../support/samples.js";
import { DSIG, enveloped, reference, signature, tag, transform } from "../support/swid-signatures.js";

const [first, second] = [keyPair("first"), keyPair("second")];
const key = text(first.jwk, "first.jwk");
const spki = hex(first.publicKey.export({ type: "spki", format: "der" }));
const coswid = `{0: "t", 1: "n", 2: {31: "e", 33: 1}, 6: {17: {24: "a", 7: [1, h'${abc}']}}, 12: 0, 13: "1"}`;
const coswidHeader = '1: -7, 3: "application/swid+cbor"';

const payload = '<Payload><File name="a" size="3"></File></Payload>';
const unsigned = tag("t", payload);
const xmlSignature = ({ privateKey }, { more, transforms = enveloped } = {}) =>
  signature(reference({ over: unsigned, transforms }), { key: privateKey, more });
const signedXml = (...signatures) => text(tag("t", payload + signatures.join("")), "t.swidtag");

t.test("diff sees each claim of a COSE header, whatever its type", async (t) => {
  for (const [old, changed] of [
    ['4: "a"', '4: "b"'],
    ["4: 1", "4: 2"],
    ["33: [1, 2]", "33: [1, 3]"],
  ]) {
    const signed = (claim) => sign1(first.privateKey, { header: `${usualHeader}, ${claim}` });
    t.equal((await diff(signed(old), signed(old))).same, true, old);
    t.equal((await diff(signed(old), signed(changed))).same, false, changed);
  }
  const withAlgorithm = (id) => sign1(first.privateKey, { header: usualHeader.replace("-7", id) });
  t.equal((await diff(withAlgorithm("-70000"), withAlgorithm("-70001"))).same, false, "unknown algorithms");
});

t.test("diff sees another key in an XML signature", async (t) => {
  const withModulus = (modulus) => {
    const numbers = `<RSAKeyValue><Modulus>${modulus}</Modulus><Exponent>AQAB</Exponent></RSAKeyValue>`;
    return signedXml(xmlSignature(first, { more: `<KeyInfo><KeyValue>${numbers}</KeyValue></KeyInfo>` }));
  };
  const sameness = [];
  for (const modulus of ["AQID", "AQIE", "!"])
    sameness.push((await diff(withModulus("AQID"), withModulus(modulus))).same);
  t.strictSame(sameness, [true, false, false]);
});

t.test("a signature outside all tags, and without an algorithm, is still listed", async (t) => {
  const { signatures } = await inspect(text(`<all>${unsigned}<Signature xmlns="${DSIG}"/></all>`));
  t.strictSame(
    signatures.map(({ algorithm }) => algorithm),
    [undefined],
  );
});

t.test("a signed CoSWID is verified only with its key", async (t) => {
  const signed = sign1(first.privateKey, { header: coswidHeader, payload: coswid });
  t.equal((await exportReferenceValues(signed)).signature, "not-checked");
  t.equal((await exportReferenceValues(signed, { key })).signature, "verified");
  const other = { key: text({ ...second.jwk, kid: undefined }) };
  t.strictSame(await codesOf(exportReferenceValues(signed, other)), ["signature-invalid"]);
  await t.rejects(verifyCoswid(sign1(first.privateKey, { header: coswidHeader, payload: "[1]" }), { key }));
});

t.test("a store's scope holds for COSE_Sign, and for content without tags", async (t) => {
  const forVendor = (vendor) => ({
    trustAnchors: [cbor(`{2: [{1: {0: {1: "${vendor}"}}}], 6: {0: [[2, h'${spki}']]}}`)],
  });
  const signed = signMany([{ key: first.privateKey }]);
  t.strictSame(await codesOf(verifyCorim(signed, forVendor("v"))), []);
  t.strictSame(await codesOf(verifyCorim(signed, forVendor("w"))), ["store-scope"]);
  const empty = sign1(first.privateKey, { payload: '501({0: "id", 1: []})' });
  t.equal((await codesOf(verifyCorim(empty, forVendor("v"))))[0], "store-scope");
});

t.test("a signature option for the other encoding is refused", async (t) => {
  const [cose, xml] = [sign1(first.privateKey), signedXml(xmlSignature(first))];
  t.strictSame(await codesOf(exportReferenceValues(cose, { key, signature: cose })), ["usage"]);
  t.strictSame(await codesOf(exportReferenceValues(xml, { key, payload: xml })), ["usage"]);
});

t.test("an XML signature counts only with the algorithm that was stated", async (t) => {
  const xml = signedXml(xmlSignature(first));
  const verdictOf = async (alg) => (await reportManifest(xml, { key, alg })).verdict;
  t.strictSame([await verdictOf("ES256"), await verdictOf("ES384")], ["verified", "failed"]);
  const { findings } = await exportReferenceValues(xml, { key, allowExpired: true });
  t.equal(findings.filter(({ message }) => /no effect on an XML tag/.test(message)).length, 1);
});

t.test("two signatures of one XML tag count as two signers", async (t) => {
  const filter = `<XPath xmlns:ds="${DSIG}">not(ancestor-or-self::ds:Signature)</XPath>`;
  const transforms = transform("http://www.w3.org/TR/1999/REC-xpath-19991116", filter);
  // Exclusive C14N leaves the unused prefix out of SignedInfo.
  const signedBy = (pair) =>
    xmlSignature(pair, { transforms: transforms.replace(/ xmlns:ds="[^"]*"/, "") }).replace(
      "<XPath>",
      `<XPath xmlns:ds="${DSIG}">`,
    );
  const options = { key: text({ keys: [first.jwk, second.jwk] }), minSigners: 2 };
  const both = signedXml(signedBy(first), signedBy(second));
  t.equal((await exportReferenceValues(both, options)).signature, "verified");
  const twice = signedXml(signedBy(first), signedBy(first));
  t.strictSame(await codesOf(exportReferenceValues(twice, options)), ["signer-missing"]);
});

t.test("beside a raw signature, the signatures in the tag are not checked", async (t) => {
  const xml = signedXml(xmlSignature(second));
  const { notChecked } = await verifySwid(xml, {
    key,
    signature: sign("sha256", xml.bytes, first.privateKey),
  });
  t.ok(notChecked.includes("the XML signatures that the tags hold"));
});

t.test("the page of a file that fails shows what can be read of its claims", async (t) => {
  const header = `<<{${usualHeader}}>>`;
  const zeros = `h'${"00".repeat(64)}'`;
  const cases = {
    "a detached payload": [
      cbor(`18([${header}, {}, null, ${zeros}])`),
      { payload: cbor(corimNotation()) },
      /ACME/,
    ],
    "a damaged payload": [cbor(`18([${header}, {}, h'ff', ${zeros}])`), {}, /ACME/],
    "a file that is no signature": [
      text(unsigned),
      { signature: text(`<all xmlns="urn:a"/>`) },
      /holds no signature/,
    ],
    "a signature of another tag": [
      text(tag("other")),
      { signature: text(xmlSignature(first, { transforms: "" })) },
      /digest does not match/,
    ],
  };
  for (const [name, [file, options, shown]] of Object.entries(cases)) {
    const { verdict, html } = await reportManifest(file, { key, ...options });
    t.strictSame([verdict, shown.test(html)], ["failed", true], name);
  }
});

t.test("a tag without an id, a name or a signature is not verified", async (t) => {
  const nameless = text(unsigned.replace(' name="t" tagId="t"', ""));
  t.strictSame(await codesOf(verifySwid(nameless, { key })), ["signature-missing"]);
});
