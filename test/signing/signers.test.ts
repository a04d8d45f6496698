import t from "tap";
import { signCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1, signMany, usualHeader } from "../support/cose.js";
import { cbor, codesOf, corimNotation, hex, meta, text } from "../support/samples.js";

const [a, b, stranger] = ["a", "b", "c"].map(keyPair);
const set = text({ keys: [{ kty: "oct", k: "AA" }, a.jwk, b.jwk] }, "set.json");
const key = text(a.jwk, "a.jwk");
const corim = cbor(corimNotation());
const unsignedPart = (bytes) => hex(bytes.subarray(0, -64));

t.test("the key id is written from the JWK or the option", async (t) => {
  const expected = (kid) =>
    unsignedPart(sign1(a.privateKey, { header: usualHeader.replace(", 8:", `, 4: ${kid}, 8:`) }));
  const signed = async (options) =>
    unsignedPart((await signCorim(corim, { key: text(a.secret), meta, ...options })).bytes);
  t.equal(await signed(), expected("'a'"));
  t.equal(await signed({ kid: Uint8Array.of(0, 255) }), expected("h'00ff'"));
  const secrets = text({ keys: [a.secret, b.secret] });
  t.strictSame(
    await codesOf(signCorim(corim, { key: secrets, meta })),
    ["key-invalid"],
    "a set needs a choice",
  );
  const { bytes } = await signCorim(corim, { key: secrets, meta, kid: "b" });
  t.strictSame(await codesOf(verifyCorim(bytes, { key: text(b.jwk) })), []);
});

t.test("the key id picks from a set, and is never demanded", async (t) => {
  const verify = (signer, unprotected, keys = set) =>
    verifyCorim(sign1(signer.privateKey, { unprotected }), { key: keys });
  t.equal((await verify(b, "4: 'b'")).signedBy, 'key "b" in set.json');
  t.equal((await verify(b, "")).signedBy, 'key "b" in set.json');
  t.equal((await verify(b, "4: 'unknown'")).signedBy, 'key "b" in set.json');
  t.strictSame(await codesOf(verify(a, "4: 'other'", key)), [], "one key is taken whatever its id");
  t.strictSame(
    await codesOf(verify(b, "4: 'a'")),
    ["signature-invalid"],
    "a key that is named must be the signer's",
  );
  t.strictSame(await codesOf(verify(stranger, "")), ["signature-invalid"]);
  const mixed = text({ keys: [a.jwk, { ...b.jwk, use: "enc" }] });
  t.strictSame(
    await codesOf(verify(b, "", mixed)),
    ["signature-invalid"],
    "a key for encryption signs nothing",
  );
  t.match((await verify(b, '4: "b"')).findings, [{ severity: "warning", message: /key id is text/ }]);
});

t.test("COSE_Sign reports on each signer", async (t) => {
  const message = signMany([{ key: stranger.privateKey }, { key: a.privateKey, unprotected: "4: 'a'" }]);
  const { signers, findings } = await verifyCorim(message, { key });
  t.match(signers, [
    { verified: false, reason: /does not match/ },
    { verified: true, keyId: "61" },
  ]);
  t.match(findings[0], { severity: "warning", message: /^signer 1 of 2/ });
  t.match(await codesOf(verifyCorim(message, { key, strict: true })), ["signature-invalid"]);
  t.strictSame(await codesOf(verifyCorim(message, { key: text(b.jwk) })), [
    "signature-invalid",
    "signature-invalid",
  ]);
  const { corimkit } = workspace(t, { "m.cbor": message, "a.jwk": a.jwk });
  t.match(
    corimkit("corim verify -f m.cbor -k a.jwk").stdout,
    /Signer 1: +not verified.*\nSigner 2: +verified/,
  );
});

t.test("a signer who is not trusted has no say", async (t) => {
  const claims = '1: -7, 8: <<{0: {0: "Other"}, 1: {1: 1(0)}}>>';
  const added = await verifyCorim(
    signMany([{ key: stranger.privateKey, header: claims }, { key: a.privateKey }]),
    { key },
  );
  t.strictSame([added.signerName, added.validUntil], ["ACME", undefined]);
  t.strictSame(await codesOf(verifyCorim(signMany([{ key: a.privateKey, header: claims }]), { key })), [
    "expired",
  ]);
});

t.test("a signer's header may not contradict the message's", async (t) => {
  for (const header of ['1: -7, 15: {1: "Other"}', "1: -7, 2: [258], 258: -16"]) {
    t.strictSame(
      await codesOf(verifyCorim(signMany([{ key: a.privateKey, header }]), { key })),
      ["header"],
      header,
    );
  }
});

t.test("a message has at most 16 signers", async (t) => {
  const verify = (count) => codesOf(verifyCorim(signMany(Array(count).fill({ key: a.privateKey })), { key }));
  t.strictSame([await verify(16), await verify(17), await verify(0)], [[], ["limit-chain"], ["wrong-type"]]);
});

t.test("CWT claims repeat the meta, and may not contradict it", async (t) => {
  const dated = text({
    signer: { name: "ACME" },
    validity: { "not-before": "2001-09-09T01:46:40Z", "not-after": "2096-10-02T07:06:40Z" },
  });
  const header = (claims) =>
    `${usualHeader.replace('"ACME"}', '"ACME"}, 1: {0: 1(1000000000), 1: 1(4000000000)}')}, 15: {${claims}}`;
  const same = '1: "ACME", 4: 4000000000, 5: 1000000000';
  const { bytes } = await signCorim(corim, {
    key: text({ ...a.secret, kid: undefined }),
    meta: dated,
    cwt: true,
  });
  t.equal(unsignedPart(bytes), unsignedPart(sign1(a.privateKey, { header: header(same) })));
  t.strictSame((await verifyCorim(bytes, { key })).findings, []);
  for (const other of [
    same.replace("ACME", "Other"),
    same.replace("4: 4", "4: 5"),
    same.replace("5: 10", "5: 11"),
  ]) {
    t.strictSame(
      await codesOf(verifyCorim(sign1(a.privateKey, { header: header(other) }), { key })),
      ["header"],
      other,
    );
  }
});

t.test("a stated algorithm stands in for a missing one, and overrules none", async (t) => {
  const header = usualHeader.replace("1: -7, ", "");
  const verify = (parts, alg) => codesOf(verifyCorim(sign1(a.privateKey, parts), { key, alg }));
  t.strictSame(await verify({ header }, "ES256"), []);
  t.strictSame(await verify({ header, unprotected: "1: -7" }, "ES256"), []);
  t.strictSame(await verify({ header }, "PS256"), ["key-mismatch"]);
  t.strictSame(await verify({}, "ES384"), ["algorithm"]);
});

t.test("verify says who signed, until when, and what it did not check", async (t) => {
  const signed = sign1(a.privateKey, { payload: corimNotation(", 4: {1: 1(4000000000)}") });
  const { corimkit } = workspace(t, { "s.cbor": signed, "a.jwk": a.jwk });
  t.match(
    corimkit("corim verify -f s.cbor -k a.jwk").stdout,
    /Signed by: +the key in a.jwk, with ES256\nHeader name: "ACME"\nValid until: 2096-10-02T07:06:40Z\nNot checked: .*revocation/,
  );
  t.match(JSON.parse(corimkit("corim verify -f s.cbor -k a.jwk --json").stdout), {
    ok: true,
    signedBy: "the key in a.jwk",
    validUntil: "2096-10-02T07:06:40Z",
    notChecked: [/revocation/],
  });
});
