import { appendFileSync, cpSync, rmSync, truncateSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import t from "tap";
import { fingerprint } from "../../dist/index.js";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";

t.test("a large tree is shared among threads, and a small one is not", needs("sha256sum"), async (t) => {
  const space = workspace(t, { "package.json": { type: "module" } });
  for (let index = 0; index < 3200; index++)
    space.write(`d/${index % 40}/é${index}`, `${index}`.repeat(4000));
  const expected = space.run(["sh", "-c", "find d -type f | sort | xargs sha256sum"]).stdout;
  const threads = Math.min(availableParallelism(), 2);
  t.match(space.corimkit("fingerprint d --stats"), { stdout: expected, stderr: `threads:  ${threads}` });

  // Files that have been left alone for a while are read by a shorter way.
  await setTimeout(2500);
  const { fingerprints, statistics } = await fingerprint([space.path("d")]);
  t.strictSame(
    fingerprints.map(({ digest }) => digest),
    expected.match(/^\w+/gm),
  );
  t.equal(statistics.threads, threads);
  t.equal((await fingerprint([space.path("d/1")])).statistics.threads, 1);

  cpSync(dirname(bundle), space.path("copy"), { recursive: true });
  rmSync(space.path("copy/fingerprint-worker.js"));
  t.equal(
    space.run([process.execPath, "copy/corimkit.js", "fingerprint", "d"]).stdout,
    expected,
    "without the worker's file",
  );
});

t.test(
  "a file above 4 GiB keeps its size and digest, under a progress bar",
  needs("openssl", "script"),
  async (t) => {
    const space = workspace(t, { large: "" });
    truncateSync(space.path("large"), 2 ** 32);
    appendFileSync(space.path("large"), "end");
    const [terminal, openssl] = await Promise.all([
      space.runAsync([
        "script",
        "-qec",
        `"${process.execPath}" "${bundle}" fingerprint --json large >out`,
        "/dev/null",
      ]),
      space.runAsync(["openssl", "dgst", "-sha256", "-r", "large"]),
    ]);
    t.hasStrict(JSON.parse(space.read("out")).fingerprints, [
      { size: 2 ** 32 + 3, digest: openssl.stdout.slice(0, 64) },
    ]);
    t.match(terminal.stdout, /\r\[#+-+\] +\d+% {2}\d+ MiB {2}Hashing large/);
    t.ok(terminal.stdout.endsWith("\r\u001b[K"), "the bar is wiped");
  },
);

t.test("a file that changes while it is read is an error, and hides no other", async (t) => {
  const space = workspace(t, { growing: "", still: "" });
  const paths = [space.path("growing"), space.path("still")];
  for (const [version, size] of [
    [1, 2 ** 30 + 1],
    ["latest", 9],
  ]) {
    truncateSync(paths[0], 2 ** 30);
    const { fingerprints, findings } = await fingerprint(paths, {
      version,
      onProgress: () => truncateSync(paths[0], size),
    });
    t.strictSame(
      findings.map(({ code, file }) => [code, file]),
      [["file-changed", paths[0]]],
    );
    t.strictSame(
      fingerprints.map(({ file }) => file),
      [paths[1]],
    );
  }
});
