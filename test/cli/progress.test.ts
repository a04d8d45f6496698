import { join } from "node:path";
import t from "tap";
import { ProgressLine } from "../../src/cli/progress.js";
import { counted, listenToProgress } from "../../src/core/progress.js";
import { bundle, workspace } from "../support/command.js";
import { needs, root } from "../support/needs.js";

const ERASE = "\r\u001b[K";
const MiB = 2 ** 20;

function fakeScreen(columns = 80) {
  const screen = { seconds: 0, frames: [] };
  const line = new ProgressLine({
    now: () => screen.seconds,
    columns: () => columns,
    write: (text) => screen.frames.push(text.slice(1, -3)),
  });
  return { screen, line };
}

t.test("quick work shows nothing, and long work a frame now and then", async (t) => {
  const { screen, line } = fakeScreen();
  line.step("Reading", "a.yaml");
  line.pulse();
  line.erase();
  t.strictSame(screen.frames, []);
  line.step("Reading", "b.yaml");
  screen.seconds = 3;
  line.pulse();
  line.pulse();
  line.step("Comparing");
  line.erase();
  screen.seconds = 9;
  line.pulse();
  t.strictSame(screen.frames, ["[3 s]  Reading b.yaml", "[...]  Comparing", ""]);
});

t.test("the bar takes in nested counts and the bytes of the current file", async (t) => {
  const { screen, line } = fakeScreen();
  listenToProgress(line);
  t.teardown(() => listenToProgress(undefined));
  for (const name of counted(["a", "b", "c"], "inputs")) {
    line.step("Hashing", name);
    if (name !== "b") continue;
    screen.seconds = 1;
    line.bytes(50 * MiB, 100 * MiB);
    break;
  }
  line.step("Writing");
  t.strictSame(screen.frames, ["[########--------]  50%  1/3 inputs  50 MiB  Hashing b", "[...]  Writing"]);
});

t.test("a count of one does not hide the bytes", async (t) => {
  const { screen, line } = fakeScreen();
  line.step("Hashing", "a");
  line.bytes(25 * MiB, 100 * MiB);
  line.count("files", 0, 1);
  screen.seconds = 1;
  line.pulse();
  t.strictSame(screen.frames, ["[####------------]  25%  25 MiB  Hashing a"]);
});

t.test("a name is escaped, and the line never wraps", async (t) => {
  const { screen, line } = fakeScreen(40);
  line.step("Starting");
  for (const name of ["a\u001b[2J\n\u202eb", "固".repeat(40)]) {
    screen.seconds++;
    line.step("Reading", name);
  }
  t.strictSame(screen.frames, [
    "[...]  Reading a\\u001b[2J\\u000a\\u202eb",
    `[...]  Reading ${"固".repeat(12)}`,
  ]);
});

t.test(
  "the commands show progress on a terminal, and erase it before any output",
  needs("script"),
  async (t) => {
    const space = workspace(t, {
      "root/big.img": Buffer.alloc(8 * MiB),
      "root/small": "abc",
      "corimkit.yaml": {
        coswids: [
          {
            "software-name": "Gizmo",
            "software-version": "1",
            entity: { "entity-name": "Example", role: "tagCreator" },
            payload: { from: "root" },
          },
        ],
      },
    });
    const node = [process.execPath, "--require", join(root, "test/support/fast-clock.cjs"), bundle];
    const onTerminal = (line, env) =>
      space.run(["script", "-qec", `'${node.join("' '")}' ${line}`, "/dev/null"], { env }).stdout;
    for (const [line, expected] of [
      ["build -o gizmo.cbor", /0\/2 files {2}4 MiB {2}Hashing/],
      ["check gizmo.cbor --root root", /25% {2}0\/2 files {2}4 MiB {2}Hashing root\/big.img/],
      ["measure verity root/big.img --salt -", /50% {2}4 MiB {2}Hashing root\/big.img/],
      ["diff gizmo.cbor gizmo.cbor", /Comparing the manifests/],
    ]) {
      const shown = onTerminal(line);
      t.match(shown, expected, line);
      const frames = shown.slice(0, shown.lastIndexOf(ERASE) + ERASE.length);
      t.notMatch(frames, "\n", "nothing is printed while the line is there");
      const piped = space.run([...node, ...line.split(" ")]);
      t.strictSame([shown.slice(frames.length).replaceAll("\r\n", "\n"), piped.stderr], [piped.stdout, ""]);
    }
    t.notMatch(onTerminal("fingerprint root", { NO_COLOR: "1" }), "\u001b");
  },
);
