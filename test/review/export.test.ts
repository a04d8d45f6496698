import { existsSync } from "node:fs";
import t from "tap";
import { exportReferenceValues, signSwid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1 } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, codesOf, comidNotation, text } from "../support/samples.js";

/** The records, by Python's reader. */
function parsed(space, input, delimiter = ",") {
  const script = `import csv, io, json, sys
print(json.dumps(list(csv.reader(io.TextIOWrapper(sys.stdin.buffer, "utf-8", newline=""), delimiter="${delimiter}"))))`;
  return JSON.parse(space.run(["python3", "-c", script], { input }).stdout);
}

t.test("a claimed name never passes for a verified one", needs("python3"), async (t) => {
  const [{ privateKey, jwk }, other] = [keyPair(), keyPair()];
  const space = workspace(t, { "m.cbor": sign1(privateKey), "key.jwk": jwk, "other.jwk": other.jwk });
  const rowsOf = ({ bytes }) => {
    const [header, ...rows] = parsed(space, bytes);
    return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
  };
  const plain = space.corimkit("export m.cbor --format csv");
  t.match(plain, { status: 0, stderr: "not verified", stdout: /^tag_id,[^\n]*\r\n[^\n]*\r\n$/ });
  const row = { tag_id: "x", vendor: "v", digests: `sha-256:${abc}`, claimed_signer: "ACME" };
  t.hasStrict(rowsOf(plain), [{ ...row, signature: "not-checked", signer: "not verified" }]);
  const [verified] = rowsOf(await exportReferenceValues(space.path("m.cbor"), { key: text(jwk, "key.jwk") }));
  t.hasStrict(verified, { ...row, signature: "verified" });
  t.match(verified.signer, /^(?!.*ACME).*key/);

  t.equal(space.corimkit("export m.cbor -k key.jwk -o out.json").status, 0);
  t.hasStrict(JSON.parse(space.read("out.json")), {
    rows: [{ digests: [{ hex: abc }], signer: verified.signer }],
  });
  t.hasStrict(JSON.parse(space.corimkit("export m.cbor --json").stdout), {
    ok: true,
    rows: [{ tagId: "x" }],
  });
  t.hasStrict(space.corimkit("export m.cbor -k other.jwk"), { status: 1, stdout: "" });
  t.equal(space.corimkit("export m.cbor -k other.jwk -o out.csv").status, 1);
  t.notOk(existsSync(space.path("out.csv")));
  t.equal(space.corimkit("export m.cbor -o m.cbor").status, 1);
  t.strictSame(await codesOf(exportReferenceValues(cbor(comidNotation()), { key: text(jwk) })), [
    "wrong-kind",
  ]);
  t.strictSame(await codesOf(exportReferenceValues(cbor(comidNotation()), { format: "xls" })), ["usage"]);
});

t.test("no cell is a formula, and all text stays in its cell", needs("python3"), async (t) => {
  const starts = [
    "=",
    "+",
    "-",
    "@",
    "\t=",
    "\r=",
    "\n=",
    "  =",
    "\u00a0+",
    "\u3000＝",
    "＋",
    "－",
    "＠",
    "\ufeff=",
    "\u200b@",
  ];
  const names = [...starts.map((start) => `${start}1+1`), 'a,"b"', "a;=1", 'a";=1', "é"];
  const triples = names.map((name) => {
    const quoted = JSON.stringify(name);
    return `[{0: {1: ${quoted}}}, [{0: ${quoted}, 1: {0: {0: ${quoted}}, 11: ${quoted}, 15: -1, ${quoted}: 1}}]]`;
  });
  const { bytes } = await exportReferenceValues(cbor(`{1: {0: "=id"}, 4: {0: [${triples}]}}`));
  const space = workspace(t);
  const [header, ...rows] = parsed(space, bytes);
  t.strictSame(
    rows.map(({ length }) => length),
    names.map(() => header.length),
  );
  const isFormula = (cell) => /^[\t\r]|^[\s\u200b]*[=+@-]/.test(cell.normalize("NFKC"));
  t.strictSame([...rows, ...parsed(space, bytes, ";")].flat().filter(isFormula), []);
  const vendors = rows.map((row) => row[header.indexOf("vendor")]);
  t.strictSame([vendors[0], vendors.at(-4), vendors.at(-1)], ["'=1+1", 'a,"b"', "é"]);
});

