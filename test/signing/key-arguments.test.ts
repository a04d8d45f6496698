import { createHash, createPrivateKey } from "node:crypto";
import t from "tap";
import { buildRelease, publicKey, signCorim, startSandbox, verifyCorim } from "../../dist/index.js";
import { isPlausiblePath } from "../../src/node/key-argument.js";
import { workspace } from "../support/command.js";
import { newKeyPair } from "../support/key-pair.js";
import { needs } from "../support/needs.js";
import { cbor, comidTemplate, corimNotation, errorsOf, meta, text } from "../support/samples.js";
import { pki } from "../support/tls.js";

const corim = cbor(corimNotation());
const base64 = (data) => Buffer.from(data).toString("base64");

/** The ways in which a whole key file is stored in a variable. */
function spellingsOf(key) {
  const [pem, der] = ["pem", "der"].map((format) => key.export({ type: "pkcs8", format }));
  const jwk = JSON.stringify(key.export({ format: "jwk" }), null, 2);
  return {
    pem,
    jwk,
    "PEM with escaped line ends": pem.replaceAll("\n", "\\n"),
    "PEM on one line": pem.replaceAll("\n", " "),
    "PEM as a JSON string": JSON.stringify(pem.replaceAll("\n", "\r\n")),
    "base64 of PEM": base64(pem),
    "base64 of PEM, in lines": base64(pem).replace(/.{76}/g, "$&\n"),
    "base64 of JWK": base64(jwk),
    "base64 of DER": base64(der),
    "hex of DER": der.toString("hex"),
  };
}

const keys = [
  newKeyPair("ed25519"),
  newKeyPair("ec", { namedCurve: "P-256" }),
  newKeyPair("rsa", { modulusLength: 2048 }),
].map(({ privateKey }) => privateKey);
const [shortKey] = keys;
const seed = createHash("sha256").update("seed").digest();
const bareSeeds = ["base64", "base64url", "hex"].map((encoding) => seed.toString(encoding));

/** Whether any twelve characters of the secret are in the output. */
const shows = (output, secret) =>
  (secret.replace(/-----.*?-----/g, "").match(/[\w+/]{12}/g) ?? []).some((piece) => output.includes(piece));

t.test("the library never shows a key that was given as a name", async (t) => {
  const { bytes: signed } = await signCorim(corim, { key: Buffer.from(spellingsOf(shortKey).pem), meta });
  const release = text(
    { comids: [comidTemplate()], sign: { key: `\${KEY}`, meta: { signer: { name: "A" } } } },
    "a/r.json",
  );
  const calls = [
    (key) => signCorim(corim, { key, meta }),
    (key) => signCorim(corim, { key: `env:${key}`, meta }),
    (key) => verifyCorim(signed, { key }),
    (key) => publicKey(key),
    (key) => buildRelease(release, { set: { KEY: key } }),
  ];
  for (const secret of [...keys.flatMap((key) => Object.values(spellingsOf(key))), ...bareSeeds]) {
    const results = await Promise.all(calls.map((call) => errorsOf(call(secret))));
    t.strictSame(
      results.map(([first]) => first.code),
      calls.map(() => "private-key"),
    );
    t.notOk(shows(JSON.stringify(results), secret));
  }
});

t.test("nor does the command, also where the shell has split it", async (t) => {
  const { corimkit } = workspace(t);
  const spellings = spellingsOf(shortKey);
  const [wrapped, [bare]] = [spellings["base64 of PEM, in lines"], bareSeeds];
  const cases = [
    ["corim sign -f c -k", spellings["base64 of PEM"]],
    ["corim sign -f c -k", spellings.pem],
    ["build -o o -k", spellings.jwk],
    ["build -o o -k", wrapped],
    ["build -o o --cert", wrapped],
    ["build -o o --set", spellings["base64 of DER"]],
    ["corim sign -f c", bare],
    ["corim sign -f c -key", bare],
    ["key cert -k k --issuer-key", bare],
    ["corim submit --client-key", bare],
    ["sandbox --tls-key", bare],
  ];
  for (const [line, secret] of cases) {
    const { status, stdout, stderr } = corimkit([
      ...line.split(" "),
      ...secret.trim().split(/\s+/),
      "--json",
    ]);
    t.strictSame(
      [status > 0, JSON.parse(stdout).ok, shows(stdout + stderr, secret)],
      [true, false, false],
      line,
    );
  }
});

t.test("a passphrase in place of its file is not shown either", async (t) => {
  const key = shortKey.export({
    type: "pkcs8",
    format: "pem",
    cipher: "aes-256-cbc",
    passphrase: "opensesame",
  });
  const { corimkit } = workspace(t, { key });
  const { status, stderr } = corimkit("key public -k key --passphrase-file opensesame");
  t.strictSame([status, stderr.includes("opensesame")], [1, false]);
  t.match(
    corimkit("key public -k key --passphrase-file gone.txt").stderr,
    /^gone.txt: error\[file-missing\]/,
  );
});

