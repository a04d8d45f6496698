import { createHash } from "node:crypto";
import t from "tap";
import { workspace } from "../support/command.js";
import { abc } from "../support/samples.js";
import { swidText } from "../support/swid.js";

// Turkish has a dotless i and its own order of letters, and this zone is a day ahead of UTC.
const elsewhere = { LANG: "tr_TR.UTF-8", LC_ALL: "tr_TR.UTF-8", TZ: "Pacific/Kiritimati" };
const ways = {
  "with a byte-order mark": [(text) => `\ufeff${text}`],
  "with CRLF, under another locale and zone": [(text) => text.replaceAll("\n", "\r\n"), elsewhere],
  "as UTF-16 from Windows": [(text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  "as big-endian UTF-16": [(text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
};

const written = {
  "config.yaml": "target: veraison-2608\n",
  "corimkit.yaml": `corim: corim.json
comids: [firmware.yaml]
coswids: [package.json, vendor.swidtag]
sign: {key: signer.jwk, cert: signer.crt, meta: meta.yaml}
`,
  "corim.json":
    '{\n  // The id\n  "corim-id": "ĞIZMO",\n  "validity": {"not-before": "2020-01-01", "not-after": "2099-12-31"}\n}\n',
  "meta.yaml": "signer:\n  name: Çelik İş\nvalidity:\n  not-after: 2099-12-31\n",
  "firmware.yaml": `triples:
  reference-values:
    - environment: {class: {vendor: Çelik İş, model: Ilık}}
      measurements:
        - value: {version: {value: 1.10}, digests: ["SHA256:${abc}"]}
  attester-verification-keys:
    - environment: {class: {vendor: Çelik İş}}
      verification-keys: [{file: device.pem}]
`,
  "package.json": `{
  "software-name": "gizmo", "software-version": "1.0",
  "entity": {"entity-name": "Çelik İş", "role": "tagCreator"},
  "payload": {"from": "SHA256SUMS"}
}\n`,
  SHA256SUMS: ["Ilık", "çay", "izmir", "zeytin", "Cam"].map((name) => `${abc}  bin/${name}\n`).join(""),
  "vendor.swidtag": `<?xml version="1.0" encoding="UTF-8"?>\n${swidText(
    '<Meta summary="two\nlines"/><Evidence date="2026-01-01T23:30:00"/>',
    "",
    "Çelik İş",
  )}`,
};

/** Ed25519 signs the same bytes alike each time. */
function cleanFiles(t) {
  const space = workspace(t);
  for (const line of [
    "key generate --alg EdDSA -o signer.jwk",
    "key cert -k signer.jwk --subject Gizmo -o signer.crt",
    "key public -k signer.jwk -o device.pem",
  ]) {
    t.equal(space.corimkit(line).status, 0, line);
  }
  const made = ["signer.jwk", "signer.crt", "device.pem"].map((name) => [name, String(space.read(name))]);
  return { ...written, ...Object.fromEntries(made) };
}

function resultsFrom(t, files, save, env) {
  const space = workspace(
    t,
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)])),
  );
  const printed = [
    "build --config config.yaml -o out.cbor",
    "corim verify -f out.cbor -k device.pem",
    "export out.cbor --all --trust-anchors signer.crt",
  ].map((line) => {
    const { status, stdout, stderr } = space.corimkit(line, { env });
    return { line, status, stdout, stderr };
  });
  return { printed, built: createHash("sha256").update(space.read("out.cbor")).digest("hex") };
}

t.test("every kind of text input gives the same release, however it was saved", async (t) => {
  const files = cleanFiles(t);
  const clean = resultsFrom(t, files, (text) => text);
  t.match(clean.printed, [
    { status: 0, stdout: /veraison-2608/ },
    { status: 0 },
    { status: 0, stdout: /bin\/çay/ },
  ]);
  for (const [name, [save, env]] of Object.entries(ways))
    t.strictSame(resultsFrom(t, files, save, env), clean, name);
});

t.test("a legacy code page is named, with the file", async (t) => {
  for (const name of ["meta.yaml", "package.json", "SHA256SUMS", "vendor.swidtag"]) {
    const space = workspace(t, { ...written, "corimkit.yaml": "coswids: [package.json, vendor.swidtag]" });
    space.write(name, Buffer.from(written[name].replace(/[İışĞ]/g, "i"), "latin1"));
    const { status, stderr } = space.corimkit(
      name === "meta.yaml" ? "inspect meta.yaml" : "build -o out.cbor",
    );
    t.match(
      { status, stderr },
      { status: 1, stderr: new RegExp(`${name}:\\d+.*code page.*save it as UTF-8`) },
    );
  }
});
