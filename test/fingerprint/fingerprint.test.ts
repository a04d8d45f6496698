import { symlinkSync, truncateSync, writeFileSync } from "node:fs";
import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { abc } from "../support/samples.js";

t.test(
  "the list is sha256sum's own, for any name",
  needs("sha256sum", "sha384sum", "sha512sum", "/proc"),
  async (t) => {
    const names = ["a b", "a/z", "back\\slash", "line\nbreak", "é"];
    const space = workspace(
      t,
      Object.fromEntries(names.map((name, index) => [`d/${name}`, "x".repeat(index * 131_072)])),
    );
    writeFileSync(Buffer.concat([Buffer.from(space.path("d/")), Buffer.of(0xff)]), "not UTF-8");
    for (const bits of [256, 384, 512]) {
      const reference = space.run(["sh", "-c", `find d -type f -print0 | sort -z | xargs -0 sha${bits}sum`]);
      t.strictSame(space.corimkit(`fingerprint d --alg sha-${bits}`).bytes, reference.bytes);
    }
    const named = (program) => space.run(["sh", "-c", `${program} d/[!a]*`]).bytes;
    t.strictSame(named(`${process.execPath} ${bundle} fingerprint`), named("sha256sum"), "as arguments too");
    t.equal(space.corimkit("fingerprint d --exclude [!a]*").stdout.match(/\n/g).length, 1);
    const both = space.corimkit("fingerprint d --alg SHA512 --alg sha256").bytes;
    for (const program of ["sha256sum", "sha512sum"]) {
      t.equal(space.run([program, "-c"], { input: both }).stdout.match(/: OK$/gm).length, 6);
    }
  },
);

t.test("links and pipes in a folder are named and left out", needs("mkfifo"), async (t) => {
  const space = workspace(t, { "d/file": "abc", "d/x.map": "" });
  symlinkSync(".", space.path("d/loop"));
  space.prepare(["mkfifo", "d/pipe"]);
  const { status, stdout, stderr } = space.corimkit("fingerprint d --exclude *.map");
  t.strictSame([status, stdout], [0, `${abc}  d/file\n`]);
  t.match(
    stderr,
    /d\/loop: warning\[left-out\]: a symbolic link.*\nd\/pipe: warning\[left-out\]: a special file/,
  );
  t.equal(space.corimkit("fingerprint d --strict").status, 1);
});

t.test("a named pipe is refused, and one from the shell is read", needs("mkfifo", "bash"), async (t) => {
  const space = workspace(t);
  space.prepare(["mkfifo", "pipe"]);
  symlinkSync("loop", space.path("loop"));
  const script = `"${process.execPath}" "${bundle}" fingerprint pipe loop <(printf abc)`;
  t.match(space.run(["bash", "-c", script]), {
    status: 1,
    stdout: `${abc}  /dev/fd/`,
    stderr: /^loop: error.*form a loop.*\npipe: error.*a named pipe/,
  });
});

t.test("a missing file does not hide the others", async (t) => {
  const { status, stdout, stderr } = workspace(t, { z: "abc" }).corimkit("fingerprint z gone -", {
    input: "abc",
  });
  t.strictSame([status, stdout], [1, `${abc}  -\n${abc}  z\n`]);
  t.match(stderr, /^gone: error\[file-missing\]/);
});

t.test(
  "a file far above the size limit is hashed in constant memory",
  needs("/usr/bin/time", "sha256sum", "/proc"),
  async (t) => {
    const space = workspace(t, { large: "" });
    truncateSync(space.path("large"), 400 << 20);
    const { stdout, stderr } = space.run([
      "/usr/bin/time",
      "-f",
      "%M",
      process.execPath,
      bundle,
      "fingerprint",
      "large",
    ]);
    t.equal(stdout, space.run(["sha256sum", "large"]).stdout);
    t.ok(Number(stderr) < 150_000, `${stderr.trim()} kB`);
  },
);
