import { readdirSync } from "node:fs";
import t from "tap";
import { inspect, validateCorim } from "../../../src/index.js";
import { corimOf, differences, vector } from "../../support/appraisal.js";
import { newKeyPair } from "../../support/key-pair.js";
import { needs, vectors } from "../../support/needs.js";
import { cbor } from "../../support/samples.js";
import {
  appraised,
  attestationKey,
  digests,
  extended,
  hex,
  pcrMeasurements,
  pemOf,
  quoteOf,
  referenceOf,
  sha256,
  sized,
  tripleOf,
  ZERO,
} from "./samples.js";

const pcrs = { 0: extended(["firmware"]), 4: extended(["shim"]) };
const [quote, reference] = [quoteOf(pcrs), referenceOf(pcrs)];
const otherKey = newKeyPair("ec", { namedCurve: "P-256" });
const noKey = { attesterKey: undefined };
const keyTriple = (environment, key) => `[${environment}, [554(${JSON.stringify(pemOf(key))})]]`;

t.test("Trustee's evidence", needs(vectors), async (t) => {
  const file = vector("hardware/tpm/tpm_evidence.json");
  const json = JSON.parse(Buffer.from(file));
  const { sections } = await inspect(file);
  t.equal(
    sections[0].values["Digest of the PCRs"],
    "019de64c9318655e422c3d03831169896e31f02a1d74e4d8fef575bf4e0d75fa",
  );
  t.strictSame(Object.values(sections[1].values), json.tpm_quote.pcrs);

  const corim = referenceOf(json.tpm_quote.pcrs.map(hex));
  const attesterKey = Buffer.from(json.ak_public);
  t.equal((await appraised(file, corim, { attesterKey })).evidence.signature, "verified");
  t.ok((await appraised(file, corim, noKey)).codes.includes("not-authentic"), "its own key proves nothing");
  const unverified = { ...noKey, unverifiedEvidence: true };
  t.equal((await appraised(file, corim, unverified)).ok, true);

  const changed = (fields) => JSON.stringify({ ...json, tpm_quote: { ...json.tpm_quote, ...fields } });
  const message = Buffer.from(json.tpm_quote.message, "base64");
  message[50] ^= 1;
  t.ok(
    (await appraised(changed({ message: message.toString("base64") }), corim, unverified)).codes.includes(
      "signature-invalid",
    ),
  );
  t.strictSame(
    (await appraised(changed({ pcrs: json.tpm_quote.pcrs.toReversed() }), corim, unverified)).codes,
    ["evidence-binding"],
  );
  t.strictSame((await appraised(changed({ pcrs: json.tpm_quote.pcrs.slice(1) }), corim, unverified)).codes, [
    "wrong-length",
  ]);
  t.strictSame((await appraised(changed({ message: undefined }), corim, unverified)).codes, ["missing-key"]);
});

t.test("no quote passes with a changed byte", async (t) => {
  t.strictSame((await appraised(quote.joined, reference)).codes, []);
  const passed = [];
  for (const at of quote.joined.keys()) {
    const changed = Buffer.from(quote.joined);
    changed[at] ^= 1 << (at % 8);
    if ((await appraised(changed, reference, { unverifiedEvidence: true })).ok) passed.push(at);
  }
  t.strictSame(passed, []);
});

t.test("a quote is read however it was saved", async (t) => {
  const { message, signature, values, joined, printed } = quote;
  const forms = [
    Buffer.concat([signature, message, values]),
    Buffer.concat([sized(message), values, signature]),
    Buffer.concat([message, signature]),
    Buffer.concat([joined, Buffer.alloc(100)]),
    joined.toString("hex"),
    `${joined.toString("base64")}\n`,
    printed,
    Buffer.from(`\ufeff${printed.replaceAll("\n", "\r\n")}`, "utf16le"),
  ];
  for (const [number, form] of forms.entries())
    t.strictSame((await appraised(form, reference)).codes, [], `form ${number}`);
});

t.test("each fault has its own finding", async (t) => {
  const firstCode = async (evidence, options) => (await appraised(evidence, reference, options)).codes[0];
  const { message, signature, values, joined, printed } = quote;
  t.equal(await firstCode(message.subarray(0, -1)), "wrong-length");
  t.equal(await firstCode(joined.subarray(0, -1)), "wrong-length");
  t.equal(await firstCode(Buffer.concat([hex("ff544347 8017"), joined.subarray(6)])), "evidence-version");
  t.equal(await firstCode(Buffer.concat([message, signature, values.toReversed()])), "evidence-binding");
  t.equal(await firstCode(Buffer.concat([message, values])), "not-authentic");
  t.equal(await firstCode(signature), "wrong-kind");
  t.equal(await firstCode(printed + printed), "duplicate-key");
  t.equal(await firstCode(quoteOf({}).joined), "empty");
  t.equal(await firstCode(quoteOf(pcrs, { key: otherKey }).joined), "signature-invalid");
  t.equal(await firstCode(joined, { nonce: "0103" }), "nonce-mismatch");
  t.equal(await firstCode(joined, { nonce: "0102" }), undefined);
});

