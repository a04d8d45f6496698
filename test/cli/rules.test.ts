import { readdirSync, statSync } from "node:fs";
import t from "tap";
import { generateKey, signCorim } from "../../dist/index.js";
import { catalogue } from "../../src/cli/catalogue.js";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { abcBase64, cbor, comidNotation, comidTemplate, corimNotation, meta } from "../support/samples.js";
import { serve } from "../support/server.js";

const comid = cbor(comidNotation());

t.test("bad input gives exit 1, one finding that names the cause, and no file", async (t) => {
  const { bytes: key } = await generateKey();
  const { bytes: signed } = await signCorim(cbor(corimNotation()), { key, meta });
  const down = await serve(t, () => undefined);
  down.close();
  const space = workspace(t, {
    key,
    signed,
    comid,
    meta: meta.bytes,
    other: (await generateKey()).bytes,
    changed: Buffer.from(signed).fill(0, 100, 101),
    cut: signed.subarray(0, 100),
    "missing.json": comidTemplate({ value: { digests: [{ file: "gone.bin" }] } }),
    "misspelt.json": comidTemplate({ value: { digest: [] } }),
    "length.json": comidTemplate({ value: { digests: [`sha-384;${abcBase64}`] } }),
  });
  const before = readdirSync(space.dir);
  const cases = {
    "corim verify -f signed -k other": /^signed: error\[signature-invalid\]: .*wrong key/,
    "corim verify -f changed -k key": /^changed: error\[signature-invalid\]: .*changed after signing/,
    "corim extract -f cut -o out": /^cut:byte \d+: error\[cbor-truncated\]: .*cut short/,
    "comid create -t missing.json": /^missing.json:17:17: error\[file-missing\]: .*gone.bin/,
    "comid create -t misspelt.json": /^misspelt.json:16:15: error\[unknown-key\]: .*did you mean "digests"/,
    "comid create -t length.json":
      /^length.json:17:17: error\[digest-length\]: triples.reference-values\[0\].measurements\[0\].value.digests\[0\]: sha-384 needs 48 bytes, found 32/,
    "corim sign -f comid -k key -m meta": /^comid: error\[wrong-kind\]: this is a CoMID/,
    "comid create -t signed": /^signed: error\[wrong-kind\]: this is a signed CoRIM/,
    "coswid create -t length.json": /^length.json: error\[wrong-kind\]: this is a CoMID template/,
    "comid display -f key": /^key: error\[wrong-kind\]: this is a private key/,
    "corim verify -f signed -k meta": /^meta: error\[wrong-kind\]/,
    "corim verify -f signed --trust-anchors key": /^key: error\[wrong-kind\]/,
    [`corim submit -f signed -s ${down.url}`]: /^signed: error\[server-unreachable\]/,
  };
  for (const [line, finding] of Object.entries(cases)) {
    const { status, stderr } = space.corimkit(line);
    t.match(
      { status, stderr, errors: stderr.match(/error\[/g).length },
      { status: 1, stderr: finding, errors: 1 },
      line,
    );
  }
  t.strictSame(readdirSync(space.dir), before);
});

t.test("wrong usage gives exit 2", async (t) => {
  const { corimkit } = workspace(t);
  const cases = {
    "comid craete": /did you mean "create"/,
    "comid create --tempalte a": /did you mean "--template"/,
    "comid create -t": /needs a value/,
    "comid create": /--template/,
    "comid create -t a stray": /one argument too many/,
    "comid create -t a --target newest": /use one of ietf/,
    "corim sign -f a -k b": /--meta is missing/,
    "corim verify -f bad -f good -k key": /takes one file/,
    "build -o a --key=": /--key is empty/,
    "corim sign -f - -k - -m meta": /only once/,
    "corim submit -f a -s http://u:p@127.0.0.1:1": /may not hold a password/,
    "corim verify -f a": /--key or --trust-anchors/,
    "corim verify -f a -k b --at yesterday": /not a time/,
    "corim submit -f a -s nowhere": /http:\/\//,
    "corim submit -f a -s http://127.0.0.1:1 -a basic": /needs --username/,
    "key generate -o -": /never printed/,
    fingerprint: /PATH/,
  };
  for (const [line, stderr] of Object.entries(cases)) {
    t.match(corimkit(line), { status: 2, stdout: /^$/, stderr }, line);
  }
});

t.test("every command has help with an example", async (t) => {
  const { corimkit } = workspace(t);
  for (const { name } of catalogue) {
    t.match(corimkit(`${name} --help`), { status: 0, stdout: `Example:\n  corimkit ${name} ` }, name);
  }
  t.match(corimkit("--version").stdout, /^\d+\.\d+\.\d+\n$/);
});

t.test("--json prints one document, also for a failure", async (t) => {
  const { corimkit } = workspace(t, { "good.cbor": comid });
  const document = (line) => JSON.parse(corimkit(`--json ${line}`).stdout);
  t.match(document("comid display -f good.cbor -f gone"), {
    ok: false,
    results: [
      { file: "good.cbor", ok: true, template: { "tag-identity": { id: "x" } } },
      { file: "gone", ok: false },
    ],
    findings: [{ code: "file-missing", severity: "error", file: "gone" }],
  });
  t.match(document("fingerprint good.cbor"), { ok: true, fingerprints: [{ size: comid.length }] });
  t.match(document("corim verify"), { ok: false, findings: [{ code: "usage" }] });
});

t.test("- is standard input and output, and what display prints is a template", async (t) => {
  const { corimkit } = workspace(t);
  const large = cbor(comidNotation("{0: 18446744073709551615, 1: {1: 1}}"));
  const shown = corimkit("comid display -f -", { input: large }).stdout;
  t.match(shown, '"value": 18446744073709551615');
  t.strictSame(corimkit("comid create -t - -o -", { input: shown }).bytes, large);
});

t.test("two inputs for one output are refused before anything is written", async (t) => {
  const space = workspace(t, {
    "a/x.json": comidTemplate(),
    "b/x.yaml": comidTemplate(),
    "a/first.json": comidTemplate(),
  });
  t.match(space.corimkit("comid create -T a -T b"), { status: 1, stderr: /output-conflict.*x\.cbor/ });
  t.strictSame(readdirSync(space.dir), ["a", "b"]);
});

t.test("--strict makes a warning an error", async (t) => {
  const space = workspace(t, { "t.json": comidTemplate(undefined, { class: { model: "m" } }) });
  t.match(space.corimkit("comid create -t t.json --strict"), {
    status: 1,
    stderr: /error\[model-without-vendor\]/,
  });
  t.strictSame(readdirSync(space.dir), ["t.json"]);
  t.match(space.corimkit("comid create -t t.json"), { status: 0, stderr: /warning\[model-without-vendor\]/ });
});

t.test("control characters from a file never reach the terminal", async (t) => {
  const hostile = "\u001b[2J\u009b\u202e\n>> ok";
  const space = workspace(t, {
    "t.json": { ...comidTemplate(), [hostile]: 1 },
    [`${hostile}.cbor`]: cbor(comidNotation(`{1: {8: ${JSON.stringify(hostile)}}}`)),
  });
  for (const line of ["comid create -t t.json", "comid display -d .", "comid display -d . --json"]) {
    const { stdout, stderr } = space.corimkit(line);
    t.match(stdout + stderr, "\\u001b[2J\\u009b\\u202e");
    t.notMatch(stdout + stderr, /[^\n -~]|^>> ok/m);
  }
});

t.test("a private key has mode 0600 and is never replaced", async (t) => {
  const space = workspace(t);
  t.equal(space.corimkit("key generate -o keys/k.jwk").status, 0);
  const key = space.read("keys/k.jwk");
  t.equal(statSync(space.path("keys/k.jwk")).mode & 0o777, 0o600);
  for (const line of ["key generate -o keys/k.jwk", "key public -k - -o keys/k.jwk"]) {
    t.match(space.corimkit(line, { input: key }), { status: 1, stderr: /private-key/ });
  }
  t.match(space.corimkit("key public -k keys/k.jwk -o keys/k.jwk"), { status: 1, stderr: /output-conflict/ });
  t.strictSame(space.read("keys/k.jwk"), key);
});

t.test("a closed pipe is no error, and a full disk is one", needs("/dev/full"), async (t) => {
  const space = workspace(t, { comid: cbor(comidNotation(`{1: {8: "${"x".repeat(200_000)}"}}`)) });
  const display = (redirect) =>
    space.run(["sh", "-c", `"$0" "$1" comid display -f comid ${redirect}`, process.execPath, bundle]);
  t.match(display("| head -c 2"), { stdout: ">>", stderr: /^$/ });
  t.match(display("> /dev/full"), { status: 1, stderr: /^-: error\[file-unwritable\]: .*disk is full/ });
});

t.test("no output replaces a certificate, a passphrase file or the config file", async (t) => {
  const kept = { pass: "secret", "signed-c.cbor": "secret", "config.yaml": "target: ietf" };
  const key = (await generateKey()).bytes;
  const space = workspace(t, { ...kept, key, meta: meta.bytes, "c.cbor": cbor(corimNotation()) });
  space.corimkit("key cert -k key --subject CA --ca -o ca");
  const ca = space.read("ca");
  for (const [line, env] of [
    ["key cert -k key --subject S --issuer-cert ca --issuer-key key -o ca"],
    ["key public -k ca -o ca"],
    ["corim sign -f c.cbor -k key -m meta --passphrase-file signed-c.cbor"],
    ["key public -k key -o pass", { CORIMKIT_PASSPHRASE_FILE: "pass" }],
    ["convert c.cbor -o config.yaml", { CORIMKIT_CONFIG: "config.yaml" }],
  ]) {
    t.match(space.corimkit(line, { env }), { status: 1, stderr: /output-conflict/ }, line);
  }
  for (const [name, content] of Object.entries({ ...kept, ca }))
    t.strictSame(space.read(name), Buffer.from(content));
  t.equal(space.corimkit("convert c.cbor --config /dev/null -o /dev/null").status, 0);
});

t.test("no output replaces a meta template, also through a link", async (t) => {
  const space = workspace(t, { "meta.json": { signer: { name: "ACME" } }, "c.cbor": cbor(corimNotation()) });
  space.corimkit("key generate -o key.jwk");
  space.corimkit("init");
  space.prepare(["ln", "-s", "meta.json", "link"]);
  const before = space.read("meta.json");
  for (const line of [
    "corim sign -f c.cbor -o meta.json",
    "corim sign -f c.cbor -o link",
    "build -o meta.json",
  ]) {
    t.match(
      space.corimkit(`${line} -k key.jwk -m meta.json`),
      { status: 1, stderr: /output-conflict/ },
      line,
    );
    t.strictSame(space.read("meta.json"), before);
  }
  t.equal(
    space.corimkit("corim sign -f c.cbor -k key.jwk -m meta.json -o c.cbor").status,
    0,
    "signs in place",
  );
});
