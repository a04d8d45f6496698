// Keys, CMS and XML signatures in forms that are rare or faulty.
import { createHash, sign } from "node:crypto";
import t from "tap";
import { inspect, signCorim, signSwid, verifyCorim, verifySwid } from "../../dist/index.js";
import * as web from "../../dist/web.js";
import {
  caExtension,
  certificateOf,
  ECDSA_SHA256,
  extension,
  nameOf,
  sequence,
  spkiOf,
} from "../support/certificates.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { tlv } from "../support/der.js";
import { newKeyPair } from "../support/key-pair.js";
import { cbor, codesOf, corimNotation, meta, text } from "../support/samples.js";
import {
  C14N,
  DSIG,
  enveloped,
  outcome,
  reference,
  signature,
  tag,
  transform,
} from "../support/swid-signatures.js";
import { attribute, oid, SHA256 } from "../support/tsa.js";

const [root, signer] = ["root", "signer"].map((name) => ({ ...keyPair(name), name: nameOf(name) }));
const key = spkiOf(signer);
const xml = text(tag("t"), "t.swidtag");

t.test("CMS is held to RFC 5652, section 5", async (t) => {
  const DATA = "1.2.840.113549.1.7.1";
  const PSS = "1.2.840.113549.1.1.10";
  const [SHA1, SHA384] = ["1.3.14.3.2.26", "2.16.840.1.101.3.4.2.2"].map((id) => sequence(oid(id)));
  const certificate = certificateOf(signer, root);
  const digest = attribute("1.2.840.113549.1.9.4", tlv(4, createHash("sha256").update(xml.bytes).digest()));
  const contentType = (id) => attribute("1.2.840.113549.1.9.3", oid(id));
  const cms = ({
    type = "1.2.840.113549.1.7.2",
    attributes = [contentType(DATA), digest],
    hash = SHA256,
    listed = hash,
    algorithm = ECDSA_SHA256,
    id = sequence(root.name, tlv(2, "01")),
    certificates = [certificate],
    content,
    signers = 1,
  } = {}) => {
    const value = sign("sha256", attributes ? tlv(0x31, ...attributes) : xml.bytes, signer.privateKey);
    const info = sequence(
      tlv(2, "01"),
      id,
      hash,
      attributes ? tlv(0xa0, ...attributes) : "",
      algorithm,
      tlv(4, value),
    );
    const encapsulated = sequence(oid(DATA), content ? tlv(0xa0, content) : "");
    const fields = [
      tlv(0x31, listed),
      encapsulated,
      tlv(0xa0, ...certificates),
      tlv(0x31, ...Array(signers).fill(info)),
    ];
    return sequence(oid(type), tlv(0xa0, sequence(tlv(2, "01"), ...fields)));
  };
  const pss = (...parameters) => ({ algorithm: sequence(oid(PSS), sequence(...parameters)) });
  const byKeyId = certificateOf(signer, root, { extensions: [extension("2.5.29.14", tlv(4, "07"))] });
  const trustAnchors = [certificateOf(root, root, { extensions: [caExtension] })];
  const pieces = [xml.bytes.subarray(0, 9), xml.bytes.subarray(9)].map((piece) => tlv(4, piece));
  for (const [name, change, expected] of [
    ["as usual", {}, "verified"],
    ["no attributes", { attributes: null }, "verified"],
    ["a signer named by its key", { id: tlv(0x80, "07"), certificates: [byKeyId] }, "verified"],
    ["content in pieces", { content: tlv(0x24, ...pieces) }, "verified"],
    ["pieces that are no octets", { content: tlv(0x24, tlv(5)) }, "signature-invalid"],
    ["content that is no octets", { content: tlv(5) }, "signature-invalid"],
    ["another signer's name", { id: sequence(root.name, tlv(2, "02")) }, "chain-missing"],
    ["a damaged certificate", { certificates: [sequence()] }, "certificate-invalid"],
    ["too many certificates", { certificates: Array(200).fill(certificate) }, "limit-chain"],
    ["too many signers", { signers: 200 }, "limit-chain"],
    ["enveloped data", { type: "1.2.840.113549.1.7.3" }, "wrong-kind"],
    ["a digest that is not listed", { listed: SHA384 }, "signature-invalid"],
    ["two message digests", { attributes: [contentType(DATA), digest, digest] }, "signature-invalid"],
    ["another signed content type", { attributes: [contentType("1.2.3"), digest] }, "signature-scope"],
    ["SHA-1", { hash: SHA1 }, "algorithm"],
    ["an unknown algorithm", { algorithm: sequence(oid("1.2.3")) }, "algorithm"],
    ["RSA-PSS with its default of SHA-1", pss(), "algorithm"],
    ["RSA-PSS with an unknown field", pss(tlv(5)), "signature-invalid"],
    ["RSA-PSS with an unknown hash", pss(tlv(0xa0, sequence(oid("1.2.3")))), "signature-invalid"],
    ["RSA-PSS with an unknown mask", pss(tlv(0xa1, sequence(oid("1.2.3")))), "signature-invalid"],
    ["RSA-PSS with another trailer", pss(tlv(0xa3, tlv(2, "02"))), "signature-invalid"],
  ]) {
    const [first] = (await outcome(verifySwid(xml, { signature: cms(change), trustAnchors }))).split(" ");
    t.equal(first, expected, name);
  }
  const endless = Buffer.concat([Buffer.from("3080", "hex"), oid("1.2.840.113549.1.7.2")]);
  t.equal(await outcome(verifySwid(xml, { signature: endless, key })), "signature-invalid");
});

