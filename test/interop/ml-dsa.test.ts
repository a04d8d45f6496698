// `openssl-3.5` is OpenSSL 3.5 or later under a name of its own, since the system's may lack ML-DSA.
import { decode, encode } from "cbor2";
import t from "tap";
import { generateKey, publicKey, signCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { cbor, codesOf, corimNotation, hex, meta } from "../support/samples.js";
import { outcome } from "../support/swid-signatures.js";

const corim = cbor(corimNotation());
const opensslOf = (space) => (line) => space.prepare(["openssl-3.5", ...line.split(" ")]);

t.test("OpenSSL and corimkit read each other's keys and signatures", needs("openssl-3.5"), async (t) => {
  const space = workspace(t);
  const openssl = opensslOf(space);
  // The ids are those of RFC 9964, and the forms of a private key those of RFC 9881.
  for (const [alg, id, form] of [
    ["ML-DSA-44", -48, "seed-only"],
    ["ML-DSA-65", -49, "seed-priv"],
    ["ML-DSA-87", -50, "priv-only"],
  ]) {
    space.write("ours.pem", (await generateKey({ alg, format: "pem" })).bytes);
    openssl(`pkey -in ours.pem -provparam ml-dsa.output_formats=${form} -out key.pem`);
    const key = space.path("key.pem");
    const open = openssl("pkey -in ours.pem -pubout");
    t.equal(Buffer.from((await publicKey(key, { format: "pem" })).bytes).toString(), open.stdout, alg);

    const message = decode(Uint8Array.from((await signCorim(corim, { key, meta })).bytes));
    const [header, , payload, signature] = message.contents;
    t.equal(decode(header).get(1), id);
    space.write("signed", encode(["Signature1", header, new Uint8Array(), payload]));
    space.write("signature", signature);
    t.match(
      openssl("pkeyutl -verify -inkey ours.pem -rawin -in signed -sigfile signature").stdout,
      /Verified/,
    );
    message.contents[3] = Uint8Array.from(openssl("pkeyutl -sign -inkey ours.pem -rawin -in signed").bytes);
    t.equal((await verifyCorim(encode(message), { key: open.bytes })).algorithm, alg);
  }

  openssl("genpkey -algorithm ML-DSA-44 -aes256 -pass pass:secret -out locked.pem");
  const locked = space.path("locked.pem");
  const der = openssl("pkey -in locked.pem -passin pass:secret -outform DER").bytes;
  t.equal(
    hex((await publicKey(locked, { passphrase: "secret", format: "der" })).bytes),
    hex(openssl("pkey -in locked.pem -passin pass:secret -pubout -outform DER").bytes),
  );
  t.strictSame(await codesOf(publicKey(locked, { passphrase: "wrong" })), ["passphrase"]);
  der[der.length - 1] ^= 1;
  t.strictSame(await codesOf(publicKey(der)), ["key-invalid"], "the seed gives another expanded key");
});

t.test("certificates, requests and CRLs, in both directions", needs("openssl-3.5"), async (t) => {
  const space = workspace(t, {
    index: "",
    "ca.cnf": "[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=default\ndefault_crl_days=9\n",
  });
  const openssl = opensslOf(space);
  const corimkit = (line) => t.equal(space.corimkit(line).status, 0, line);
  openssl("req -x509 -newkey ML-DSA-87 -noenc -keyout ca.key -subj /CN=CA -out ca.crt");
  corimkit("key generate -o signer.jwk --alg ML-DSA-44");
  corimkit("key cert -k signer.jwk --subject Signer --issuer-cert ca.crt --issuer-key ca.key -o ours.crt");
  t.match(openssl("verify -CAfile ca.crt ours.crt").stdout, /OK/);
  corimkit("key cert -k signer.jwk --subject Signer --request -o request");
  openssl("x509 -req -in request -copy_extensions copy -CA ca.crt -CAkey ca.key -out theirs.crt");

  const signed = await signCorim(corim, {
    key: space.path("signer.jwk"),
    cert: space.path("theirs.crt"),
    meta,
  });
  const ca = "ca -config ca.cnf -cert ca.crt -keyfile ca.key";
  const verdict = (crl) =>
    outcome(verifyCorim(signed.bytes, { trustAnchors: [space.path("ca.crt")], crls: [crl] }));
  t.equal(await verdict(openssl(`${ca} -gencrl`).bytes), "verified");
  openssl(`${ca} -revoke theirs.crt`);
  t.equal(await verdict(openssl(`${ca} -gencrl`).bytes), "certificate-revoked");

  openssl("req -x509 -newkey ML-DSA-87 -noenc -keyout other.key -subj /CN=CA -out other.crt");
  t.equal(
    await outcome(verifyCorim(signed.bytes, { trustAnchors: [space.path("other.crt")] })),
    "chain-untrusted",
  );
});
