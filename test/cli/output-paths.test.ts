import { lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import t from "tap";
import { bytePath, exactPathText } from "../../src/node/byte-path.js";
import { writeFiles } from "../../src/node/output.js";
import { bundle, workspace } from "../support/command.js";
import { machine } from "../support/machine.js";
import { needs } from "../support/needs.js";
import { cbor, comidNotation, comidTemplate, corimNotation, meta } from "../support/samples.js";
import { swidText } from "../support/swid.js";

const linux = needs("bash", "/proc/self/fd");
const comid = cbor(comidNotation());
const inputs = {
  "a.json": comidTemplate(),
  "a.cbor": comid,
  "corim.cbor": cbor(corimNotation()),
  "meta.json": meta.bytes,
};

/** Runs lines of bash, in which `ck` is the command, until one fails. */
const shell = (space, script) =>
  space.run(["bash", "-c", `set -eo pipefail; ck() { "${process.execPath}" "${bundle}" "$@"; }; ${script}`]);

t.test("every name of standard output means -", linux, async (t) => {
  const space = workspace(t, inputs);
  symlinkSync("/proc/self/fd/1", space.path("link"));
  symlinkSync("link", space.path("link.json"));
  const logged = Buffer.concat([Buffer.from("before"), comid, Buffer.from("after")]);
  for (const name of ["/dev/stdout", "/dev/fd/1", "/proc/thread-self/fd/1", "link", "/dev/fd/3 3>&1"]) {
    shell(space, `{ printf before; ck convert a.cbor -o ${name}; printf after; } > log`);
    t.strictSame(space.read("log"), logged, name);
  }
  shell(space, "ck init; ck key generate --alg EdDSA -o k.jwk; ck inventory scan --root . --state s");
  for (const line of [
    "build -o",
    "build -k k.jwk --prepare",
    "corim sign -f corim.cbor -k k.jwk -m meta.json -o",
    "comid create -t a.json -o",
    "export corim.cbor -o",
    "key public -k k.jwk -o",
    "inventory events --state s -o",
  ]) {
    const [named, dash] = ["link", "-"].map((name) => shell(space, `ck ${line} ${name} | cat`));
    t.strictSame([named.status, named.bytes], [0, dash.bytes], line);
  }
  t.strictSame(
    space.corimkit("convert a.cbor -o link.json").stdout,
    space.corimkit("convert a.cbor --to json").stdout,
  );
  for (const line of [
    "build -o link --json",
    "key generate -o link.json",
    "key generate -o /dev/fd/2",
    "build -k k.jwk --detached -o link.json",
  ]) {
    t.equal(space.corimkit(line).status, 2, line);
  }
});

t.test("other descriptors are written where they stand, and never replaced", linux, async (t) => {
  const space = workspace(t, inputs);
  for (const [name, number] of [
    ["/dev/stderr", 2],
    ["/dev/fd/7", 7],
    ["/proc/$$/fd/7", 7],
  ]) {
    shell(
      space,
      `printf before > log; exec ${number}>> log; ck convert a.cbor -o ${name}; printf after >&${number}`,
    );
    t.strictSame(
      space.read("log"),
      Buffer.concat([Buffer.from("before"), comid, Buffer.from("after")]),
      name,
    );
  }
  t.strictSame(shell(space, "exec 3>&1; ck convert a.cbor -o >(cat >&3) > /dev/null").bytes, comid);
  for (const name of ["/dev/fd/0 < meta.json", "/dev/fd/3", "/dev/fd/5", "/dev/fd/99"]) {
    t.match(
      shell(space, `ck convert a.cbor -o ${name}`),
      { status: 1, stderr: /file-unwritable.*descriptor/ },
      name,
    );
  }
  t.strictSame(space.read("meta.json"), meta.bytes);
});

t.test("a folder does not list the file that standard output is redirected to", linux, async (t) => {
  const space = workspace(t);
  shell(space, "ck init --kind software; ck build -o o.cbor; ck build -o /dev/fd/1 > artifacts/o.cbor");
  t.strictSame(space.read("artifacts/o.cbor"), space.read("o.cbor"));
});

t.test("a dangling link is written through", async (t) => {
  const { path, read } = workspace(t, { "deep/er/other": "" });
  const links = {
    first: "second",
    second: "new/file",
    folder: "made",
    key: "key.real",
    near: "deep/er",
    "deep/er/up": "../up",
    loop: "loop",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, path(name));
  writeFiles(["first", "folder/file", "near/up"].map((name) => ({ file: path(name), bytes: comid })));
  writeFiles([{ file: path("key"), bytes: comid }], { secret: true });
  t.strictSame(["new/file", "made/file", "deep/up", "key.real"].map(read), [comid, comid, comid, comid]);
  t.throws(() => writeFiles([{ file: path("loop"), bytes: comid }]), /form a loop/);
  t.ok(Object.keys(links).every((name) => lstatSync(path(name)).isSymbolicLink()));
});

t.test("a name that is not UTF-8 keeps its bytes as text", async (t) => {
  // As Python's os.fsdecode gives them.
  const names = {
    "caf\xe9": "caf\udce9",
    "\xc3\xa9\xc3": "é\udcc3",
    "\xf0\x90\x82\x80\xff": "\u{10080}\udcff",
    "\xed\xb3\xa9": "\udced\udcb3\udca9",
  };
  t.strictSame(Object.keys(names).map(exactPathText), Object.values(names));
  t.strictSame(Object.values(names).map(bytePath), Object.keys(names));
});

const LATIN = "$'caf\\xe9'";
const latinPath = (space, rest = "") => Buffer.from(`${bytePath(space.dir)}/caf\xe9${rest}`, "latin1");
const foldersLike = (space) => readdirSync(space.dir, "latin1").filter((name) => name.startsWith("caf"));

t.test("inside such a folder, an output is replaced and an input is protected", linux, async (t) => {
  const space = workspace(t);
  const build = "ck build -o artifacts/o.cbor --set VERSION";
  for (const folder of [LATIN, "plain"]) {
    t.equal(
      shell(space, `mkdir ${folder}; cd ${folder}; ck init --kind software; ${build}=1; ${build}=2`).status,
      0,
    );
  }
  t.strictSame(readFileSync(latinPath(space, "/artifacts/o.cbor")), space.read("plain/artifacts/o.cbor"));
  t.strictSame(foldersLike(space), ["caf\xe9"]);
  t.match(shell(space, `cd ${LATIN}; ck build -o "$PWD/package.yaml"`), {
    status: 1,
    stderr: /output-conflict/,
  });
});

t.test("such a folder can be named in arguments", linux, async (t) => {
  const space = machine(t, { "t.swidtag": swidText(), "a.json": comidTemplate() });
  const { status, stderr } = shell(
    space,
    `D=${LATIN}; ck init $D; ck key generate -o $D/k.jwk; mv root $D/root; mv t.swidtag $D/$D.swidtag
     ck build $D -k $D/k.jwk -o $D/new/o.cbor; ck corim extract -f $D/new/o.cbor -o $D/tags
     mkdir $D/in; mv a.json $D/in/$D.json; ck comid create -T $D/in -o $D/out; ck comid validate -f $D/out/$D.cbor
     ck swid sign -f $D/$D.swidtag -k $D/k.jwk --format detached; ck swid verify -f $D/$D.swidtag --signature $D/$D.swidtag.sig -k $D/k.jwk
     ck check $D/new/o.cbor --root $D/artifacts; ck fingerprint $D/artifacts | sha256sum --check
     ck inventory scan --root $D/root --state $D/state; ck inventory events --root $D/root --state $D/state
     echo 'target: veraison-2511' > $D/config; CORIMKIT_CONFIG=$D/config ck build $D -o $D/o.cbor | grep veraison-2511`,
  );
  t.equal(status, 0, stderr);
  t.strictSame(foldersLike(space), ["caf\xe9"]);
});

t.test("no twin is made of a folder whose name has lost its bytes", linux, async (t) => {
  const space = workspace(t);
  mkdirSync(latinPath(space));
  t.throws(() => writeFiles([{ file: space.path("caf\ufffd/new/o"), bytes: comid }]), { code: "file-name" });
  t.strictSame(foldersLike(space), ["caf\xe9"]);
});
