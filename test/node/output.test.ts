import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync, utimesSync } from "node:fs";
import t from "tap";
import { generateKey } from "../../dist/index.js";
import { writeFiles } from "../../src/node/output.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { opensslIn } from "../support/openssl.js";

const bytes = Buffer.from("new");

t.test("if one file cannot be written, none is", async (t) => {
  const { path, dir, read } = workspace(t, { old: "old", blocker: "" });
  const outputs = ["old", "fresh", "blocker/inside"].map((name) => ({ file: path(name), bytes }));
  t.throws(() => writeFiles(outputs), { code: "file-unwritable" });
  t.strictSame(readdirSync(dir).sort(), ["blocker", "old"]);
  t.equal(read("old").toString(), "old");
});

t.test("missing folders are made, links are kept and modes stay", async (t) => {
  const { path, read } = workspace(t, { real: "old" });
  symlinkSync("real", path("link"));
  chmodSync(path("real"), 0o640);
  writeFiles([
    { file: path("a/b/c"), bytes },
    { file: path("link"), bytes },
  ]);
  t.strictSame([read("a/b/c"), read("real")], [bytes, bytes]);
  t.ok(lstatSync(path("link")).isSymbolicLink());
  t.equal(statSync(path("real")).mode & 0o777, 0o640);
});

t.test("a file that has the bytes already stays, with a new time for make", async (t) => {
  const { path, read } = workspace(t, { same: "new", other: "old", blocker: "" });
  utimesSync(path("same"), 1000, 1000);
  const before = statSync(path("same"));
  const outputs = (...names) => names.map((name) => ({ file: path(name), bytes }));

  t.throws(() => writeFiles(outputs("same", "blocker/inside")), { code: "file-unwritable" });
  t.equal(statSync(path("same")).mtimeMs, before.mtimeMs, "a run that fails does not touch it");
  t.throws(() => writeFiles(outputs("same"), { secret: true }), { code: "private-key" });

  writeFiles(outputs("same", "other"));
  t.strictSame([read("same"), read("other")], [bytes, bytes]);
  t.equal(statSync(path("same")).ino, before.ino);
  t.ok(statSync(path("same")).mtimeMs > before.mtimeMs);
});

t.test("no output replaces a private key", async (t) => {
  const { write, read } = workspace(t);
  for (const format of ["jwk", "pem", "der"]) {
    const key = (await generateKey({ format })).bytes;
    const file = write(format, key);
    t.throws(() => writeFiles([{ file, bytes }]), { code: "private-key" }, format);
    t.strictSame(read(format), key);
  }
});

t.test("nor one that OpenSSL has encrypted, or labelled in a code page", needs("openssl"), async (t) => {
  const space = workspace(t);
  const { openssl, certificate } = opensslIn(space);
  certificate("k");
  const keys = [
    openssl("pkcs8 -topk8 -in k.key -passout pass:p -outform DER").bytes,
    openssl("pkcs12 -export -inkey k.key -in k.crt -passout pass:p").bytes,
    Buffer.from(`friendlyName: Müller\n${space.read("k.key")}`, "latin1"),
  ];
  for (const key of keys) {
    t.throws(() => writeFiles([{ file: space.write("key", key), bytes }]), { code: "private-key" });
  }
});
