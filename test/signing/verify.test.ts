import t from "tap";
import { generateKey, publicKey, signCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { sign1, usualHeader } from "../support/cose.js";
import { newKeyPair } from "../support/key-pair.js";
import { cbor, codesOf, comidNotation, corimNotation, errorsOf, meta, text } from "../support/samples.js";

const pair = newKeyPair("ec", { namedCurve: "P-256" });
const jwk = pair.publicKey.export({ format: "jwk" });
const key = text(jwk, "key.jwk");
const verify = (parts, options) => codesOf(verifyCorim(sign1(pair.privateKey, parts), { key, ...options }));

t.test("a message made by the RFC verifies with the public key alone", async (t) => {
  t.strictSame(await verify(), []);
  t.strictSame(
    await verify({ header: '8: <<{0: {0: "ACME"}}>>, 3: (_ "application/", "rim+cbor"), 1: -7_1' }),
    [],
    "on the original header bytes",
  );
});

t.test("no changed or missing byte verifies", async (t) => {
  const signed = sign1(pair.privateKey);
  const accepted = [];
  for (let index = 0; index < signed.length; index++) {
    const flipped = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) =>
      Buffer.from(signed).fill(signed[index] ^ (1 << bit), index, index + 1),
    );
    for (const bytes of [...flipped, signed.subarray(0, index)]) {
      if ((await codesOf(verifyCorim(bytes, { key }))).length === 0) accepted.push(index);
    }
  }
  t.strictSame(accepted, []);
  t.strictSame(await codesOf(verifyCorim(Buffer.concat([signed, Buffer.of(0)]), { key })), [
    "cbor-malformed",
  ]);
});

t.test("the wrong key fails", async (t) => {
  t.strictSame(await verify({}, { key: (await generateKey()).bytes }), ["signature-invalid"]);
  t.strictSame(await verify({}, { key: (await generateKey({ alg: "ES384" })).bytes }), ["key-mismatch"]);
  t.strictSame(await verify({}, { key: text({ ...jwk, alg: "ECDH-ES" }) }), ["key-mismatch"]);
  t.strictSame(await verify({}, { key: undefined }), ["usage"], "no key is no success");
});

t.test("a good signature over a header that cannot be trusted fails", async (t) => {
  const withoutAlg = usualHeader.replace("1: -7, ", "");
  t.strictSame(await verify({ header: withoutAlg, unprotected: "1: -7" }), ["algorithm"]);
  t.strictSame(await verify({ header: `1: -7.0, ${withoutAlg}` }), ["algorithm"]);
  t.strictSame(await verify({ header: `1: -7, ${usualHeader}` }), ["duplicate-key"]);
  t.strictSame(await verify({ header: `${usualHeader}, 99.5: 0` }), ["header"]);
  t.strictSame(await verify({ header: `${usualHeader}, 2: [33], 33: h'00'` }), ["certificate-invalid"]);
  t.strictSame(await verify({ header: "1: -7", unprotected: '3: "text/plain"' }), ["header"]);
  t.strictSame(await verify({ unprotected: "1: -7" }), ["header"]);
  t.strictSame(await verify({ header: `${usualHeader}, 2: [99], 99: 0` }), ["header"]);
  t.strictSame(await verify({ header: `${usualHeader}, 2: [8]` }), []);
  t.strictSame(await verify({ header: usualHeader.replace("application/rim+cbor", "application/cbor") }), [
    "header",
  ]);
  t.strictSame(await verify({ header: `${usualHeader}, 15: {1: "Other"}` }), ["header"]);
  t.strictSame(await verify({ header: `${usualHeader}, 258: -16` }), ["payload"]);
});

t.test("a good signature over a payload that is no sound CoRIM fails", async (t) => {
  t.strictSame(await verify({ payload: comidNotation() }), ["wrong-kind"]);
  t.strictSame(await verify({ payload: '{0: "id", 1: []}' }), ["wrong-type"]);
  t.strictSame(await verify({ payload: corimNotation(', 0: "other"') }), ["duplicate-key"]);
  t.strictSame(await verify({ payload: corimNotation("", comidNotation('{1: {8: "a", 8: "b"}}')) }), [
    "duplicate-key",
  ]);
  t.strictSame(await verify({ payload: `501({0: "id", 1: [506(h'a2')]})` }), ["cbor-truncated"]);
  t.match(await errorsOf(verifyCorim(cbor(corimNotation()), { key })), [
    { message: /this is an unsigned CoRIM/ },
  ]);
});