t.test("what cannot be read fails the export", async (t) => {
  const coswid = (payload) => `505(<<{0: "t", 1: "n", 2: {31: "e", 33: 1}, 6: ${payload}, 12: 0, 13: "1"}>>)`;
  const comid = (triples) => `506(<<{1: {0: "y"}, 4: ${triples}}>>)`;
  const corim = (...tags) => cbor(`501({0: "c", 1: [${tags}]})`);
  const severities = ({ findings }) =>
    findings.filter(({ code }) => code === "left-out").map(({ severity }) => severity);
  const outcome = (bytes, options) =>
    exportReferenceValues(bytes, options).then(severities, (error) => ["throws", ...severities(error)]);
  const good = `506(<<${comidNotation()}>>)`;
  for (const entry of [
    comid("[1]"),
    comid("{0: 5}"),
    comid("{0: [5]}"),
    comid('{0: [[{0: {1: "v"}}, 5]]}'),
    comid('{0: [[{0: {1: "v"}}, [5]]]}'),
    comid('{0: [[{0: {1: "v"}}, [{1: 5}]]]}'),
    '506(<<{1: {0: "y"}}>>)',
    coswid("[1]"),
    coswid("{16: 5}"),
    coswid("{17: 5}"),
    coswid('{16: {24: "d", 26: 5}}'),
    "999(h'00')",
    "506(5)",
  ]) {
    t.strictSame(await outcome(corim(entry)), ["throws", "error"], `${entry} alone`);
    t.strictSame(await outcome(corim(good, entry)), ["throws", "error"], `${entry} beside a good tag`);
    t.strictSame(await outcome(corim(good, entry), { allowLoss: true }), ["warning"], `${entry} allowed`);
  }
  for (const tags of ["[506(h'ff')]", "[506(<<5>>)]", "[506(h'')]", "5", "[]"]) {
    t.equal((await outcome(cbor(`501({0: "c", 1: ${tags}})`), { allowLoss: true }))[0], "throws", tags);
  }
  t.strictSame(await outcome(corim(good, comid("{1: [5]}"))), ["notice"], "an endorsement is not asked for");
  t.strictSame(await outcome(corim(good, comid("{1: [5]}")), { all: true }), ["throws", "error"]);
  const space = workspace(t, { unknown: corim("999(h'00')") });
  t.match(space.corimkit("export unknown --allow-loss"), { status: 1, stdout: /^$/ });
});

t.test("other tools' files", needs(vectors), async (t) => {
  const full = `${vectors}/generations/cocli-1.0/cbor/signed-corim-full.cbor`;
  const { rows, findings } = await exportReferenceValues(full);
  t.strictSame(
    rows.map(({ name, version }) => [name, version]),
    [
      ["BL", "2.1.0"],
      ["PRoT", "1.3.5"],
      ["ARoT", "0.1.4"],
      ["%programdata%/rrdetector/rrdetector.exe", undefined],
    ],
  );
  t.ok(findings.some(({ code }) => code === "left-out"));
  t.ok(
    (await exportReferenceValues(full, { all: true })).rows.some(
      ({ kind }) => kind === "attester-verification-keys",
    ),
  );
  const rim = await exportReferenceValues(
    `${vectors}/wild/NVIDIA__attestation-sdk/NV_GPU_DRIVER_GH100_550.144.03.xml`,
  );
  const alternatives = ({ values }) => Number(values.find(({ name }) => name === "@alternatives").value);
  t.equal(rim.rows.length, 64);
  t.match(Buffer.from(rim.bytes).toString(), /^[^\n]*,software_version\r\n[^\n]*,1\.0\r\n/);
  t.strictSame(
    rim.rows.map(({ digests }) => digests.length),
    rim.rows.map(alternatives),
  );
});

t.test("each XML tag has its own signer", async (t) => {
  const keys = [keyPair("a"), keyPair("b")];
  const tagOf = (name) =>
    text(`<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" name="${name}" tagId="${name}"
      ><Entity name="e" role="tagCreator"/><Payload><File name="${name}"/></Payload></SoftwareIdentity>`);
  const signed = await Promise.all(
    keys.map(({ secret }) => signSwid(tagOf(secret.kid), { key: text(secret) })),
  );
  const key = text({ keys: keys.map(({ jwk }) => jwk) });
  const signersOf = async (input, options) =>
    (await exportReferenceValues(input, { key, ...options })).rows.map(({ signer }) => signer);
  const [[first], [second]] = await Promise.all(signed.map(({ bytes }) => signersOf(bytes)));
  t.not(first, second);
  t.strictSame(await signersOf(Buffer.concat(signed.map(({ bytes }) => bytes))), [first, second]);
  t.strictSame(await codesOf(signersOf(Buffer.concat([signed[0].bytes, tagOf("c").bytes]))), [
    "signature-missing",
  ]);
  const { bytes: signature } = await signSwid(tagOf("a"), { key: text(keys[0].secret), format: "raw" });
  t.strictSame(await signersOf(tagOf("a"), { signature }), [first]);
  t.strictSame(await codesOf(signersOf(tagOf("b"), { signature })), ["signature-invalid"]);
});
