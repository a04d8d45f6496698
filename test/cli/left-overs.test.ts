import { once } from "node:events";
import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { machine } from "../support/machine.js";
import { needs, root } from "../support/needs.js";
import { cbor, comidTemplate, corimNotation } from "../support/samples.js";

t.test("extract names the tags of an earlier extraction, and keeps them", async (t) => {
  const earlier = ["000000-coswid.cbor", "000001-comid.cbor"];
  const others = ["000000-comid.cbor", "000001-comid.json", "notes.cbor"];
  const files = Object.fromEntries([...earlier, ...others].map((name) => [`out/${name}`, "old"]));
  const space = workspace(t, { "corim.cbor": cbor(corimNotation()), ...files });
  const { status, stdout } = space.corimkit("corim extract -f corim.cbor -o out --strict --json");
  t.equal(status, 0);
  t.strictSame(
    JSON.parse(stdout).findings.map(({ code, severity, file }) => [code, severity, file]),
    earlier.map((name) => ["left-over", "notice", `out/${name}`]),
  );
  t.strictSame(readdirSync(space.path("out")).sort(), [...earlier, ...others].sort());
});

t.test("a signal leaves neither the lock of a scan nor its temporary file", async (t) => {
  const preload = join(root, "test/support/signal-during-write.cjs");
  const scan = "inventory scan --root root --state state".split(" ");
  // The first write is the lock's, and the second the state's.
  for (const [WRITE, left] of [
    [1, []],
    [2, ["state.json"]],
  ]) {
    const space = machine(t);
    const { status } = space.run([process.execPath, "-r", preload, bundle, ...scan], {
      env: { SIGNAL: "SIGTERM", WRITE },
    });
    t.strictSame([status, readdirSync(space.path("state"))], [null, left]);
  }
});

t.test(
  "after a batch's first output, Ctrl-C does not wait for the next template",
  needs("mkfifo"),
  async (t) => {
    const huge = comidTemplate({ value: { digests: [{ file: "huge.bin" }] } });
    const space = workspace(t, { "a.json": comidTemplate(), "huge.json": huge, "huge.bin": "" });
    // Sparse, and many minutes of hashing. The pipe never ends.
    truncateSync(space.path("huge.bin"), 2 ** 40);
    space.prepare(["mkfifo", "pipe.json"]);
    for (const next of ["huge.json", "pipe.json"]) {
      const child = space.startCorimkit(`comid create -t a.json -t ${next}`);
      t.teardown(() => child.kill("SIGKILL"));
      await once(child.stdout, "data");
      await sleep(300);
      child.kill("SIGINT");
      t.strictSame(await once(child, "close"), [null, "SIGINT"], next);
    }
  },
);
