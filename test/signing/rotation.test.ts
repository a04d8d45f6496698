import { createPrivateKey, sign, verify } from "node:crypto";
import { decode, encode } from "cbor2";
import t from "tap";
import * as kit from "../../dist/index.js";
import { verifyCorim, verifyCoswid, verifySwid } from "../support/both-hosts.js";
import { keyPair, sign1, signMany, usualHeader } from "../support/cose.js";
import { needs } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import {
  cbor,
  codesOf,
  corimNotation,
  coswidTemplate,
  errorsOf,
  hex,
  meta,
  text,
} from "../support/samples.js";
import { swidText } from "../support/swid.js";

// A map of indefinite length, which no encoder of ours would write again.
const corim = Buffer.from(`d901f5bf${hex(cbor(corimNotation())).slice(8)}ff`, "hex");
const [a, b] = [keyPair("a"), keyPair("b")];
const keys = { key: { keys: [a.jwk, b.jwk] } };
const signed = async (file, { secret }, options) =>
  (await kit.signCorim(file, { key: secret, meta, ...options })).bytes;
const add = { addSigner: true };
const partsOf = (bytes) => decode(Uint8Array.from(bytes)).contents;

t.test("each added signer signs the Sig_structure of RFC 9052, and the earlier bytes stay", async (t) => {
  const first = await signed(corim, a, add);
  const second = await signed(first, b, add);
  const [body, , payload, signers] = partsOf(second);
  t.strictSame([hex(second).slice(0, 4), hex(payload)], ["d862", hex(corim)]);
  t.strictSame(signers[0], partsOf(first)[3][0]);
  for (const [index, { publicKey: key }] of [a, b].entries()) {
    const data = encode(["Signature", body, signers[index][0], new Uint8Array(), payload]);
    t.ok(verify("sha256", data, { key, dsaEncoding: "ieee-p1363" }, signers[index][2]));
  }
  t.strictSame(await codesOf(verifyCorim(second, { ...keys, minSigners: 2 })), []);
  t.strictSame(await codesOf(verifyCorim(second, { key: a.jwk, minSigners: 2 })), ["signer-missing"]);
});

t.test("replace drops the signatures, and keeps the payload's bytes", async (t) => {
  for (const before of [corim, await signed(corim, a), await signed(corim, a, add)]) {
    const after = await signed(before, b, { replace: true });
    t.strictSame([after[0], hex((await verifyCorim(after, { key: b.jwk })).payload)], [0xd2, hex(corim)]);
  }
});

t.test(
  "a signer is added to another tool's message, a detached one, a hash envelope and a CoSWID",
  async (t) => {
    const two = { ...keys, minSigners: 2 };
    t.strictSame(
      await codesOf(verifyCorim(await signed(signMany([{ key: a.privateKey }]), b, add), two)),
      [],
    );
    for (const form of [{ detached: true }, { hashEnvelope: true }]) {
      const first = await signed(corim, a, { ...add, ...form });
      t.strictSame(await codesOf(signed(first, b, add)), ["payload"]);
      const second = await signed(first, b, { ...add, ...form, payload: corim });
      t.strictSame(await codesOf(verifyCorim(second, { ...two, payload: corim })), []);
    }
    let { bytes } = await kit.createCoswid(text(coswidTemplate));
    for (const { secret: key } of [a, b]) ({ bytes } = await kit.signCoswid(bytes, { key, ...add }));
    t.strictSame(await codesOf(verifyCoswid(bytes, two)), []);
    t.strictSame(await codesOf(kit.signCoswid(bytes, { key: a.secret })), ["wrong-kind"]);
  },
);

t.test("a signer whose key is elsewhere is added in two steps", async (t) => {
  let file = corim;
  for (const { jwk, privateKey: key } of [a, b]) {
    const data = await signed(file, { secret: jwk }, { ...add, prepare: true });
    file = await signed(file, { secret: jwk }, { ...add, signature: sign("sha256", data, key) });
  }
  t.strictSame(await codesOf(verifyCorim(file, { ...keys, minSigners: 2 })), []);
});

t.test("a classical and a post-quantum signer make a hybrid signature", async (t) => {
  const secret = JSON.parse(Buffer.from((await kit.generateKey({ alg: "ML-DSA-44" })).bytes));
  const jwk = JSON.parse(Buffer.from((await kit.publicKey(secret)).bytes));
  const hybrid = await signed(await signed(corim, a, add), { secret }, add);
  t.strictSame(await codesOf(verifyCorim(hybrid, { key: { keys: [a.jwk, jwk] }, minSigners: 2 })), []);
});

t.test("submit warns of several signers, and an untrusted signer is not called unnamed", async (t) => {
  const several = await signed(corim, a, add);
  const { findings } = await kit.previewSubmission(several, { apiServer: "http://127.0.0.1:1/submit" });
  t.match(findings.map(({ message }) => message).join(), /several signers, which no Veraison release reads/);
  const refusal = await verifyCorim(await signed(corim, { secret: keyPair().secret }, add), {
    key: await kit
      .generateKey({ alg: "EdDSA" })
      .then(({ bytes }) => kit.publicKey(bytes))
      .then(({ bytes }) => bytes),
  }).catch((error) => error);
  t.strictSame(
    refusal.findings.filter(({ message }) => /names no signer/.test(message)),
    [],
  );
});

