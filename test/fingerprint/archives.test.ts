import { linkSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import t from "tap";
import { archiveFiles } from "../../src/fingerprint/containers.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, edited, flipped, opensbi } from "./firmware.js";
import { measured, memberDigests, refusal } from "./measured.js";

const members = { members: true };
const replaced = (bytes, from, to) => Buffer.from(bytes.toString("latin1").replaceAll(from, to), "latin1");
const digestsOf = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [name, digestOf(content)]));
const inFolder = (t, files) =>
  workspace(t, Object.fromEntries(Object.entries(files).map(([name, content]) => [`in/${name}`, content])));

t.test("an archive has the files that were packed", needs(`${opensbi}.elf`, "tar", "zip"), async (t) => {
  const files = {
    "boot/fw.elf": readFileSync(`${opensbi}.elf`),
    "boot/fw.bin": readFileSync(`${opensbi}.bin`),
    [`${"long/".repeat(25)}größe #1.txt`]: "long",
    empty: "",
  };
  const space = inFolder(t, files);
  linkSync(space.path("in/boot/fw.bin"), space.path("in/hard"));
  symlinkSync("boot/fw.bin", space.path("in/soft"));
  const packers = {
    "ustar.tar": "tar --format=ustar -cf $0 .",
    "gnu.tar": "tar --format=gnu -V label -cf $0 *",
    "pax.tar": "tar --format=pax --pax-option=comment=global -cf $0 .",
    "a.tar.gz": "tar -czf $0 .",
    "joined.tgz":
      "tar -cf ../x . && (head -c 3000 ../x | gzip; tail -c +3001 ../x | gzip; head -c 99 /dev/zero) > $0",
    "a.zip": "zip -qry $0 .",
    "stored.zip": "echo comment | zip -qry0z $0 .",
    "zip64.zip": "zip -qry -fz $0 .",
    "streamed.zip": "zip -qry - . | cat > $0",
  };
  const expected = digestsOf({ ...files, hard: files["boot/fw.bin"] });
  for (const [name, script] of Object.entries(packers)) {
    const archive = space.path(name);
    space.prepare(["sh", "-c", `cd in && ${script}`, archive]);
    t.strictSame(await memberDigests(archive), expected, name);
    t.hasStrict(await measured(archive, { member: "./boot/fw.elf", as: "flat" }), {
      digest: expected.hard,
      codes: "",
    });
    const listed = archiveFiles(archive, ["sha-384"], (path) => /^(?:hard|soft)$/.test(path));
    t.strictSame(listed.files, [
      {
        name: "hard",
        size: files["boot/fw.bin"].length,
        algorithms: ["sha-384"],
        digests: [digestOf(files["boot/fw.bin"], "sha384")],
      },
    ]);
    t.strictSame(
      listed.findings.map(({ code, path }) => [code, path]),
      [["left-out", "soft"]],
    );
    const cut = space.write("cut", space.read(name).subarray(0, 50_000));
    t.match(await refusal(cut, members), /^invalid-format@\d+: .*(?:ends|no end record)/);
  }
  t.match(archiveFiles(`${opensbi}.elf`).findings[0].message, /this is an ELF file; name a tar/);
});

t.test(
  "tar's sparse files, later copies, odd names and large members",
  needs("tar", `${opensbi}.elf`),
  async (t) => {
    const space = workspace(t, {
      holes: "",
      a: "old",
      "MZ.bin": "x",
      "big.elf": readFileSync(`${opensbi}.elf`),
    });
    space.prepare([
      "sh",
      "-c",
      "for n in 1 3 5 7 9 11; do echo $n | dd of=holes bs=64k seek=$n conv=notrunc; done",
    ]);
    truncateSync(space.path("holes"), 1 << 20);
    for (const format of [
      "--format=gnu",
      ...["0.0", "0.1", "1.0"].map((version) => `--format=pax --sparse-version=${version}`),
    ]) {
      space.prepare(["tar", "-S", ...format.split(" "), "-cf", "s.tar", "holes", "a"]);
      t.ok(space.read("s.tar").length < 500_000);
      t.strictSame(
        await memberDigests(space.path("s.tar")),
        digestsOf({ holes: space.read("holes"), a: "old" }),
        format,
      );
    }
    space.prepare(["sh", "-c", "tar --format=v7 -cf r.tar MZ.bin a && echo new > a && tar -rf r.tar a"]);
    t.strictSame(await memberDigests(space.path("r.tar")), digestsOf({ "MZ.bin": "x", a: "new\n" }));

    writeFileSync(Buffer.from(space.path("caf\xe9"), "latin1"), "x");
    space.prepare(["sh", "-c", "tar -cf n.tar caf*"]);
    t.equal(
      space.corimkit("fingerprint --members n.tar").bytes.toString("latin1"),
      `${digestOf("x")}  n.tar#caf\xe9\n`,
    );

    truncateSync(space.path("big.elf"), 33 << 20);
    space.prepare(["tar", "-czf", "big.tgz", "big.elf"]);
    const { digest } = await measured(space.path("big.tgz"), { member: "big.elf", as: "flat" });
    t.equal(digest, digestOf(readFileSync(`${opensbi}.bin`)));
  },
);

