// What `npm run fuzz` has found, each in its smallest form.
import t from "tap";
import {
  buildRelease,
  convert,
  createCoswid,
  generateKey,
  publicKey,
  signSwid,
  verifySwid,
} from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { cbor, codesOf, comidTemplate, coswidTemplate, text } from "../support/samples.js";
import { swidText } from "../support/swid.js";

t.test("a whole tag or CoRIM in notation that does not compile is a finding", async (t) => {
  const release = (parts) =>
    text({ version: 1, corim: { "corim-id": "c" }, comids: [comidTemplate()], ...parts });
  for (const parts of [{ comids: [{ cbor: "[" }] }, { corim: { cbor: "[" } }]) {
    t.strictSame(await codesOf(buildRelease(release(parts))), ["syntax"]);
  }
});

t.test("a signed CoSWID whose payload cannot be read is not converted", async (t) => {
  const message = cbor(`18([<<{1: -7, 3: "application/swid+cbor"}>>, {}, h'a1', h'00'])`);
  t.strictSame(await codesOf(convert(message, { to: "xml", allowLoss: true })), ["cbor-truncated"]);
});

t.test("a JWK whose curve is no text is refused", async (t) => {
  t.strictSame(await codesOf(publicKey(text({ kty: "EC", crv: { toString: 1 } }))), ["algorithm"]);
});

t.test("a pattern that is too long to compile is refused", async (t) => {
  const payload = { from: workspace(t, { a: "a" }).dir, exclude: ["a".repeat(70_000)] };
  t.strictSame(await codesOf(createCoswid(text({ ...coswidTemplate, payload }))), ["wrong-length"]);
});

t.test("a signed tag that stands twice verifies only while both copies are whole", async (t) => {
  const key = (await generateKey()).bytes;
  const signed = Buffer.from((await signSwid(Buffer.from(swidText("")), { key })).bytes).toString();
  const changed = signed.replace('version="1"', 'version="2"');
  t.equal((await verifySwid(Buffer.from(signed + signed), { key })).tags.length, 2);
  for (const file of [signed + changed, changed + signed]) {
    t.strictSame(await codesOf(verifySwid(Buffer.from(file), { key })), ["signature-invalid"]);
  }
});
