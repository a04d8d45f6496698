import { KeyObject, webcrypto } from "node:crypto";
import t from "tap";
import { signCorim, signSwid } from "../../dist/index.js";
import { verifyCorim, verifySwid } from "../support/both-hosts.js";
import { cbor, codesOf, corimNotation } from "../support/samples.js";
import { tag } from "../support/swid-signatures.js";

const rsa = (name, hash) => ({ name, hash, modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) });
const meta = Buffer.from('{"signer": {"name": "ACME"}}');
const corim = cbor(corimNotation());

async function lockedPair(algorithm, usages = ["sign", "verify"]) {
  const { privateKey, publicKey } = await webcrypto.subtle.generateKey(algorithm, false, usages);
  return { privateKey, spki: KeyObject.from(publicKey).export({ type: "spki", format: "der" }) };
}

t.test("a CryptoKey that cannot be extracted signs a CoRIM", async (t) => {
  for (const [algorithm, name] of [
    [{ name: "ECDSA", namedCurve: "P-384" }, "ES384"],
    [{ name: "Ed25519" }, "EdDSA"],
    [rsa("RSA-PSS", "SHA-512"), "PS512"],
  ]) {
    const { privateKey, spki } = await lockedPair(algorithm);
    const { bytes } = await signCorim(corim, { key: privateKey, meta });
    t.equal((await verifyCorim(bytes, { key: spki })).algorithm, name);
  }
});

t.test("a CryptoKey signs only as it was made to", async (t) => {
  const { privateKey: key, spki } = await lockedPair(rsa("RSASSA-PKCS1-v1_5", "SHA-384"));
  const { bytes, algorithm } = await signSwid(Buffer.from(tag("a")), { key });
  t.equal(algorithm, "RS384");
  await t.resolves(verifySwid(bytes, { key: spki }));
  t.strictSame(await codesOf(signSwid(Buffer.from(tag("a")), { key, alg: "RS256" })), ["algorithm"]);
  t.strictSame(await codesOf(signCorim(corim, { key, meta })), ["algorithm"], "COSE needs RSA-PSS");
  const agreeing = await lockedPair({ name: "ECDH", namedCurve: "P-256" }, ["deriveBits"]);
  t.strictSame(await codesOf(signCorim(corim, { key: agreeing.privateKey, meta })), ["key-invalid"]);
});
