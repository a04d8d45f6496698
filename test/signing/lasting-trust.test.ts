import { createPrivateKey } from "node:crypto";
import { decode, encode } from "cbor2";
import t from "tap";
import * as kit from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1 } from "../support/cose.js";
import { tlv } from "../support/der.js";
import { newKeyPair } from "../support/key-pair.js";
import { needs } from "../support/needs.js";
import { daysFromNow, pkiIn } from "../support/pki.js";
import { cbor, codesOf, corimNotation, meta, text } from "../support/samples.js";
import { swidText } from "../support/swid.js";
import { infoFields, opensslAuthority, tokenOf, tsaExtensions } from "../support/tsa.js";

const corim = cbor(corimNotation());
const addSigner = async (file, key) => (await kit.signCorim(file, { key, meta, addSigner: true })).bytes;

t.test("a co-signed CoRIM passes strict, and fails only for a target that cannot read it", async (t) => {
  const [a, b] = [keyPair("a"), keyPair("b")];
  const file = await addSigner(await addSigner(corim, a.secret), b.secret);
  const { findings } = await verifyCorim(file, { key: { keys: [a.jwk, b.jwk] }, strict: true });
  t.match(findings, [{ severity: "notice", message: /COSE_Sign/ }]);
  const refusalsFor = async (target) => {
    const { findings } = await kit.validateCorim(file, { target, strict: true }).catch((error) => error);
    return findings.filter(({ severity, message }) => severity !== "notice" && /COSE_Sign/.test(message));
  };
  t.strictSame([(await refusalsFor("ietf")).length, (await refusalsFor("veraison-2608")).length], [0, 1]);
});

t.test("one RSA key counts once under two exponents", async (t) => {
  const { privateKey } = newKeyPair("rsa", { modulusLength: 2048 });
  const secret = privateKey.export({ format: "jwk" });
  const [e, p, q] = ["e", "p", "q"].map((name) =>
    BigInt(`0x${Buffer.from(secret[name], "base64url").toString("hex")}`),
  );
  // The same private exponent answers to this one.
  const other = Buffer.from((e + (p - 1n) * (q - 1n)).toString(16), "hex").toString("base64url");
  const keys = [secret.e, other].map((e, index) => ({ kty: "RSA", n: secret.n, e, kid: `k${index}` }));

  const parts = [];
  for (const { kid } of keys) parts.push(decode(Uint8Array.from(await addSigner(corim, { ...secret, kid }))));
  parts[0].contents[3].push(parts[1].contents[3][0]);
  const [file, key] = [encode(parts[0]), { keys }];
  const { signers } = await kit.verifyCorim(file, { key });
  t.strictSame(
    signers.map(({ verified }) => verified),
    [true, true],
  );
  t.strictSame(await codesOf(kit.verifyCorim(file, { key, minSigners: 2 })), ["signer-missing"]);
});

t.test("a signer is named as OpenSSL prints its subject", needs("openssl"), async (t) => {
  const { ca, leaf, crt, openssl, signedWith } = pkiIn(t);
  ca("root");
  leaf("signer", "root", { subject: "/O=Müller, Söhne \\+ Co/CN=Größe" });
  const verdict = (chain, signer) =>
    codesOf(verifyCorim(signedWith(chain), { trustAnchors: [crt("root")], signer }));
  for (const form of ["oneline", "RFC2253"]) {
    const { stdout } = openssl(`x509 -in signer.crt -noout -subject -nameopt ${form}`);
    t.strictSame(await verdict(["signer"], stdout.trim().replace("subject=", "")), [], form);
  }
  leaf("namesake", "root", { subject: "/CN=Gr\\\\C3\\\\B6\\\\C3\\\\9Fe" });
  leaf("marked", "root", { subject: "\ufeffGröße" });
  for (const other of ["namesake", "marked"]) {
    for (const name of ["Größe", "CN=Gr\\C3\\B6\\C3\\9Fe"])
      t.strictSame(await verdict([other], name), ["signer-missing"], other);
  }
});

t.test("a time-stamp request is not taken for a private key, so it can be written again", (t) => {
  const files = ["a", "b"].map((kid) => [`${kid}.cbor`, sign1(keyPair(kid).privateKey)]);
  const { corimkit } = workspace(t, Object.fromEntries(files));
  for (const [file] of files) t.strictSame(corimkit(`corim timestamp -f ${file} --request q.tsq`).status, 0);
  t.end();
});

t.test("time stamps", needs("openssl"), async (t) => {
  const pki = pkiIn(t);
  const { ca, leaf, crl, crt, der, space } = pki;
  ca("root", undefined, { days: 900 });
  leaf("signer", "root");
  ca("tsa-ca", "root", { days: 900 });
  leaf("tsa", "tsa-ca", { keyOf: "tsa", extensions: tsaExtensions });
  const signing = { key: space.path("signer.key"), cert: crt("signer") };
  const { bytes: signed } = await kit.signCorim(corim, { ...signing, meta });
  const { bytes: request } = await kit.timestampCorim(signed, { request: true });
  const answer = opensslAuthority(pki, "tsa");
  const { bytes: stamped, time } = await kit.timestampCorim(signed, { reply: answer(request) });
  const later = { trustAnchors: [crt("root")], at: daysFromNow(400) };

  t.test(
    "a stamp falls with its authority's CA, also where the whole chain is given as anchors",
    async (t) => {
      crl("clean", "root");
      crl("stolen", "root", { revoked: ["tsa-ca,CACompromise"] });
      const timestampAnchors = ["tsa", "tsa-ca", "root"].map(crt);
      const verdict = (name) =>
        codesOf(verifyCorim(stamped, { ...later, timestampAnchors, crls: [space.path(`${name}.crl`)] }));
      t.strictSame(await verdict("clean"), []);
      t.ok((await verdict("stolen")).includes("certificate-dates"));
    },
  );

  t.test("an authority's key usage may be nonRepudiation alone, but must allow signing", async (t) => {
    const stampBy = (usage) => {
      leaf(usage, "root", { keyOf: "tsa", extensions: tsaExtensions.replace("digitalSignature", usage) });
      const authority = { key: space.read("tsa.key"), certificate: der(usage) };
      return kit.timestampCorim(signed, { reply: tokenOf(tlv(0x30, ...infoFields(request)), authority) });
    };
    const { bytes } = await stampBy("nonRepudiation");
    t.strictSame(await codesOf(verifyCorim(bytes, { ...later, timestampAnchors: [crt("root")] })), []);
    await t.rejects(stampBy("keyAgreement"), /key usage needs digitalSignature or nonRepudiation/);
  });

  t.test("inspect shows what a stamp claims", async (t) => {
    t.strictSame((await kit.inspect(stamped)).timestamps, [{ time, authority: "CN=tsa" }]);
    space.write("stamped.cbor", stamped);
    t.match(
      space.corimkit("inspect stamped.cbor").stdout,
      new RegExp(`Time stamp: +${time}, by CN=tsa; it was not`),
    );
    t.strictSame((await kit.inspect(signed)).timestamps, undefined);
    const damaged = sign1(createPrivateKey(space.read("signer.key")), { unprotected: "270: h'30'" });
    t.strictSame((await kit.inspect(damaged)).timestamps, [{}]);

    const { bytes: tag } = await kit.signSwid(text(swidText()), signing);
    const reply = answer((await kit.timestampSwid(tag, { request: true })).bytes);
    const result = await kit.timestampSwid(tag, { reply });
    t.strictSame((await kit.inspect(result.bytes)).timestamps, [{ time: result.time, authority: "CN=tsa" }]);
  });
});