t.test("a span in meta cannot be signed in two steps", async (t) => {
  const relative = { signer: { name: "ACME" }, validity: { "not-after": "+2y" } };
  t.strictSame(await codesOf(signed(corim, { secret: a.jwk }, { meta: relative, prepare: true })), [
    "invalid-value",
  ]);
});

t.test("what cannot be signed again is refused", async (t) => {
  const [single, several] = [await signed(corim, a), await signed(corim, a, add)];
  const by = [{ key: a.privateKey }];
  const otherName = signMany(by, { header: '3: "application/rim+cbor", 8: <<{0: {0: "Other"}}>>' });
  const cases = [
    ["without saying how", single, b, {}, "wrong-kind", /`replace`, or `addSigner`/],
    ["COSE_Sign1", single, b, add, "wrong-kind", /COSE_Sign1.*`replace` `addSigner`/],
    ["one key twice", several, a, add, "key-mismatch", /made signature 1 already/],
    ["another form", several, b, { ...add, detached: true }, "usage", /keeps the form/],
    ["a payload for nothing", corim, b, { payload: corim }, "usage", /signed already/],
    ["a 17th signer", signMany(Array(16).fill(by[0])), b, add, "limit-chain", /16 signers/],
    ["a name against the message's", otherName, b, { ...add, cwt: true }, "header", /different signers/],
    ["an invalid payload", signMany(by, { payload: '501({0: "c", 1: []})' }), b, add, "empty", /./],
  ];
  for (const [name, file, signer, options, code, message] of cases) {
    const [error] = await errorsOf(signed(file, signer, options));
    t.strictSame([error?.code, message.test(error?.message)], [code, true], name);
  }
});

t.test("one key counts once, and the demands are checked", async (t) => {
  const twice = signMany([{ key: a.privateKey }, { key: a.privateKey, header: "1: -7, 4: 'x'" }]);
  t.match(await errorsOf(verifyCorim(twice, { key: a.jwk, minSigners: 2 })), [{ message: /counts once/ }]);
  for (const options of [
    { minSigners: 0 },
    { minSigners: 17 },
    { signer: "a" },
    { signer: " " },
    { intermediates: [corim] },
  ])
    t.strictSame(await codesOf(verifyCorim(twice, { key: a.jwk, ...options })), ["usage"]);
  t.strictSame(await codesOf(kit.exportReferenceValues(twice, { minSigners: 2 })), ["usage"]);
});

t.test("with certificates", needs("openssl"), async (t) => {
  const { ca, leaf, crt, der, space } = pkiIn(t);
  ca("root");
  leaf("signer", "root", { subject: "/O=Example, Ltd./CN=Gizmo releases" });
  leaf("mimic", "root", { subject: "/CN=O=Example" });
  const trustAnchors = [crt("root")];
  const as = (name) => ({ key: space.path("signer.key"), cert: crt(name) });
  const { bytes } = await kit.signCorim(corim, { ...as("signer"), meta });
  const pinned = (signer, file = bytes) => codesOf(verifyCorim(file, { trustAnchors, signer }));

  const names = [
    "Gizmo releases",
    "O=Example\\, Ltd., CN=Gizmo releases",
    "cn=Gizmo releases,o=Example\\, Ltd.",
    'O = "Example, Ltd.", CN = Gizmo releases',
    "/O=Example, Ltd./CN=Gizmo releases",
  ];
  for (const name of names) t.strictSame(await pinned(name), [], name);
  for (const name of ["ACME", "Gizmo", "root", "CN=Gizmo releases", "Example, Ltd."])
    t.strictSame(await pinned(name), ["signer-missing"], `not ${name}`);
  const mimic = (await kit.signCorim(corim, { ...as("mimic"), meta })).bytes;
  t.strictSame(
    await pinned("O=Example", mimic),
    ["signer-missing"],
    "a common name cannot pass for a subject",
  );
  const exported = kit.exportReferenceValues(bytes, { trustAnchors, signer: "other" });
  t.strictSame(await codesOf(exported), ["signer-missing"], "other commands hold to it too");

  const tag = (await kit.signSwid(Buffer.from(swidText()), as("signer"))).bytes;
  t.strictSame(await codesOf(verifySwid(tag, { trustAnchors, signer: "Gizmo releases" })), []);
  t.strictSame(await codesOf(verifySwid(tag, { trustAnchors, minSigners: 2 })), ["signer-missing"]);

  const key = createPrivateKey(space.read("signer.key"));
  const chain = (name) => `33: h'${hex(der(name))}'`;
  const oneKey = signMany(["signer", "mimic"].map((name) => ({ key, header: `1: -7, ${chain(name)}` })));
  const counted = verifyCorim(oneKey, { trustAnchors, minSigners: 2 });
  t.strictSame(await codesOf(counted), ["signer-missing"], "two certificates of one key are one signer");

  const changed = sign1(a.privateKey, { header: `${usualHeader}, ${chain("signer")}` });
  const replaced = signed(changed, b, { replace: true });
  t.strictSame(await codesOf(replaced), ["signature-invalid"], "a broken signature is not covered up");
  const partly = signMany(
    [key, a.privateKey].map((one) => ({ key: one, header: `1: -7, ${chain("signer")}` })),
  );
  const { findings } = await kit.signCorim(partly, { key: b.secret, meta, ...add });
  t.match(
    findings,
    [{ code: "signature-invalid", severity: "warning" }],
    "beside one that holds, it is a warning",
  );
});
