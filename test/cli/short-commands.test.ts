import t from "tap";
import { createCoswid, generateKey, publicKey, signCoswid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import {
  cbor,
  comidNotation,
  comidTemplate,
  corimNotation,
  coswidTemplate,
  hex,
  meta,
  text,
} from "../support/samples.js";

const files = {
  key: (await generateKey()).bytes,
  other: (await generateKey()).bytes,
  meta: meta.bytes,
  corim: cbor(corimNotation()),
  comid: cbor(comidNotation()),
  coswid: (await createCoswid(text(coswidTemplate, "coswid.json"))).bytes,
  swid: `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" name="a" tagId="a" version="1"><Entity name="e" regid="https://example.com" role="tagCreator"/></SoftwareIdentity>`,
};

t.test("sign, verify and validate choose by the file's kind, also from a pipe", async (t) => {
  const { corimkit, read } = workspace(t, files);
  for (const kind of ["corim", "coswid", "swid"]) {
    t.equal(corimkit(`sign ${kind} -k key${kind === "corim" ? " -m meta" : ""}`).status, 0, kind);
    const input = read(`signed-${kind}`);
    t.match(corimkit("verify - -k key", { input }), { status: 0, stdout: '"-" verified' }, kind);
    t.match(corimkit(`verify signed-${kind} -k other`), { status: 1, stderr: /signature-invalid/ }, kind);
  }
  const { stdout } = corimkit("validate signed-corim swid gone comid - meta --json", { input: files.coswid });
  t.strictSame(
    JSON.parse(stdout).results.map(({ ok }) => ok),
    [true, true, false, true, true, false],
  );
  t.match(corimkit("verify signed-corim -k key --signature x"), {
    status: 2,
    stderr: /does not apply to a CoRIM/,
  });
  t.match(corimkit("verify comid -k key"), { status: 1, stderr: /this is a CoMID/ });
});

t.test("extract chooses by the file's kind, and a file of another kind is told what is taken", async (t) => {
  const signed = (await signCoswid(files.coswid, { key: files.key })).bytes;
  const { corimkit, read } = workspace(t, { ...files, signed });
  t.equal(corimkit("extract signed -o out").status, 0);
  t.strictSame(read("out/000000-coswid.cbor"), Buffer.from(files.coswid));
  t.match(corimkit("sign comid -k key"), {
    status: 1,
    stderr:
      /^comid: error\[wrong-kind\]: this is a CoMID; an unsigned CoRIM, CoSWID or SWID tag is [^\n]*\n$/,
  });
});

t.test("validate takes a CoTS store, and a folder", async (t) => {
  const { bytes } = await publicKey(files.key, { format: "der" });
  const store = (data) => cbor(`{2: [{1: {0: {1: "v"}}}], 6: {0: [[2, ${data}]]}}`);
  const { corimkit } = workspace(t, { "in/a.cots": store(`h'${hex(bytes)}'`), "in/b.cots": store("1") });
  const { results, findings } = JSON.parse(corimkit("validate in --json").stdout);
  t.strictSame(
    results.map(({ ok }) => ok),
    [true, false],
  );
  t.match(findings, [{ code: "wrong-type", file: "in/b.cots" }]);
});

t.test("the main file is taken bare or with -f", async (t) => {
  const { corimkit } = workspace(t, { ...files, "t.json": comidTemplate() });
  for (const name of ["inspect", "corim display"]) {
    t.match(corimkit(`${name} -f corim`), { status: 0, stdout: corimkit(`${name} corim`).stdout }, name);
  }
  t.match(corimkit("key public key"), { status: 0, stdout: '"kty": "EC"' });
  for (const line of ["comid create t.json", "comid create -f t.json"]) {
    t.match(corimkit(line), { status: 0, stdout: 'created "t.cbor"' }, line);
  }
  for (const line of ["extract corim comid", "extract -f corim comid", "export -f corim comid"]) {
    t.equal(corimkit(line).status, 2, line);
  }
  const { status, stderr } = corimkit(
    "submit corim -s http://127.0.0.1:1 --dry-run --username --password hunter2",
  );
  t.equal(status, 2);
  t.notMatch(stderr, "hunter2");
  t.match(corimkit("sign corim pkcs11:object=a?pin-value=1234"), {
    status: 2,
    stderr: /^error\[usage\]: there is one argument too many/,
  });
});

t.test("a wrong command is answered with the right one", async (t) => {
  const { corimkit } = workspace(t);
  const cases = {
    verfy: "verify",
    "create comid": "comid create",
    "corim diff": "diff",
    snp: "measure snp",
    dispaly: "inspect",
    "key gen": "generate",
    "inspect -diag": "--diag",
  };
  for (const [line, right] of Object.entries(cases)) {
    t.match(corimkit(line), { status: 2, stderr: `did you mean "${right}"?` }, line);
  }
});

t.test("help groups the commands, and lists the flags that a command uses", async (t) => {
  const { corimkit } = workspace(t);
  t.match(corimkit("--help").stdout, /^Make a release:\n {2}init .*^Other:\n {2}completion [^\n]*\n\n/ms);
  t.match(corimkit("build --help").stdout, /--output FILE .*--target TARGET/s);
  t.notMatch(corimkit("verify --help").stdout, /--target|--allow-loss|\[string\]|TEXT|NUMBER/);
  t.notMatch(corimkit("viewer --help").stdout, /--strict|--max-size/);
  t.match(corimkit("fingerprint --help").stdout, /--as WAY.*fingerprint server:\n +--fpt-version/s);
});