t.test("a Reference is followed as XML Signature, section 4.4.3, has it", async (t) => {
  const signed = (...given) => signature(reference(...given), { key: signer.privateKey });
  const inside = (fields) => verifySwid(text(tag("t", signed({ over: tag("t"), ...fields }))), { key });
  const beside = (fields, file = xml) =>
    verifySwid(file, { key, signature: text(signed({ over: tag("t"), transforms: "", ...fields })) });
  const xpath = (inner) =>
    transform("http://www.w3.org/TR/1999/REC-xpath-19991116", `<XPath>${inner}</XPath>`);
  const inclusive = `<InclusiveNamespaces xmlns="${C14N.exclusive}" PrefixList="#default"></InclusiveNamespaces>`;
  const lines = `${tag("t")}\n`;
  for (const [name, call, expected] of [
    ["the whole document by XPointer", () => inside({ uri: "#xpointer(/)" }), "verified"],
    [
      "the default namespace as inclusive",
      () => inside({ transforms: enveloped + transform(C14N.exclusive, inclusive) }),
      "verified",
    ],
    ["no URI, beside the tag", () => beside({ uri: null }), "verified"],
    ["an id that nothing has", () => inside({ uri: "#none" }), "signature-scope"],
    ["one document of two", () => beside({}, text(tag("t") + tag("u"))), "signature-scope"],
    [
      "other line ends",
      () => beside({ uri: "t.swidtag", over: lines }, text(lines.replace("\n", "\r\n"))),
      "whitespace-changed",
    ],
    [
      "a transform without an algorithm",
      () => inside({ transforms: "<Transform></Transform>" }),
      "unsupported",
    ],
    [
      "five canonicalizations",
      () => inside({ transforms: enveloped + transform(C14N.exclusive).repeat(5) }),
      "unsupported",
    ],
    [
      "an XPath with an unbound prefix",
      () => inside({ transforms: xpath("not(ancestor-or-self::ds:Signature)") }),
      "unsupported",
    ],
    [
      "an XPath with an element in it",
      () => inside({ transforms: xpath(`<KeyName xmlns="${DSIG}"></KeyName>`) }),
      "unsupported",
    ],
  ])
    t.equal(await outcome(call()), expected, name);
});

t.test("a JWK Set gives only its keys for signing (RFC 7517, section 4.3)", async (t) => {
  const signed = sign1(signer.privateKey);
  const codesWith = (...keys) => codesOf(verifyCorim(signed, { key: text({ keys }) }));
  const allowing = (...key_ops) => ({ ...signer.jwk, key_ops });
  t.strictSame(await codesWith(allowing("verify"), root.jwk), []);
  t.strictSame(await codesWith(allowing("sign"), root.jwk), []);
  t.strictSame(await codesWith(allowing("encrypt"), root.jwk), ["signature-invalid"]);
  t.strictSame(await codesWith({ kty: "oct", use: "enc" }, { kty: "oct", use: "enc" }), ["key-invalid"]);
  t.strictSame(await codesWith(), ["wrong-kind"]);
});

t.test("a damaged public key is refused, in Node and in corimkit/web", async (t) => {
  const pem = signer.publicKey.export({ type: "spki", format: "pem" });
  const ec = (parameters) =>
    sequence(sequence(oid("1.2.840.10045.2.1"), parameters), tlv(3, "0004", "01".repeat(64)));
  const rsa = (numbers) => sequence(sequence(oid("1.2.840.113549.1.1.1"), tlv(5)), tlv(3, "00", numbers));
  for (const [name, damaged] of Object.entries({
    "a JWK without x": text({ ...signer.jwk, x: undefined }),
    "a JWK without y": text({ ...signer.jwk, y: undefined }),
    "a JWK whose y is too long": text({ ...signer.jwk, y: Buffer.alloc(33, 1).toString("base64url") }),
    "two keys in one file": text(pem + pem),
    "an empty block": text("-----BEGIN PUBLIC KEY-----\nMA==\n-----END PUBLIC KEY-----\n"),
    "an unknown curve": ec(oid("1.2.3")),
    "no curve": ec(tlv(5)),
    "RSA without numbers": rsa(sequence()),
    "RSA with a modulus of 0": rsa(sequence(tlv(2, "00"), tlv(2, "03"))),
  }))
    for (const verify of [verifyCorim, web.verifyCorim])
      t.match(
        (await codesOf(verify(sign1(signer.privateKey), { key: damaged }))).join(),
        /^(?:key-invalid|key-mismatch|algorithm|wrong-kind)$/,
        name,
      );
});

