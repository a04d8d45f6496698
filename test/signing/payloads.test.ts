import { createHash } from "node:crypto";
import t from "tap";
import { signCorim, signCoswid } from "../../dist/index.js";
import { verifyCorim, verifyCoswid } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { abc, cbor, codesOf, corimNotation, hex, meta, text } from "../support/samples.js";

const pair = keyPair();
const [key, secret] = [text(pair.jwk), text(pair.secret)];
const [corim, other] = ["", ', 3: 32("a:b")'].map((more) => cbor(corimNotation(more)));
const digest = (bytes, hash = "sha256") => createHash(hash).update(bytes).digest();
const envelope = (id) => `1: -7, 8: <<{0: {0: "ACME"}}>>, 258: ${id}, 259: "application/rim+cbor"`;
const verify = (signed, payload) => codesOf(verifyCorim(signed, { key, payload }));

t.test("a detached signature has null for its payload, and holds for that file alone", async (t) => {
  const { bytes } = await signCorim(corim, { key: secret, meta, detached: true });
  t.equal(hex(bytes.subarray(0, -66)), hex(cbor(`18([<<{${usualHeader}}>>, {}, null, 0])`).subarray(0, -1)));
  t.strictSame(
    [await verify(bytes, corim), await verify(bytes, other), await verify(bytes)],
    [[], ["signature-invalid"], ["payload"]],
  );
});

t.test("a hash envelope is as the draft has it", async (t) => {
  const { bytes } = await signCorim(corim, { key: secret, meta, hashEnvelope: true });
  const byHand = sign1(pair.privateKey, { header: envelope(-16), payload: digest(corim) });
  t.equal(hex(bytes.subarray(0, -64)), hex(byHand.subarray(0, -64)));
  t.strictSame(
    [await verify(bytes, corim), await verify(bytes, other), await verify(bytes)],
    [[], ["payload"], ["payload"]],
  );
  const both = (await signCorim(corim, { key: secret, meta, hashEnvelope: true, detached: true })).bytes;
  t.strictSame([await verify(both, corim), await verify(both, other)], [[], ["signature-invalid"]]);
  t.strictSame(
    await verify(sign1(pair.privateKey, { header: envelope(-44), payload: digest(corim, "sha512") }), corim),
    [],
  );
  t.strictSame(
    await verify(sign1(pair.privateKey, { header: envelope(-14), payload: digest(corim, "sha1") }), corim),
    ["algorithm"],
  );
});

t.test("a digest is never taken for content, nor content for a digest", async (t) => {
  t.strictSame(
    await verify(sign1(pair.privateKey, { unprotected: "258: -16", payload: digest(corim) }), corim),
    ["header"],
  );
  t.strictSame(
    await verify(
      sign1(pair.privateKey, { header: `${usualHeader}, 258: -16`, payload: digest(corim) }),
      corim,
    ),
    ["header"],
  );
  t.strictSame(
    await verify(sign1(pair.privateKey), other),
    ["payload"],
    "a payload beside an attached one must equal it",
  );
});

t.test("the payload beside a signature is held to the same rules", async (t) => {
  const expired = cbor(corimNotation(", 4: {1: 1(0)}"));
  const { bytes, findings } = await signCorim(expired, { key: secret, meta, hashEnvelope: true });
  t.match(findings, [{ code: "expired", severity: "warning" }]);
  t.strictSame(await verify(bytes, expired), ["expired"]);
});

t.test("a signature never replaces the payload that it leaves out", async (t) => {
  const space = workspace(t, { "c.cbor": corim, "k.jwk": pair.secret, "m.json": meta.bytes });
  for (const flags of ["--detached -o", "--hash-envelope -o", "--prepare"]) {
    t.match(
      space.corimkit(`corim sign -f c.cbor -k k.jwk -m m.json ${flags} c.cbor`).stderr,
      /output-conflict/,
    );
  }
  t.strictSame(space.read("c.cbor"), corim);
  space.write("pass", "secret");
  t.match(
    space.corimkit("corim sign -f c.cbor -k k.jwk -m m.json --passphrase-file pass -o pass").stderr,
    /output-conflict/,
  );
});

const coswid = (file = `7: [1, h'${abc}'], 20: 3`) =>
  `{0: "id", 1: "n", 2: {31: "e", 33: 1}, 6: {17: {${file}, 24: "f"}}, 12: 0, 13: "1"}`;
const coswidHeader = '1: -7, 3: "application/swid+cbor"';

t.test("a CoSWID is signed as RFC 9393 has it, with the same options", async (t) => {
  const tag = cbor(coswid());
  const { bytes } = await signCoswid(tag, { key: secret });
  t.equal(
    hex(bytes.subarray(0, -64)),
    hex(sign1(pair.privateKey, { header: coswidHeader, payload: tag }).subarray(0, -64)),
  );
  t.match(await verifyCoswid(bytes, { key }), { tagId: "id", findings: { length: 0 } });
  for (const options of [{ detached: true }, { hashEnvelope: true }]) {
    const signed = await signCoswid(tag, { key: secret, meta, cwt: true, ...options });
    t.equal((await verifyCoswid(signed.bytes, { key, payload: tag })).signerName, "ACME");
    t.strictSame(await verify(signed.bytes, tag), ["wrong-kind"]);
  }
  t.strictSame(await codesOf(verifyCoswid(sign1(pair.privateKey), { key })), ["wrong-kind"]);
  t.strictSame(await codesOf(signCoswid(corim, { key: secret })), ["wrong-kind"]);
});

t.test("an older tool's types are warnings, and other faults stop the signing", async (t) => {
  for (const file of [`7: [1, "${abc}"], 20: "3"`, `7: "${abc}", 20: "3"`]) {
    const signed = await signCoswid(cbor(coswid(file)), { key: secret });
    const verified = await verifyCoswid(signed.bytes, { key });
    for (const { findings } of [signed, verified]) {
      t.strictSame(
        findings.map(({ severity, path }) => `${severity} ${path.split(".").at(-1)}`),
        ["warning hash", "warning size"],
      );
    }
  }
  t.strictSame(await codesOf(signCoswid(cbor(coswid("7: [1], 20: true")), { key: secret })), [
    "wrong-type",
    "wrong-type",
  ]);
});

t.test("a token is no CoSWID, and a CoSWID is known by its content type alone", async (t) => {
  const verify = (parts, options) =>
    codesOf(verifyCoswid(sign1(pair.privateKey, parts), { key, ...options }));
  for (const payload of ['{1: "coap://as.example.com", 2: "erikw", 4: 1444064944}', "1398229316(7)"]) {
    t.strictSame(await verify({ header: "1: -7", payload }), ["wrong-type"], payload);
  }
  t.strictSame(await verify({ header: "1: -7, 3: 258, 4: 'application/rim+cbor'", payload: coswid() }), []);
});
