import { createPrivateKey, X509Certificate } from "node:crypto";
import t from "tap";
import { verifyCorim, verifyCoswid } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { needs } from "../support/needs.js";
import { opensslIn, signerExtensions } from "../support/openssl.js";
import { cbor, codesOf, comidNotation, corimNotation, hex } from "../support/samples.js";

const pair = keyPair();
const spki = (publicKey) => `[2, h'${hex(publicKey.export({ type: "spki", format: "der" }))}']`;
const store = (fields, keys = `0: [${spki(pair.publicKey)}]`) => `{${fields}, 6: {${keys}}}`;
const verify = (fields, payload = corimNotation(), options = {}) =>
  codesOf(
    verifyCorim(sign1(pair.privateKey, { payload }), { trustAnchors: [cbor(store(fields))], ...options }),
  );
const refused = ["store-scope"];
const forVendor = '2: [{1: {0: {1: "v"}}}]';
const coswid = (name, version = "1") =>
  `{0: "id", 1: "${name}", 2: {31: "e", 33: 1}, 12: 0, 13: "${version}"}`;
const holding = (...tags) => `501({0: "id", 1: [${tags}]})`;

t.test("a store's key may sign a manifest itself", async (t) => {
  t.strictSame(await verify("2: []"), []);
  const anchors = [cbor(store("2: []", `0: [${spki(keyPair().publicKey)}]`))];
  t.strictSame(await codesOf(verifyCorim(sign1(pair.privateKey), { trustAnchors: anchors })), [
    "chain-missing",
  ]);
});

t.test("purposes are enforced", async (t) => {
  t.strictSame(await verify('2: [], 3: ["eat", "corim"]'), []);
  t.strictSame(await verify('2: [], 3: ["eat"]'), refused);
  const carrier = holding(`507(<<[${store("2: []")}]>>)`);
  t.strictSame(
    [await verify('2: [], 3: ["corim"]', carrier), await verify('2: [], 3: ["cots"]', carrier)],
    [refused, []],
  );
  const signed = sign1(pair.privateKey, {
    header: '1: -7, 3: "application/swid+cbor"',
    payload: coswid("n"),
  });
  const forPurpose = (purpose) =>
    codesOf(verifyCoswid(signed, { trustAnchors: [cbor(store(`2: [], 3: ["${purpose}"]`))] }));
  t.strictSame([await forPurpose("coswid"), await forPurpose("corim")], [[], refused]);
});

t.test("every environment of every tag must be among the store's", async (t) => {
  const of = (environment) => `506(<<${comidNotation(undefined, environment)}>>)`;
  const [own, other] = ['{0: {1: "v", 2: "m"}}', '{0: {1: "w"}}'];
  t.strictSame(await verify(forVendor, holding(of(own))), []);
  t.strictSame(await verify(forVendor, holding(of(own), of(other))), refused);
  t.strictSame(
    await verify('2: [{1: {0: {1: "v", 2: "m"}}}]'),
    refused,
    "a manifest may not be wider than the store",
  );
  const records = {
    endorsed: `1: [[${other}, [{1: {1: 1}}]]]`,
    key: `3: [[${other}, [560(h'00')]]]`,
    conditional: `10: [[[[${own}, [{1: {1: 1}}]]], [[${other}, [{1: {1: 1}}]]]]]`,
    unknown: "99: [0]",
    none: "0: []",
    faulty: `0: [[${other}]]`,
  };
  for (const [name, triples] of Object.entries(records)) {
    t.strictSame(await verify(forVendor, holding(`506(<<{1: {0: "x"}, 4: {${triples}}}>>)`)), refused, name);
  }
  t.strictSame(
    await verify(forVendor, holding(of(own), "999(h'00')")),
    refused,
    "an unknown tag cannot be judged",
  );
});

t.test("a CoSWID is held to the store's tags and claims", async (t) => {
  const [n, m] = ["n", "m"].map((name) => holding(`505(<<${coswid(name)}>>)`));
  for (const fields of [
    '2: [{2: {1: "n", 2: {31: "e", 33: 1}}}]',
    '2: [], 4: [{998: "n"}]',
    '2: [], 5: [{998: "m"}]',
  ]) {
    t.strictSame(
      [await verify(fields, n), await verify(fields, m), await verify(fields)],
      [[], refused, refused],
      fields,
    );
  }
  t.strictSame(await verify(forVendor, n), refused);
});

t.test("a store with anything that cannot be judged is not used", async (t) => {
  for (const fields of [
    "2: [], 4: [{15: true}]",
    "2: [], 5: [{-70000: 1}]",
    "2: [], 99: 0",
    '2: [{3: "name"}]',
  ]) {
    t.strictSame(await verify(fields), refused, fields);
  }
  t.strictSame(await verify('2: [{3: "name"}]', undefined, { storeNames: ["name"] }), []);
  const signedStores = sign1(pair.privateKey, { payload: holding(`507(<<[${store("2: []")}]>>)`) });
  t.strictSame(await codesOf(verifyCorim(sign1(pair.privateKey), { trustAnchors: [signedStores] })), [
    "wrong-kind",
  ]);
});

t.test("a store lasts as long as the CoRIM that holds it", async (t) => {
  const trustAnchors = [cbor(`501({0: "id", 1: [507(<<[${store("2: []")}]>>)], 4: {1: 1(2000)}})`)];
  const at = (seconds) => verifyCorim(sign1(pair.privateKey), { trustAnchors, at: new Date(seconds * 1000) });
  t.equal((await at(2000)).validUntil, "1970-01-01T00:33:20Z");
  t.strictSame(await codesOf(at(2001)), refused);
});

t.test("a store's CAs build a path, and only its anchors end one", needs("openssl"), async (t) => {
  const space = workspace(t);
  const { certificate } = opensslIn(space);
  certificate("root");
  certificate("other");
  certificate("ca", { issuer: "root" });
  certificate("signer", { issuer: "ca", extensions: signerExtensions });
  t.equal(space.run("openssl verify -trusted root.crt -untrusted ca.crt signer.crt".split(" ")).status, 0);
  const parsed = (name) => new X509Certificate(space.read(`${name}.crt`));
  const der = (name) => `h'${hex(parsed(name).raw)}'`;
  const signed = sign1(createPrivateKey(space.read("signer.key")), {
    header: `${usualHeader}, 33: ${der("signer")}`,
  });
  const under = (anchor, fields = forVendor) =>
    codesOf(
      verifyCorim(signed, { trustAnchors: [cbor(store(fields, `0: [${anchor}], 1: [${der("ca")}]`))] }),
    );
  t.strictSame(await under(`[0, ${der("root")}]`), []);
  t.strictSame(await under(spki(parsed("root").publicKey)), []);
  t.strictSame(await under(`[0, ${der("other")}]`), ["chain-untrusted"]);
  t.strictSame(await under(`[0, ${der("root")}]`, forVendor.replace('"v"', '"w"')), refused);
});
