import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import t from "tap";
import * as corimkit from "../../dist/index.js";
import { keyPair, sign1 } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, corimNotation, errorsOf, text } from "../support/samples.js";

const pair = keyPair();
const [key, signed] = [text(pair.jwk), sign1(pair.privateKey)];
const latin1 = (characters) => Buffer.from(characters, "latin1");
const noise = createHash("shake256", { outputLength: 300 }).update("noise").digest();
const UNKNOWN = "binary data of an unknown kind";

const readers = {
  inspect: (file) => corimkit.inspect(file),
  convert: (file) => corimkit.convert(file, { to: "json" }),
  createComid: (file) => corimkit.createComid(file),
  createCoswid: (file) => corimkit.createCoswid(file),
  validateCorim: (file) => corimkit.validateCorim(file),
  validateSwid: (file) => corimkit.validateSwid(file),
  exportReferenceValues: (file) => corimkit.exportReferenceValues(file),
  verifyCorim: (file) => corimkit.verifyCorim(file, { key }),
  "a key": (file) => corimkit.verifyCorim(signed, { key: file }),
  "a trust anchor": (file) => corimkit.verifyCorim(signed, { trustAnchors: [file] }),
  "a time-stamp reply": (file) => corimkit.timestampCorim(signed, { reply: file }),
};
const firstError = async (call) => (await errorsOf(call))[0];

t.test("every reader calls a file what it is, or unknown", async (t) => {
  const files = [
    ["a PNG image", latin1("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xfe\0\0\0\0\0\0\0\0\0\0")],
    ["a JPEG image", latin1("\xff\xd8\xff\xe0\0\x10JFIF\0")],
    ["a PDF document", latin1("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n1 0 obj\n")],
    ["a PDF document", latin1("%PDF-1.4\n1 0 obj\n")],
    ["an old office document", latin1("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0")],
    ["a compressed file (gzip)", gzipSync("a: 1")],
    // Noise that starts like a CBOR array, map or tag, DER, UTF-16, XML and JSON.
    ...["\x93", "\xa7\xf0", "\xc9", "0\x10\x99", "A\0", "<", "{"].map((start) => [
      UNKNOWN,
      Buffer.concat([latin1(start), noise]),
    ]),
  ];
  for (const [name, bytes] of files) {
    const wrong = [];
    for (const [reader, read] of Object.entries(readers)) {
      const { code, message } = await firstError(read({ file: "f", bytes }));
      if (code !== "wrong-kind" || !message.includes(name) || /UTF-8|again/.test(message))
        wrong.push(`${reader}: ${message}`);
    }
    t.strictSame(wrong, [], `${name}, from ${bytes.toString("hex", 0, 2)}`);
  }
});

t.test("hex that was decoded as base64 is unknown", needs(`${vectors}/reported`), async (t) => {
  const { message } = await firstError(corimkit.inspect(`${vectors}/reported/15-binary.coswid`));
  t.match(message, new RegExp(`^this is ${UNKNOWN}; [^;]*needed here$`));
});

t.test("a whole file of another kind is not to be fetched again", async (t) => {
  const der = pair.publicKey.export({ type: "spki", format: "der" });
  t.match((await firstError(readers["a time-stamp reply"](der))).message, /^this is DER.*needed here$/);
  const reply = text({ rim: btoa("%PDF-1.4\n") });
  t.match((await firstError(corimkit.inspect(reply))).message, /is a PDF document; .* needed there$/);
});

t.test("documents that were joined, and a service's reply, are named", async (t) => {
  const one = cbor(corimNotation());
  for (const reader of ["validateCorim", "verifyCorim", "createCoswid"]) {
    const { message } = await firstError(readers[reader](Buffer.concat([one, one])));
    t.match(message, /several CBOR documents/, reader);
  }
  const cut = Buffer.concat([one, one.subarray(0, -1)]);
  t.match((await firstError(readers.validateCorim(cut))).message, /stray bytes/);
  t.match((await firstError(readers.createCoswid(text({ rim: "oA==" })))).message, /a service's reply/);
});

t.test("the advice stays where it is right", async (t) => {
  const whole = cbor(corimNotation());
  for (const damaged of [
    whole.subarray(0, 2),
    whole.subarray(0, -1),
    Buffer.from(whole.toString("latin1")),
  ]) {
    t.match((await firstError(corimkit.validateCorim(damaged))).message, /fetch (it|the file) again/);
  }
  const template = { file: "t.yaml", bytes: latin1("lang: caf\xe9\n") };
  t.match((await firstError(corimkit.createComid(template))).message, /Windows-1252.*save it as UTF-8/);
});

t.test("a template's error points at the quotes, or at the space", async (t) => {
  const withValue = (value) =>
    `triples:\n  reference-values:\n    - environment: {class: {vendor: v}}\n      measurements:\n        - value:\n            ${value}\n`;
  for (const [template, expected, line] of [
    [withValue('svn: "3"'), /remove the quotes around "3"/, 6],
    [withValue('svn: {type: min-value, value: "3"}'), /remove the quotes around "3"/, 6],
    [withValue('flags: {is-debug: "true"}'), /remove the quotes around "true"/, 6],
    [withValue("svn\u00a0: 3"), /no-break space \(U\+00A0\)/, 6],
    // YAML takes all of this line for the text under "value".
    [withValue("svn:\u00a03"), /no-break space \(U\+00A0\)/, 5],
    [withValue("svn: \u00a03"), /no-break space \(U\+00A0\)/, 6],
    [withValue("name: n\n            svn:\u00a03"), /no-break space \(U\+00A0\)/, 7],
    [withValue("svn: 3").replace("triples:", "triples:\u00a0"), /no-break space \(U\+00A0\)/, 1],
    [`lang:\u00a0en\n${withValue("svn: 3")}`, /no-break space \(U\+00A0\)/, 1],
    ['{\n  "triples":\u00a0{}\n}', /no-break space \(U\+00A0\)/, 2],
  ]) {
    const file = template.startsWith("{") ? "t.json" : "t.yaml";
    const error = await firstError(corimkit.createComid({ file, bytes: Buffer.from(template) }));
    t.match(error, { message: expected, line }, JSON.stringify(template.slice(-30)));
  }
  await t.resolves(corimkit.createComid({ file: "t.yaml", bytes: Buffer.from(withValue("name: a\u00a0b")) }));
});
