import { createHash, sign } from "node:crypto";
import t from "tap";
import { Report } from "../../src/core/report.js";
import { openManifest } from "../../src/manifest/open.js";
import { verifyCorim } from "../../src/manifest/verify.js";
import { verifySwid } from "../../src/manifest/verify-swid.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { tlv } from "../support/der.js";
import { cbor, corimNotation, hex } from "../support/samples.js";
import { tag } from "../support/swid-signatures.js";

// A script verifies a file with one command and reads it with the next. Both must see the same manifest in it.

const { privateKey, publicKey } = keyPair();
const key = publicKey.export({ type: "spki", format: "der" });
const pem = (label, bytes) =>
  `-----BEGIN ${label}-----\n${bytes.toString("base64")}\n-----END ${label}-----\n`;
const kindOf = async (bytes) =>
  (await openManifest({ file: "f", bytes: Buffer.from(bytes) }, undefined, new Report())).kind;

/** SignedData of RFC 5652 around a tag, without signed attributes. */
function cmsAround(xml) {
  const [content, sha256] = [Buffer.from(xml), tlv(0x30, "0609608648016503040201")];
  const signature = tlv(4, sign("sha256", content, privateKey));
  const signer = tlv(0x30, "020103", "800101", sha256, tlv(0x30, "06082a8648ce3d040302"), signature);
  const inside = tlv(0x30, "06092a864886f70d010701", tlv(0xa0, tlv(4, content)));
  const signedData = tlv(0x30, "020103", tlv(0x31, sha256), inside, tlv(0x31, signer));
  return tlv(0x30, "06092a864886f70d010702", tlv(0xa0, signedData));
}

const cms = cmsAround(tag("t"));
const smime = `Content-Type: application/pkcs7-mime\n\n${cms.toString("base64")}\n\n`;
const signed = sign1(privateKey);
const spdx = "SPDXVersion: SPDX-2.3\nSPDXID: SPDXRef-DOCUMENT\nPackageName: p\nSPDXID: SPDXRef-p\n";
const inComment = (text) => `${spdx}PackageComment: <text>\n${text}</text>\n`;

t.test("S/MIME in an unprotected header does not replace the signed CoRIM", async (t) => {
  const bytes = sign1(privateKey, { unprotected: `999: ${JSON.stringify(`\n${smime}`)}` });
  await t.resolves(verifyCorim(bytes, { key }));
  t.equal(await kindOf(bytes), "corim");
  await t.rejects(verifySwid(bytes, { key }), { code: "wrong-kind" });
});

t.test("a signed CoRIM is not verified inside a file that is read as something else", async (t) => {
  const wrappers = [
    [tag("t", `<?note\n${pem("CORIM", signed)}?>`), "swid-xml"],
    [inComment(pem("CORIM", signed)), "sbom"],
    [
      JSON.stringify({
        rim: signed.toString("base64"),
        bomFormat: "CycloneDX",
        specVersion: "1.5",
        components: [{ name: "p" }],
      }),
      "sbom",
    ],
  ];
  for (const [text, kind] of wrappers) {
    t.equal(await kindOf(text), kind);
    await t.rejects(verifyCorim(Buffer.from(text), { key }), { code: "wrong-kind" });
  }
  await t.resolves(verifyCorim(Buffer.from(`Release 1\n${pem("CORIM", signed)}`), { key }));
});

t.test("nor is the payload of a hash envelope", async (t) => {
  const corim = cbor(corimNotation());
  const header = usualHeader.replace(" 3:", " 258: -16, 259:");
  const envelope = sign1(privateKey, { header, payload: createHash("sha256").update(corim).digest() });
  await t.resolves(verifyCorim(envelope, { key, payload: Buffer.from(hex(corim)) }));
  const payload = Buffer.from(inComment(pem("CORIM", corim)));
  await t.rejects(verifyCorim(envelope, { key, payload }), { code: "wrong-kind" });
});

t.test("a payload that is no manifest at all fails on its signature", async (t) => {
  const detached = cbor(`18([<<{${usualHeader}}>>, {}, null, h'${"01".repeat(64)}'])`);
  await t.rejects(verifyCorim(detached, { key, payload: Buffer.from("some words, and more") }), {
    code: "signature-invalid",
  });
});

t.test("a tag in CMS is not verified inside a file that is read as something else", async (t) => {
  for (const alone of [cms, smime, pem("CMS", cms)])
    await t.resolves(verifySwid(Buffer.from(alone), { key }));
  const wrappers = [
    [inComment(pem("CMS", cms)), "sbom"],
    [smime + pem("CORIM", cbor(corimNotation())), "corim"],
  ];
  for (const [text, kind] of wrappers) {
    t.equal(await kindOf(text), kind);
    await t.rejects(verifySwid(Buffer.from(text), { key }), { code: "wrong-kind" });
  }
});
