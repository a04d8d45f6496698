import { existsSync } from "node:fs";
import t from "tap";
import { buildRelease, displayCorim, generateKey, verifyCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { newKeyPair } from "../support/key-pair.js";
import {
  abc,
  cbor,
  codesOf,
  comidNotation,
  comidTemplate,
  corimNotation,
  coswidTemplate,
  errorsOf,
  hex,
} from "../support/samples.js";

/** `${NAME}`, without looking like a slip in a template string. */
const variable = (name) => `\${${name}}`;
const measured = comidTemplate({ value: { digests: [{ file: "../app.bin" }] } });

t.test("every starter builds unedited and without a warning, to the same bytes anywhere", async (t) => {
  const { corimkit, read, path } = workspace(t);
  for (const kind of ["firmware", "psa", "cca", "cca-realm", "software", "mcuboot", "uefi", "snp", "tdx"]) {
    for (const folder of [kind, `elsewhere/${kind}`]) {
      t.equal(corimkit(`init ${folder} --kind ${kind}`).status, 0);
    }
    t.match(corimkit("build -o ../a.cbor --strict", { cwd: path(kind) }), { status: 0, stderr: /^$/ }, kind);
    corimkit(`build elsewhere/${kind}/corimkit.yaml -o b.cbor`, {
      env: { TZ: "Asia/Tokyo", LC_ALL: "tr_TR.UTF-8" },
    });
    t.strictSame(read("a.cbor"), read("b.cbor"));
  }
});

t.test("init replaces nothing", async (t) => {
  const { corimkit, read, path } = workspace(t, { "firmware.yaml": "mine" });
  t.match(corimkit("init"), { status: 1, stderr: /firmware.yaml: error\[output-conflict\]/ });
  t.strictSame([String(read("firmware.yaml")), existsSync(path("corimkit.yaml"))], ["mine", false]);
});

t.test("an entry is a template's path, an inline template or a finished tag", async (t) => {
  const space = workspace(t, {
    "app.bin": "abc",
    "tags/fw.json": measured,
    "tags/fw.cbor": cbor(comidNotation()),
  });
  const inline = comidTemplate({
    value: { digests: [{ file: "app.bin", alg: "sha256", "fpt-version": 1 }] },
  });
  for (const entry of ["tags/fw.json", inline, "tags/fw.cbor"]) {
    const built = await buildRelease(
      space.write("release.json", { corim: { "corim-id": "id" }, comids: [entry] }),
    );
    t.strictSame([hex(built.bytes), built.signed], [hex(cbor(corimNotation())), false]);
  }
});

t.test("a key file gives its public part alone", async (t) => {
  const { privateKey, publicKey } = newKeyPair("ec", { namedCurve: "P-384" });
  const pem = publicKey.export({ type: "spki", format: "pem" });
  const files = {
    "a.jwk": privateKey.export({ format: "jwk" }),
    "a.pem": pem,
    "a.der": privateKey.export({ type: "sec1", format: "der" }),
  };
  const space = workspace(t, files);
  for (const file of Object.keys(files)) {
    const release = {
      corim: { "corim-id": "id" },
      comids: [comidTemplate({ value: { cryptokeys: [{ file }] } })],
    };
    const { bytes } = await buildRelease(space.write("release.json", release));
    t.equal(
      hex(bytes),
      hex(cbor(corimNotation("", comidNotation(`{1: {13: [554(${JSON.stringify(pem)})]}}`)))),
      file,
    );
  }
});

t.test("variables are text or numbers as their place needs, and never structure", async (t) => {
  const value = { svn: variable("SVN"), name: `${variable("NAME")} $${variable("NAME")}` };
  const space = workspace(t, {
    "fw.json": comidTemplate({ value }),
    "r.json": {
      variables: { SVN: 7, ID: "unset" },
      corim: { "corim-id": variable("ID") },
      comids: "fw.json",
    },
  });
  const name = '", "x": {y';
  const { bytes, findings } = await buildRelease(space.path("r.json"), {
    set: { ID: "id", NAME: name, NAEM: "" },
  });
  t.equal(
    hex(bytes),
    hex(
      cbor(
        corimNotation("", comidNotation(`{1: {1: 7, 11: ${JSON.stringify(`${name} ${variable("NAME")}`)}}}`)),
      ),
    ),
  );
  t.match(findings, [{ code: "variable", message: /^NAEM is set/ }]);
  t.match(await errorsOf(buildRelease(space.path("r.json"))), [
    { code: "variable", file: /fw.json$/, message: /`set` NAME=/ },
  ]);
});

t.test("the release file signs, and options win over it", async (t) => {
  const [own, other] = [(await generateKey()).bytes, (await generateKey()).bytes];
  const release = (sign) => ({ comids: [comidTemplate()], sign });
  const space = workspace(t, {
    "keys/own.jwk": own,
    "r.json": release({ key: "keys/own.jwk", meta: { signer: { name: "ACME" } } }),
  });
  t.match(await verifyCorim((await buildRelease(space.path("r.json"))).bytes, { key: own }), {
    signerName: "ACME",
  });
  t.strictSame(
    await codesOf(
      verifyCorim((await buildRelease(space.path("r.json"), { key: other })).bytes, { key: other }),
    ),
    [],
  );
  t.strictSame(await codesOf(buildRelease(space.write("r.json", release({ key: "keys/own.jwk" })))), [
    "missing-key",
  ]);
  t.strictSame(
    await codesOf(buildRelease(space.write("r.json", release({ cert: "signer.crt" })))),
    ["missing-key"],
    "it is never left unsigned by a slip",
  );
  t.strictSame(
    await codesOf(
      buildRelease(space.write("r.json", release({ key: "gone.jwk", meta: { signer: { name: "ACME" } } }))),
    ),
    ["file-missing"],
  );
});

t.test("the flag's target wins over the release file's, and that over the environment's", async (t) => {
  const release = { corim: { profile: "a:b" }, comids: [comidTemplate()] };
  const { corimkit } = workspace(t, {
    "plain.json": release,
    "named.json": { ...release, target: "cocli-1.0" },
  });
  const built = async (line) =>
    (await displayCorim(corimkit(`build -o - ${line}`, { env: { CORIMKIT_TARGET: "veraison-2608" } }).bytes))
      .generation;
  t.strictSame(
    [await built("plain.json"), await built("named.json"), await built("named.json --target ietf")],
    ["veraison-2608", "cocli-1.0", "ietf"],
  );
});

t.test("a tag does not list the output of the run before", async (t) => {
  const coswid = {
    ...coswidTemplate,
    payload: { from: "." },
  };
  const { corimkit, read } = workspace(t, { "corimkit.yaml": { coswids: [coswid] } });
  const outputs = [1, 2].map(() => corimkit("build -o out.cbor").status === 0 && read("out.cbor"));
  t.ok(outputs[0]);
  t.strictSame(outputs[1], outputs[0]);
});

t.test("no output replaces what it is built from", async (t) => {
  const { corimkit, read } = workspace(t);
  for (const [kind, artifact] of [
    ["firmware", "artifacts/application.bin"],
    ["software", "artifacts/bin/gizmo"],
  ]) {
    corimkit(`init ${kind} --kind ${kind}`);
    for (const file of [artifact, "corimkit.yaml", "package.yaml"].map((name) => `${kind}/${name}`)) {
      const before = read(file);
      t.match(corimkit(`build ${kind} -o ${file}`), { status: 1, stderr: /output-conflict/ }, file);
      t.strictSame(read(file), before);
    }
  }
});

t.test("create warns of a variable that it does not replace", async (t) => {
  const { corimkit } = workspace(t, { "t.json": comidTemplate({ value: { name: variable("VERSION") } }) });
  t.match(corimkit("comid create -t t.json"), { status: 0, stderr: /^t.json:16:24: warning\[variable\]/ });
});

t.test("all the faults of a release are reported in one run, and nothing is written", async (t) => {
  const yaml = `comids:\n  - tags/fw.json\n  - gone.yaml\n  - triples: {reference-value: []}\ncorim: {corim-di: x}\n`;
  const { corimkit, path } = workspace(t, { "corimkit.yaml": yaml, "tags/fw.json": measured });
  const { status, stderr } = corimkit("build -o out.cbor");
  t.match(stderr.trim().split("\n"), [
    /^corimkit.yaml:5:9: error\[unknown-key\]: .*"corim-id"/,
    /^tags\/fw.json:\d+:\d+: error\[file-missing\]: .*digests\[0\]: app.bin: /,
    /^corimkit.yaml:3:5: error\[file-missing\]: comids\[1\]: gone.yaml/,
    /^corimkit.yaml:4:15: error\[unknown-key\]: comids\[2\].triples.reference-value: .*"reference-values"/,
  ]);
  t.strictSame([status, existsSync(path("out.cbor"))], [1, false]);
});

t.test("a release file of a later format, or a fingerprint that does not apply, is refused", async (t) => {
  const space = workspace(t, { app: abc });
  t.strictSame(
    await codesOf(buildRelease(space.write("r.json", { version: 2, comids: [comidTemplate()] }))),
    ["format-version"],
  );
  const loaded = comidTemplate({ value: { digests: [{ file: "app", "fpt-type": "loaded" }] } });
  t.strictSame(await codesOf(buildRelease(space.write("r.json", { version: 1, comids: [loaded] }))), [
    "fingerprint-type",
  ]);
});
