import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { createComid, generateKey, submitCorim } from "../../dist/index.js";
import { bundle, workspace } from "../support/command.js";
import { needs, root } from "../support/needs.js";
import {
  cbor,
  codesOf,
  comidNotation,
  comidTemplate,
  corimNotation,
  meta,
  text,
} from "../support/samples.js";

const corimkit = [process.execPath, bundle];
const large = cbor(comidNotation(`{1: {8: "${"x".repeat(200_000)}"}}`));
const inputs = {
  "a.json": comidTemplate(),
  "b.json": comidTemplate(),
  "c.json": comidTemplate(),
  "corim.cbor": cbor(corimNotation()),
  "large.cbor": large,
  "meta.json": meta.bytes,
  "key.jwk": (await generateKey()).bytes,
  "out/a.cbor": "old",
  "out/000000-comid.cbor": "old",
};

/** One command for each way of writing: a batch, one file, several at once, new folders, and a key. */
const writers = [
  "comid create -t a.json -o out",
  "corim sign -f corim.cbor -k key.jwk -m meta.json -o out/a.cbor",
  "corim extract -f corim.cbor -o out",
  "init out/new/project",
  "key generate -o out/key.jwk",
];

/** Every name under out/, with the content of the files. */
const contents = (space) =>
  Object.fromEntries(
    readdirSync(space.path("out"), { recursive: true }).map((name) => [
      name,
      statSync(space.path(`out/${name}`)).isFile() ? space.read(`out/${name}`).toString("latin1") : "folder",
    ]),
  );

function failsCleanly(t, space, wrapper, cause) {
  const before = contents(space);
  for (const line of writers) {
    const { status, stderr } = space.run([...wrapper, ...corimkit, ...line.split(" ")]);
    const message = `^out/\\S+: error\\[file-unwritable\\]: cannot write: ${cause}.*\n(Error: 1/1 .* failed\n)?$`;
    t.match({ status, stderr }, { status: 1, stderr: new RegExp(message) }, line);
    t.strictSame(contents(space), before);
  }
}

const withoutRoom = ["sh", "-c", 'ulimit -f 0; exec "$@"', "sh"];

t.test("a write that is cut short leaves the old file, and nothing else", async (t) => {
  failsCleanly(t, workspace(t, inputs), withoutRoom, "the file is larger than");
});

const isRoot = process.getuid() === 0;
t.test("so does a read-only folder", isRoot ? needs("setpriv") : {}, async (t) => {
  const space = workspace(t, inputs);
  // Modes bind root only once it has given up this capability.
  const bound = isRoot ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] : [];
  chmodSync(space.path("out"), 0o555);
  failsCleanly(t, space, bound, "permission denied");
  chmodSync(space.path("out"), 0o755);
});

const mayMount = spawnSync("unshare", ["-m", "mount", "-t", "tmpfs", "tmpfs", root]).status === 0;
t.test("so does a disk that fills up half way", { skip: !mayMount && "may not mount a tmpfs" }, async (t) => {
  const script = `mount -t tmpfs -o size=64k tmpfs out && printf old >out/a.cbor
    "$@" convert large.cbor --to json -o out/a.cbor; echo $?; ls -A out; cat out/a.cbor`;
  t.match(workspace(t, inputs).run(["unshare", "-m", "sh", "-c", script, "sh", ...corimkit]), {
    stdout: /^1\na.cbor\nold$/,
    stderr: /^out\/a.cbor: error\[file-unwritable\]: cannot write: the disk is full; make room\n$/,
  });
});

t.test("if a device refuses one of several files, none is replaced", needs("/dev/full"), async (t) => {
  const tag = `506(<<${comidNotation()}>>)`;
  const space = workspace(t, { ...inputs, "two.cbor": cbor(`501({0: "id", 1: [${tag}, ${tag}]})`) });
  symlinkSync("/dev/full", space.path("out/000001-comid.cbor"));
  const before = contents(space);
  t.match(space.corimkit("corim extract -f two.cbor -o out"), { status: 1, stderr: /disk is full/ });
  t.strictSame(contents(space), before);
});

