import { generateKeyPairSync } from "node:crypto";
import { runInNewContext } from "node:vm";
import t from "tap";
import {
  createComid,
  createCorim,
  displayComid,
  fingerprint,
  signCorim,
  verifyCorim,
} from "../../dist/index.js";
import { abc } from "../support/samples.js";
import { comidWith, meta } from "./support.js";

const digest = Buffer.from(abc, "hex");
const hex = ({ bytes }) => Buffer.from(bytes).toString("hex");
const comid = await createComid(comidWith({ svn: 1 }));
const corim = await createCorim({ "corim-id": "a" }, { comids: [comid] });

t.test("an object gives the bytes that its file gives", async (t) => {
  const uuid = "31fb5abf-023e-4992-aa4e-95f9c1503bfa";
  const object = comidWith({
    svn: 2n ** 64n - 1n,
    digests: [[1, digest]],
    "raw-value": { type: "bytes", value: Uint8Array.of(0xde, 0xad).buffer },
    uuid: Buffer.from(uuid.replaceAll("-", ""), "hex"),
    name: undefined,
  });
  const file = JSON.stringify(
    comidWith({
      svn: "SVN",
      digests: [`sha256:${abc}`],
      "raw-value": { type: "bytes", value: "3q0=" },
      uuid,
    }),
  ).replace('"SVN"', "18446744073709551615");
  const made = await createComid(object);
  t.equal(hex(made), hex(await createComid(Buffer.from(file))));
  t.match(hex(made), `82015820${abc}`);
  t.equal(hex(await createComid((await displayComid(made)).template)), hex(made));
});

t.test("what JSON would drop or change is refused, with its path", async (t) => {
  const cases = [
    [{ svn: 2 ** 60 }, "usage", /value.svn: .*bigint/],
    [{ svn: Number.NaN }, "usage", /value.svn: /],
    [{ digests: [undefined] }, "usage", /digests\[0\]: /],
    [{ flags: new Map() }, "usage", /value.flags: .*Map/],
    [{ name: digest }, "wrong-type", /^\(template\): error.*value.name: /],
    [{ digests: [["sha-384", new Uint8Array(32)]] }, "digest-length", /needs 48 bytes, found 32/],
  ];
  for (const [value, code, message] of cases)
    await t.rejects(createComid(comidWith(value)), { code, message });
});

t.test("bytes may be any buffer or view, from any realm", async (t) => {
  const padded = Uint8Array.of(9, ...comid.bytes, 9);
  const forms = [
    padded.buffer.slice(1, -1),
    new DataView(padded.buffer, 1, comid.bytes.length),
    { file: "a.cbor", bytes: new Int8Array(padded.buffer, 1, comid.bytes.length) },
    runInNewContext("Uint8Array").from(comid.bytes),
  ];
  const expected = await displayComid(comid.bytes);
  for (const form of forms) t.strictSame(await displayComid(form), expected);
  const text = new TextEncoder().encode("abc");
  for (const input of [text, text.buffer, [{ file: "a", bytes: new DataView(text.buffer) }]]) {
    t.equal((await fingerprint(input)).fingerprints[0].digest, abc);
  }
});

t.test("a key may be a JWK, a KeyObject or a CryptoKey", async (t) => {
  const newPair = () => generateKeyPairSync("ec", { namedCurve: "P-256" });
  const pair = newPair();
  const toCryptoKey = (key, extractable = true) =>
    crypto.subtle.importKey(
      "jwk",
      key.export({ format: "jwk" }),
      { name: "ECDSA", namedCurve: "P-256" },
      extractable,
      [key.type === "private" ? "sign" : "verify"],
    );
  const toJwk = (key) => key.export({ format: "jwk" });
  for (const form of [(key) => key, toJwk, (key) => ({ keys: [toJwk(key)] }), toCryptoKey]) {
    const signed = await signCorim(corim, { key: await form(pair.privateKey), meta });
    t.equal((await verifyCorim(signed, { key: await form(pair.publicKey) })).corimId, "a");
    await t.rejects(verifyCorim(signed, { key: await form(newPair().publicKey) }), { name: "CorimkitError" });
  }

  const locked = await toCryptoKey(pair.privateKey, false);
  const signer = (data) => crypto.subtle.sign({ name: "ECDSA", hash: "SHA-256" }, locked, data);
  for (const options of [{ key: pair.publicKey, signer }, { key: locked }]) {
    const signed = await signCorim(corim, { ...options, meta });
    t.equal((await verifyCorim(signed, { key: pair.publicKey })).signerName, meta.signer.name);
    await t.rejects(verifyCorim(signed, { key: locked }), { code: "usage", message: /not extractable/ });
  }
});