t.test("a key that cannot sign as asked is refused", async (t) => {
  const pemOf = (type, options) =>
    text(newKeyPair(type, options).privateKey.export({ type: "pkcs8", format: "pem" }));
  for (const [name, options, code] of [
    ["a public key", { key }, "wrong-kind"],
    ["a key for agreement", { key: pemOf("x25519") }, "algorithm"],
    ["a curve that COSE lacks", { key: pemOf("ec", { namedCurve: "secp224r1" }) }, "algorithm"],
    [
      "a JWK for another algorithm",
      { key: text({ ...signer.secret, alg: "ES384" }), alg: "ES256" },
      "algorithm",
    ],
    [
      "an id that no key has",
      { key: text({ keys: [signer.secret, root.secret] }), kid: "none" },
      "key-invalid",
    ],
  ])
    t.strictSame(await codesOf(signCorim(cbor(corimNotation()), { meta, ...options })), [code], name);
});

t.test("critical CWT claims pass only if each is processed (RFC 9052, section 3.1)", async (t) => {
  const codesWith = (claims) =>
    codesOf(
      verifyCorim(sign1(signer.privateKey, { header: `${usualHeader}, 2: [15], 15: ${claims}` }), { key }),
    );
  t.strictSame(await codesWith('{1: "ACME"}'), []);
  t.strictSame(await codesWith('{1: "ACME", 99: 0}'), ["header"]);
});

t.test("an RSA key is held to what it says of itself", async (t) => {
  const rsa = newKeyPair("rsa", { modulusLength: 2048 });
  const raw = sign("sha256", xml.bytes, rsa.privateKey);
  const pkcs1 = rsa.publicKey.export({ type: "pkcs1", format: "der" });
  const jwk = (half, alg) => text({ ...half.export({ format: "jwk" }), alg });
  const boundTo = (...parameters) => sequence(oid("1.2.840.113549.1.1.10"), sequence(...parameters));
  const pssKey = (algorithm) =>
    sequence(tlv(2, "00"), algorithm, tlv(4, rsa.privateKey.export({ type: "pkcs1", format: "der" })));
  const sha256 = boundTo(
    tlv(0xa0, SHA256),
    tlv(0xa1, sequence(oid("1.2.840.113549.1.1.8"), SHA256)),
    tlv(0xa2, tlv(2, "20")),
  );

  t.equal(await outcome(verifySwid(xml, { signature: raw, key: pkcs1 })), "verified", "an RSAPublicKey");
  t.equal(
    await outcome(verifySwid(xml, { signature: raw, key: jwk(rsa.publicKey, "RS384") })),
    "key-mismatch",
  );
  t.equal(
    await outcome(
      verifySwid(xml, {
        signature: raw,
        key: newKeyPair("ed25519").publicKey.export({ type: "spki", format: "der" }),
      }),
    ),
    "key-mismatch",
  );
  const { findings } = await signSwid(xml, { key: jwk(rsa.privateKey, "PS256") });
  t.ok(findings.some(({ message }) => message.includes("without PSS")));
  t.strictSame(await codesOf(signSwid(xml, { key: pssKey(sha256) })), ["algorithm"]);

  const signing = (algorithm, alg) =>
    codesOf(signCorim(cbor(corimNotation()), { meta, key: pssKey(algorithm), alg }));
  t.strictSame(await signing(sha256, "PS256"), []);
  t.strictSame(await signing(sha256, "PS384"), ["algorithm"]);
  t.strictSame(await signing(boundTo()), ["algorithm"], "a key that is bound to SHA-1");
});

t.test("a damaged certificate in KeyInfo is left out of the description", async (t) => {
  const more = "<KeyInfo><X509Data><X509Certificate>!</X509Certificate></X509Data></KeyInfo>";
  const { signatures } = await inspect(text(tag("t", signature(reference(), { more }))));
  t.strictSame(
    signatures.map(({ certificates = [] }) => certificates),
    [[]],
  );
});