t.test("a key that only some readers take for another cannot hide a value", async (t) => {
  for (const four of ["4.0", "55799(4)", "2(h'04')"]) {
    const hidden = `, ${four}: {1: 1(0)}`;
    t.match(await verify({ payload: corimNotation(hidden) }), ["duplicate-key"], four);
    t.match(
      await verify({ payload: corimNotation(`, 4: {1: 1(4000000000)}${hidden}`) }),
      ["duplicate-key"],
      four,
    );
    t.strictSame(await verify({ header: `${usualHeader}, 15: {${four}: 0}` }), ["wrong-type"], four);
  }
  for (const tag of ["55799(506({1: 1, 1: 2}))", "999({1: 1, 1: 2})"]) {
    t.match(await verify({ payload: `{0: "id", 1: [<<${tag}>>]}` }), ["duplicate-key"], tag);
  }
});

t.test("every validity period is held, to the second", async (t) => {
  const periods = {
    corim: { payload: corimNotation(", 4: {0: 1(1000), 1: 1(2000)}") },
    meta: {
      header: usualHeader.replace('"ACME"}', '"ACME"}, 1: {0: 1(1000), 1: 0("1970-01-01T00:33:20Z")}'),
    },
    cotl: {
      payload: '501({0: "id", 1: [508(<<{0: {0: "l"}, 1: [{0: "x"}], 2: {0: 1(1000), 1: 1(2000)}}>>)]})',
    },
    cwt: { header: `${usualHeader}, 15: {1: "ACME", 4: 2001, 5: 1000}` },
  };
  for (const [name, parts] of Object.entries(periods)) {
    const at = (seconds, options) => verify(parts, { at: new Date(seconds * 1000), ...options });
    t.strictSame(
      [await at(999), await at(1000), await at(2000), await at(2001)],
      [["not-yet-valid"], [], [], ["expired"]],
      name,
    );
    t.strictSame(
      [await at(999, { allowExpired: true }), await at(2001, { allowExpired: true })],
      [["not-yet-valid"], []],
    );
  }
});

t.test("a period that cannot be read fails", async (t) => {
  for (const validity of ['{1: "soon"}', "{0: 1(0)}", "{1: 1(NaN)}", "[]", "null"]) {
    t.not((await verify({ payload: corimNotation(`, 4: ${validity}`) })).length, 0, validity);
    t.strictSame(
      await verify({ header: usualHeader.replace('"ACME"}', `"ACME"}, 1: ${validity}`) }),
      ["wrong-type"],
      validity,
    );
  }
  t.strictSame(await verify({ header: `${usualHeader}, 15: {4: "soon"}` }), ["wrong-type"]);
});

t.test("generated keys sign and verify in every format", async (t) => {
  const corim = cbor(corimNotation());
  for (const alg of ["ES256", "ES384", "ES512", "EdDSA", "PS384"]) {
    const { bytes: secret } = await generateKey({ alg });
    const { bytes } = await signCorim(corim, { key: secret, meta });
    for (const format of ["jwk", "pem", "der"]) {
      t.equal(
        (await verifyCorim(bytes, { key: (await publicKey(secret, { format })).bytes })).algorithm,
        alg,
      );
    }
    t.notMatch(JSON.parse((await publicKey(secret)).bytes), { d: String });
  }
});

t.test("signing refuses what would not verify, and never quotes a key", async (t) => {
  const corim = cbor(corimNotation());
  const secret = pair.privateKey.export({ format: "jwk" });
  const sign = (options, input = corim) =>
    errorsOf(signCorim(input, { key: text(secret), meta, ...options }));
  t.match(await sign({ key }), [{ code: "wrong-kind", message: /public key/ }]);
  t.match(await sign({ alg: "ES384" }), [{ code: "algorithm" }]);
  t.match(await sign({ key: text({ ...secret, d: JSON.parse((await generateKey()).bytes).d }) }), [
    { code: "key-invalid" },
  ]);
  t.match(await sign({}, sign1(pair.privateKey)), [{ message: /this is a signed CoRIM/ }]);
  for (const options of [
    { key: text(JSON.stringify(secret).slice(0, -2)) },
    { meta: text(secret) },
    { key: JSON.stringify(secret) },
  ]) {
    const errors = await sign(options);
    t.equal(errors.length, 1);
    t.notMatch(JSON.stringify(errors), secret.d.slice(0, 8));
  }
});
