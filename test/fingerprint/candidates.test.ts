import { readFileSync } from "node:fs";
import t from "tap";
import { inspect } from "../../dist/index.js";
import { fileCandidates, measureFileAs } from "../../src/fingerprint/containers.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, flipped, mcubootImage, opensbi, systemdBoot } from "./firmware.js";
import { makeFit } from "./packages.js";
import { hexEnd, hexRecord, uf2Of } from "./records.js";

const gappy = hexRecord(0, 0x100, [1, 2]) + hexRecord(0, 0x104, [3]) + hexEnd;

t.test("the candidates are every way of a file and of its members", needs("tar"), async (t) => {
  const image = mcubootImage();
  const space = workspace(t, {
    "a.hex": gappy,
    "app.uf2": uf2Of(image.bytes, 0),
    "bad.hex": gappy.slice(0, -12),
    text: "text",
  });
  space.prepare(["tar", "-czf", "a.tgz", "a.hex", "app.uf2", "bad.hex"]);
  const { candidates, findings, container } = fileCandidates(space.path("a.tgz"));
  t.equal(container.name, "tar");
  t.strictSame(
    candidates.map(({ choices, digest }) => [choices, digest]),
    [
      [{ as: "file" }, digestOf(space.read("a.tgz"))],
      [{ member: "a.hex", as: "file" }, digestOf(gappy)],
      [{ member: "a.hex", as: "flat" }, digestOf(Buffer.of(1, 2, 0, 0, 3))],
      [{ member: "a.hex", as: "flat", gapFill: 0xff }, digestOf(Buffer.of(1, 2, 0xff, 0xff, 3))],
      [{ member: "app.uf2", as: "file" }, digestOf(space.read("app.uf2"))],
      [{ member: "app.uf2", as: "flat" }, digestOf(image.bytes)],
      [{ member: "app.uf2", as: "mcuboot" }, image.hash],
      [{ member: "bad.hex", as: "file" }, digestOf(space.read("bad.hex"))],
    ],
  );
  t.strictSame(
    findings.map(({ severity }) => severity),
    ["warning"],
  );
  t.match(findings[0].message, /^line 2 of the member "bad.hex": the end record/);
  for (const { choices, digest } of candidates)
    t.strictSame(measureFileAs(space.path("a.tgz"), choices).digests, [digest]);
  const plain = fileCandidates(space.path("text"), { algorithms: ["sha-384", "sha-512"] });
  t.strictSame(
    [plain.container, ...plain.candidates.map(({ digest }) => digest)],
    [undefined, digestOf("text", "sha384"), digestOf("text", "sha512")],
  );
  t.equal(measureFileAs(space.path("absent"), {}).findings[0].code, "file-missing");
});

t.test(
  "inspect names each container, with its parts and digests",
  needs(`${opensbi}.elf`, systemdBoot, "mkimage", "dtc", "fiptool", "zip"),
  async (t) => {
    const far = hexRecord(0, 0, [1]) + hexRecord(4, 0, [0xf0, 0]) + hexRecord(0, 0, [2]) + hexEnd;
    const space = workspace(t, {
      "intel-hex": gappy,
      "s-record": "S107000001020304EE\nS9030000FC\n",
      uf2: uf2Of(Buffer.from("x"), 0),
      mcuboot: mcubootImage().bytes,
      far,
      "<a": "a",
    });
    makeFit(space, "fit", { sbi: `${opensbi}.bin` }, ["sha256"]);
    space.prepare([
      "sh",
      "-c",
      `cp ${opensbi}.elf elf; cp ${systemdBoot} pe; fiptool create --tb-fw uf2 fip; tar -cf tar '<a'; zip -q - uf2 > zip`,
    ]);
    for (const kind of ["elf", "pe", "mcuboot", "intel-hex", "s-record", "uf2", "fit", "fip", "tar", "zip"]) {
      const found = await inspect(space.path(kind), { strict: true });
      t.strictSame(
        [found.kind, found.parts.length > 0, found.candidates.length > 1, found.findings],
        [kind, true, true, []],
      );
    }
    t.strictSame((await inspect(space.path("intel-hex"))).parts, [
      { name: "region 1", size: 2, address: "0x00000100" },
      { name: "region 2", size: 1, address: "0x00000104" },
    ]);
    const sbi = readFileSync(`${opensbi}.bin`);
    const { stdout } = space.corimkit("inspect fit intel-hex");
    t.match(
      stdout,
      new RegExp(
        `a FIT image\nParts:\n  sbi +${sbi.length} bytes  at offset 0x${space.read("fit").indexOf(sbi).toString(16)}, address 0x80200000\n`,
      ),
    );
    t.match(stdout, `sha-256 ${digestOf(sbi)}  member: sbi\n`);
    t.match(stdout, `sha-256 ${digestOf(Buffer.of(1, 2, 0xff, 0xff, 3))}  as: flat, gap-fill: 0xff\n`);
    t.match((await inspect(space.path("far"))).findings[0].message, /3840 MiB of gaps/);
    await t.rejects(inspect(flipped(space.read("fit"), 5000)), { code: "invalid-format" });
    await t.rejects(inspect(Buffer.from(gappy.slice(0, -12))), { code: "invalid-format" });
  },
);
