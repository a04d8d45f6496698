// RFC 9864's algorithms and ML-DSA. OpenSSL checks ML-DSA in test/interop/ml-dsa.test.ts.
import { sign, verify } from "node:crypto";
import { decode } from "cbor2";
import t from "tap";
import { generateKey, publicKey, signCorim, signSwid } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { newKeyPair } from "../support/key-pair.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, codesOf, corimNotation, hex, meta } from "../support/samples.js";
import { outcome, tag } from "../support/swid-signatures.js";

const corim = cbor(corimNotation());
const file = (jwk) => Buffer.from(JSON.stringify(jwk));
const jwkIn = ({ bytes }) => JSON.parse(Buffer.from(bytes).toString());
const jwkOf = (key, more) => file({ ...key.export({ format: "jwk" }), ...more });
const toBeSigned = (header) => cbor(`["Signature1", h'${hex(header)}', h'', h'${hex(corim)}']`);
const partsOf = ({ bytes }) => decode(Uint8Array.from(bytes)).contents;
const idOf = (signed) => decode(partsOf(signed)[0]).get(1);

function signedAs(id, signer) {
  const header = cbor(`{1: ${id}, 3: "application/rim+cbor", 8: <<{0: {0: "ACME"}}>>}`);
  return cbor(`18([h'${hex(header)}', {}, h'${hex(corim)}', h'${hex(signer(toBeSigned(header)))}'])`);
}

// RFC 9864, sections 2.1 and 2.2.
const cases = [
  ["ESP256", -9, "sha256", newKeyPair("ec", { namedCurve: "P-256" }), "ES256", -7],
  ["ESP384", -51, "sha384", newKeyPair("ec", { namedCurve: "P-384" }), "ES384", -35],
  ["ESP512", -52, "sha512", newKeyPair("ec", { namedCurve: "P-521" }), "ES512", -36],
  ["Ed25519", -19, null, newKeyPair("ed25519"), "EdDSA", -8],
  ["Ed448", -53, null, newKeyPair("ed448"), "EdDSA", -8],
];
const raw = (key) => ({ key, dsaEncoding: "ieee-p1363" });

t.test("RFC 9864's algorithms are verified, and written only on request", async (t) => {
  for (const [alg, id, hash, pair, older, olderId] of cases) {
    const key = jwkOf(pair.privateKey, { alg: older });
    const ours = await signCorim(corim, { key, meta, alg });
    const [header, , , signature] = partsOf(ours);
    t.equal(idOf(ours), id, alg);
    t.ok(verify(hash, toBeSigned(header), raw(pair.publicKey), signature));
    t.equal(idOf(await signCorim(corim, { key: jwkOf(pair.privateKey), meta })), olderId);

    const theirs = signedAs(id, (data) => sign(hash, data, raw(pair.privateKey)));
    const trusted = { key: jwkOf(pair.publicKey, { alg: older }), strict: true };
    t.equal((await verifyCorim(theirs, trusted)).algorithm, alg);
    t.equal(idOf(await signCorim(corim, { key: (await generateKey({ alg })).bytes, meta, alg })), id);
  }
});

t.test("an algorithm that names its curve takes no other, even with --alg", async (t) => {
  for (const [id, alg, hash, { privateKey, publicKey }] of [
    [-51, "ESP384", "sha384", cases[2][3]],
    [-51, "ES384", "sha384", cases[2][3]],
    [-19, "Ed25519", null, cases[4][3]],
  ]) {
    const signed = signedAs(id, (data) => sign(hash, data, raw(privateKey)));
    t.equal(await outcome(verifyCorim(signed, { key: jwkOf(publicKey), alg })), "key-mismatch", alg);
    t.strictSame(await codesOf(signCorim(corim, { key: jwkOf(privateKey), meta, alg })), ["algorithm"]);
  }
});

t.test("a JWK that JOSE calls Ed25519 still signs as EdDSA, and either name verifies that", async (t) => {
  const key = jwkOf(cases[3][3].privateKey, { alg: "Ed25519" });
  const signed = await signCorim(corim, { key, meta });
  t.equal(idOf(signed), -8);
  t.equal((await verifyCorim(signed.bytes, { key, alg: "Ed25519" })).algorithm, "EdDSA");
  const unknown = jwkOf(cases[3][3].publicKey, { alg: "HS256" });
  t.equal(await outcome(verifyCorim(signed.bytes, { key: unknown })), "key-mismatch");
});

t.test("Azure's ESP384 file verifies", needs(vectors), async (t) => {
  const key = `${vectors}/reported/11-key.pem`;
  t.equal((await verifyCorim(`${vectors}/reported/11-esp384.cbor`, { key })).algorithm, "ESP384");
});

t.test("an ML-DSA seed of zeros gives the key of RFC 9964's example", async (t) => {
  const pkcs8 = Buffer.from(`3034020100300b060960864801650304031204228020${"00".repeat(32)}`, "hex");
  const { pub, ...rest } = jwkIn(await publicKey(pkcs8));
  t.strictSame(rest, { kty: "AKP", alg: "ML-DSA-65", kid: "Suiu29qbfuaBaR4Ats-c6XQBePB_OpAxAwcTR_0KXVM" });
  t.ok(pub.startsWith("QksvJn5Y1bO0TXGs_Gpla7JpUNV8Ydsc"));
  const short = Buffer.from(`3033020100300b06096086480165030403120421801f${"00".repeat(31)}`, "hex");
  t.strictSame(await codesOf(publicKey(short)), ["key-invalid"]);
});

t.test("an ML-DSA signature holds only for its key, its bytes and its parameter set", async (t) => {
  const [jwk, other, larger] = await Promise.all(
    ["ML-DSA-44", "ML-DSA-44", "ML-DSA-65"].map(async (alg) => jwkIn(await generateKey({ alg }))),
  );
  const signed = await signCorim(corim, { key: file(jwk), meta });
  const verdict = (bytes, key) => outcome(verifyCorim(bytes, { key: file(key) }));
  const open = { ...jwk, priv: undefined };
  t.equal(await verdict(signed.bytes, open), "verified");
  t.equal(await verdict(signed.bytes, { keys: [larger, other, jwk] }), "verified");
  t.equal(await verdict(signed.bytes, other), "signature-invalid");
  t.equal(await verdict(signed.bytes, larger), "key-mismatch");
  t.equal(
    await verdict(
      signedAs(-48, () => partsOf(signed)[3]),
      open,
    ),
    "signature-invalid",
  );
  t.equal(
    await verdict(
      signedAs(-48, () => Buffer.alloc(64)),
      open,
    ),
    "signature-invalid",
  );
  t.equal(await verdict(signed.bytes, { ...open, alg: "ML-DSA-65" }), "key-invalid");
  t.equal(await verdict(signed.bytes, { ...open, pub: undefined }), "key-invalid");
  t.equal(await verdict(signed.bytes, { ...open, alg: "SLH-DSA-SHA2-128s" }), "algorithm");

  for (const priv of [other.priv, "AAAA", 1])
    t.strictSame(await codesOf(signCorim(corim, { key: file({ ...jwk, priv }), meta })), ["key-invalid"]);
  t.strictSame(await codesOf(signCorim(corim, { key: JSON.stringify(jwk), meta })), ["private-key"]);
  t.strictSame(await codesOf(signSwid(Buffer.from(tag("a")), { key: file(jwk) })), ["algorithm"]);
});