t.test("values cannot be moved to other PCRs", async (t) => {
  // Software can reset PCRs 16 and 23, and bring them to any value that others have.
  const { printed } = quoteOf({ 16: pcrs[0], 23: pcrs[4] });
  t.strictSame(
    (await appraised(printed.replace(" 16 :", " 0 :").replace(" 23 :", " 4 :"), reference)).codes,
    ["evidence-binding"],
  );
  const [first, second] = [pcrs[0].toString("hex"), pcrs[4].toString("hex")];
  const shifted = quote.printed
    .replace(first, first + second.slice(0, 2))
    .replace(`0x${second}`, `0x${second.slice(2)}`);
  t.strictSame((await appraised(shifted, reference)).codes, ["evidence-binding"]);
  const { message, signature } = quoteOf({ 16: pcrs[0], 23: pcrs[4] });
  t.equal((await appraised(Buffer.concat([message, signature]), reference)).ok, false);
});

t.test("a mismatch shows the PCR, with both values", async (t) => {
  const found = differences(await appraised(quote.joined, referenceOf({ ...pcrs, 4: ZERO })));
  t.match(found, [{ measurement: /4/, expected: ZERO.toString("hex"), actual: pcrs[4].toString("hex") }]);
  t.equal(found.length, 1);
  t.equal(
    (await appraised(quote.joined, referenceOf({ ...pcrs, 7: ZERO }))).ok,
    false,
    "or one that was not quoted",
  );
});

t.test("PCRs may be integrity registers", async (t) => {
  const registers = (last) =>
    corimOf(`0: [${tripleOf(`{1: {14: {0: ${digests(pcrs[0])}, "pcr4": ${digests(last)}}}}`)}]`);
  t.strictSame((await appraised(quote.joined, registers(pcrs[4]))).codes, []);
  t.strictSame((await appraised(quote.joined, registers(ZERO))).codes, ["no-match"]);
});

t.test("the key's triple says which class a quote is of; without one, every class must match", async (t) => {
  const [web, database] = ['{0: {1: "web"}}', '{0: {1: "database"}}'];
  const references = `0: [${tripleOf(pcrMeasurements(pcrs), web)}, ${tripleOf(pcrMeasurements({ 4: ZERO }), database)}]`;
  const withKey = (environment) => corimOf(`${references}, 3: [${keyTriple(environment, attestationKey)}]`);
  t.equal((await appraised(quote.joined, withKey(web), noKey)).ok, true);
  t.equal((await appraised(quote.joined, withKey(database), noKey)).ok, false);
  t.equal((await appraised(quote.joined, corimOf(references))).ok, false);
});

t.test("an EnactTrust node is held to its own key and digest", async (t) => {
  const [one, two] = ["11", "22"].map((byte) => byte.repeat(16));
  const node = (id) => `{1: 37(h'${id}')}`;
  const golden = (id, values) => tripleOf(`{1: {2: ${digests(sha256(values))}}}`, node(id));
  const corim = corimOf(
    `0: [${golden(one, quote.values)}, ${golden(two, ZERO)}], 3: [${keyTriple(node(one), attestationKey)}, ${keyTriple(node(two), otherKey)}]`,
    ', 3: 32("https://enacttrust.com/veraison/1.0.0")',
  );
  const token = (id, { message, signature }) => Buffer.concat([hex(id), sized(message), signature]);
  const ofOther = quoteOf(pcrs, { key: otherKey });
  t.strictSame((await appraised(token(one, quote), corim, noKey)).codes, []);
  t.strictSame((await appraised(quote.joined, corim, noKey)).codes, []);
  t.strictSame((await appraised(ofOther.joined, corim, noKey)).codes, ["no-match"]);
  t.equal((await appraised(token(one, ofOther), corim, noKey)).codes[0], "signature-invalid");
});

t.test("a Parsec token has no values, so those of the reference must give its digest", async (t) => {
  const bytes = (value) => `h'${value.toString("hex")}'`;
  const token = cbor(
    `{"pat": {"kid": h'01', "sig": ${bytes(quote.signature)}, "attestInfo": ${bytes(quote.message)}}}`,
  );
  const id = `0: {0: 37(h'${"33".repeat(16)}')}`;
  const corim = (values) =>
    corimOf(
      `0: [${tripleOf(pcrMeasurements(values), `{${id}}`)}], 3: [${keyTriple(`{${id}, 1: 560(h'01')}`, attestationKey)}]`,
      ', 3: 32("tag:github.com/parallaxsecond,2023-03-03:tpm")',
    );
  t.strictSame((await appraised(token, corim(pcrs), noKey)).codes, []);
  t.strictSame((await appraised(token, corim({ ...pcrs, 4: ZERO }), noKey)).codes, ["no-match"]);
});

t.test(
  "the profiles of Parsec's TPM and EnactTrust refuse what Veraison refuses",
  needs(vectors),
  async (t) => {
    const names = readdirSync(`${vectors}/profiles/schemes`).filter((name) =>
      /parsec-tpm|enacttrust/.test(name),
    );
    t.equal(names.length, 13);
    for (const name of names) {
      const { findings } = await validateCorim(vector(`profiles/schemes/${name}`)).catch((error) => error);
      const codes = new Set(findings.filter(({ severity }) => severity === "error").map(({ code }) => code));
      t.strictSame([...codes], name.includes("-bad-") ? ["profile"] : [], name);
    }
  },
);