t.test("random keys of 32 bytes are told from the names of missing files", async (t) => {
  const spellings = Array.from({ length: 500 }, (_, index) =>
    createHash("sha256").update(`${index}`).digest(),
  ).flatMap((bytes) => [
    ...["base64", "base64url", "hex"].map((encoding) => bytes.toString(encoding)),
    bytes.toString("hex").replace(/..(?!$)/g, "$&:"),
    `keys/${base64(bytes)}`,
  ]);
  t.strictSame(spellings.filter(isPlausiblePath), []);
  const names = [
    "signer",
    "keys/signer.jwk",
    "/run/secrets/gizmo_release_signing_key_2025",
    "/home/runner/work/_temp/0b7e5f0c-6d1e-4c53-9a3b-5f0e2c7d9a41/signer.key",
    `keys/${seed.toString("hex")}.pem`,
    "C:\\Users\\Build Agent\\Documents\\Signing Keys\\GizmoRelease.pem",
    "clés de signature/署名鍵.pem",
    "env:GIZMO_PRODUCTION_RELEASE_SIGNING_KEY_ES256",
  ];
  t.strictSame(names.filter(isPlausiblePath), names);
});

t.test("env:NAME reads a key, however it was stored", async (t) => {
  t.teardown(() => delete process.env.TEST_KEY);
  for (const key of keys) {
    const own = Buffer.from(key.export({ type: "pkcs8", format: "pem" }));
    for (const [how, value] of Object.entries(spellingsOf(key))) {
      process.env.TEST_KEY = value;
      const { bytes } = await signCorim(corim, { key: "env:TEST_KEY", meta });
      await t.resolves(verifyCorim(bytes, { key: own }), how);
    }
  }
  const broken = spellingsOf(shortKey);
  const { d } = createPrivateKey(broken.pem).export({ format: "jwk" });
  for (const value of [
    broken.jwk.replace(`"${d}"`, d),
    broken.jwk.slice(0, -9),
    broken.pem.slice(0, 80),
    d,
  ]) {
    process.env.TEST_KEY = value;
    const errors = await errorsOf(publicKey("env:TEST_KEY"));
    t.strictSame([errors[0].file, shows(JSON.stringify(errors), value)], ["env:TEST_KEY", false]);
  }
});

t.test("in commands and in a release file, unless a file has that name", async (t) => {
  const [inVariable, inFile] = keys.map((key) => spellingsOf(key).pem);
  const release = { comids: [comidTemplate()], sign: { key: "env:KEY", meta: { signer: { name: "A" } } } };
  const space = workspace(t, { "r/r.json": release, "variable.pem": inVariable, "file.pem": inFile });
  const run = (line, KEY = inVariable) => space.corimkit(line, { env: { KEY } });
  const signedBy = (key) => run(`corim verify -f o.cbor -k ${key}`).status === 0;

  run("build r/r.json -o o.cbor");
  t.strictSame([signedBy("variable.pem"), signedBy("env:KEY")], [true, true]);
  t.equal(run("key cert -k env:KEY --ca --subject A -o ca.crt").status, 0);
  t.equal(
    run("key cert -k file.pem --subject B --issuer-cert ca.crt --issuer-key env:KEY -o b.crt").status,
    0,
  );
  t.match(run("export o.cbor -k env:KEY", ""), {
    status: 1,
    stdout: /^$/,
    stderr: /^env:KEY: error.* is empty/,
  });
  t.match(run("build r/r.json -o o.cbor -k env:GONE"), {
    status: 1,
    stderr: /^env:GONE: error.* is not set/,
  });

  space.write("r/env:KEY", inFile);
  run("build r/r.json -o o.cbor");
  t.strictSame([signedBy("file.pem"), signedBy("env:KEY")], [true, false]);
  space.write("env:KEY", inFile);
  t.ok(signedBy("env:KEY"));
});

t.test("and at both ends of TLS", needs("openssl"), async (t) => {
  const { path, read, corimkitAsync } = pki(t, { "corim.cbor": corim });
  process.env.TEST_TLS_KEY = base64(read("server.key"));
  t.teardown(() => delete process.env.TEST_TLS_KEY);
  const tls = { tlsCert: path("server.crt"), tlsKey: "env:TEST_TLS_KEY", clientCas: [path("ca.crt")] };
  const sandbox = await startSandbox({ store: path("store"), port: 0, ...tls });
  t.teardown(() => sandbox.close());
  const { status, stderr } = await corimkitAsync(
    `corim submit -f corim.cbor -s ${sandbox.url} -E ca.crt --client-cert client.crt --client-key env:KEY`,
    { env: { KEY: base64(read("client.key")) } },
  );
  t.equal(status, 0, stderr);
});