t.test("a member that leaves its folder refuses the archive", needs("tar", "zip"), async (t) => {
  const space = workspace(t, { good: "good", "up/x": "x" });
  symlinkSync("up", space.path("link"));
  for (const name of ["../x", "/x", "a/../../x", "C:/x"]) {
    space.prepare(["tar", "-P", `--transform=s,up/x,${name},`, "-cf", "a.tar", "good", "up/x"]);
    t.match(
      await refusal(space.path("a.tar"), { member: "good" }),
      /^outside-root@1024: .* leaves the archive's folder/,
      name,
    );
  }
  space.prepare(["tar", "-cf", "a.tar", "link", "link/x"]);
  t.match(await refusal(space.path("a.tar"), members), /^outside-root@512: .*below the symbolic link "link"/);
  space.prepare(["zip", "-q", "a.zip", "good", "up/x"]);
  for (const name of ["../x", "..\\x", "/p/x"]) {
    t.match(
      await refusal(space.write("b.zip", replaced(space.read("a.zip"), "up/x", name)), members),
      /^outside-root@\d+: /,
    );
  }
  t.match(
    await refusal(space.write("b.zip", replaced(space.read("a.zip"), "up/x", "good")), members),
    /^duplicate-key@\d+: /,
  );
  // As Windows PowerShell writes it.
  const windows = edited(replaced(space.read("a.zip"), "up/x", "up\\x"), (copy) =>
    copy.writeUInt8(0, copy.lastIndexOf("PK\x01\x02") + 5),
  );
  t.strictSame(await memberDigests(space.write("b.zip", windows)), digestsOf({ good: "good", "up/x": "x" }));
});

t.test("a damaged archive gets the place, and no digest", needs("tar", "zip"), async (t) => {
  const space = workspace(t, { a: "content ".repeat(40), b: "b" });
  space.prepare([
    "sh",
    "-c",
    "tar -cf a.tar a b; zip -q0 stored.zip a; zip -q a.zip a; zip -qP secret secret.zip a; zip -qZ bzip2 bz.zip a",
  ]);
  const [tar, stored, zip] = ["a.tar", "stored.zip", "a.zip"].map(space.read);
  const gzip = gzipSync(tar);
  const central = zip.indexOf("PK\x01\x02");
  const cases = [
    [flipped(tar, 1024), /^invalid-format@1024: the checksum of a tar header/],
    [tar.subarray(0, 1024), /^invalid-format@0: .*without its end blocks/],
    [Buffer.concat([tar, tar]), /^invalid-format@10240: an entry follows the end/],
    [flipped(gzip, gzip.length - 6), /^invalid-format@\d+: the compressed data is damaged/],
    [gzip.subarray(0, -1), /^invalid-format@\d+: the compressed data ends early/],
    [gzipSync("no tar"), /^wrong-kind@/],
    [flipped(stored, stored.indexOf("content")), /^invalid-format@\d+: .*its CRC-32 says/],
    [flipped(zip, 30), /^invalid-format@0: the local header .* disagrees/],
    [edited(zip, (copy) => copy.writeUInt32LE(319, central + 24)), /does not have the 319 bytes/],
    [edited(zip, (copy) => copy.writeUInt32LE(321, central + 24)), /does not have the 321 bytes/],
    [space.read("secret.zip"), /^unsupported@\d+: .*is encrypted/],
    [space.read("bz.zip"), /^unsupported@\d+: .*method 12/],
  ];
  for (const [bytes, expected] of cases)
    t.match(await refusal({ file: "x", bytes }, { member: "a" }), expected);
});