t.test("each kind of output copes with a full or a closed stream", needs("/dev/full", "bash"), async (t) => {
  const space = workspace(t, inputs);
  const shell = (line) => space.run(["bash", "-o", "pipefail", "-c", `"$@" ${line}`, "bash", ...corimkit]);
  for (const line of ["comid display -f large.cbor --json", "convert large.cbor --to yaml -o -"]) {
    t.match(shell(`${line} | head -c 1`), { status: 0, stdout: /^.$/, stderr: /^$/ }, line);
    t.match(shell(`${line} >/dev/full`), { status: 1, stderr: /^-: error.*the disk is full.*\n$/ }, line);
  }
  t.match(shell("fingerprint --serve < <(yes {}) | head -n 1"), { status: 0, stdout: /^{"error".*\n$/ });
  t.match(shell("comid validate -f gone 2>/dev/full"), { status: 1 });
});

/** Runs the command, and has it get a signal in the middle of its first write. */
function interrupted(space, signal, line) {
  const preload = join(root, "test/support/signal-during-write.cjs");
  const argv = ["-i", `SIGNAL=${signal}`, process.execPath, "-r", preload, bundle, ...line.split(" ")];
  const { signal: endedBy, stderr } = spawnSync("env", argv, { cwd: space.dir, encoding: "utf8" });
  return { endedBy, stderr };
}

t.test("a kill during a write leaves the old file, and the next run works", async (t) => {
  for (const line of writers) {
    const space = workspace(t, inputs);
    const before = contents(space);
    t.strictSame(interrupted(space, "SIGKILL", line), { endedBy: "SIGKILL", stderr: "" }, line);
    const files = Object.entries(contents(space)).filter(
      ([name, is]) => is !== "folder" && !/\.tmp$/.test(name),
    );
    t.strictSame(Object.fromEntries(files), before);
    t.equal(space.corimkit(line).status, 0);
  }
});

t.test("Ctrl-C and its kind let the open file be finished, and stop the batch", async (t) => {
  const { bytes } = await createComid(text(comidTemplate()));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    const space = workspace(t, inputs);
    t.strictSame(interrupted(space, signal, "comid create -t a.json -t b.json -t c.json -o out"), {
      endedBy: signal,
      stderr: "",
    });
    t.strictSame(contents(space), {
      "a.cbor": Buffer.from(bytes).toString("latin1"),
      "000000-comid.cbor": "old",
    });
  }
});

t.test("and leave no temporary file of any command", async (t) => {
  const space = workspace(t, inputs);
  for (const line of writers.slice(1)) {
    t.strictSame(interrupted(space, "SIGINT", line), { endedBy: "SIGINT", stderr: "" }, line);
    t.notMatch(Object.keys(contents(space)).join(), ".tmp");
  }
});

t.test("nor the copy of a stream that is being measured", async (t) => {
  const space = workspace(t, { "tmp/other": "" });
  const argv = [...corimkit, "fingerprint", "--fpt-version", "2", "-"];
  const child = space.start(argv, { env: { TMPDIR: space.path("tmp") }, stdin: "pipe" });
  // More than a pipe holds, so that the copy is under way once this is written.
  await new Promise((written) => child.stdin.write(Buffer.alloc(1 << 22), written));
  child.kill("SIGINT");
  t.strictSame(await once(child, "close"), [null, "SIGINT"]);
  t.strictSame(readdirSync(space.path("tmp")), ["other"]);
});

t.test("a sandbox that cannot store says so to its client, keeps nothing, and goes on", async (t) => {
  const space = workspace(t, inputs);
  const sandbox = space.start([...withoutRoom, ...corimkit, "sandbox", "--store", "store", "--port", "0"]);
  t.teardown(() => sandbox.kill());
  const [url] = /http:\S+/.exec(await once(sandbox.stdout, "data"));
  const submit = () => codesOf(submitCorim(inputs["corim.cbor"], { apiServer: url }));
  t.strictSame([await submit(), await submit()], [["server-reply"], ["server-reply"]]);
  t.strictSame(readdirSync(space.path("store")), []);
  sandbox.kill("SIGINT");
  t.strictSame(await once(sandbox, "close"), [0, null]);
});
