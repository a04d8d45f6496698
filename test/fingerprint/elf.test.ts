import { readdirSync, readFileSync } from "node:fs";
import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, edited, flipped, linkProgram, opensbi, uBoot } from "./firmware.js";
import { measured } from "./measured.js";

const loaded = { type: "loaded" };

function flatDigest(space, file) {
  const [, , , , elfClass, order] = readFileSync(file);
  const format = `elf${elfClass * 32}-${order === 1 ? "little" : "big"}`;
  space.prepare(["objcopy", "-I", format, "-O", "binary", file, "flat.bin"]);
  return digestOf(space.read("flat.bin"));
}

t.test("loaded is the image that OpenSBI ships", needs(`${opensbi}.elf`), async (t) => {
  for (const version of [1, 2]) {
    const digest = digestOf(readFileSync(`${opensbi}.bin`));
    t.hasStrict(await measured(`${opensbi}.elf`, { version, type: 1 }), {
      kind: "elf",
      version,
      type: "loaded",
      digest,
    });
  }
});

t.test("loaded is objcopy's image of U-Boot, for each board", needs(uBoot, "objcopy"), async (t) => {
  const space = workspace(t);
  const formats = new Set();
  for (const board of readdirSync(uBoot)) {
    const file = `${uBoot}/${board}/uboot.elf`;
    formats.add(readFileSync(file).toString("hex", 4, 6));
    t.equal((await measured(file, loaded)).digest, flatDigest(space, file), board);
  }
  t.strictSame([...formats].sort(), ["0101", "0102", "0201"], "32 bits in both byte orders, and 64");
});

t.test("loaded goes by load addresses", needs("as", "ld", "objcopy"), async (t) => {
  const space = workspace(t, { blob: "sixty-four bits, big end first" });
  const files = {
    "stored after the code": linkProgram(space, "after", "0x8001003"),
    "stored before the code": linkProgram(space, "before", "0x7ffff00"),
    "stored over the code": linkProgram(space, "over", "0x8000002", "--no-check-sections"),
    "not linked": space.path("p.o"),
    "64 bits, big-endian": space.path("big"),
  };
  space.prepare([
    "objcopy",
    "-I",
    "binary",
    "-O",
    "elf64-big",
    "--change-addresses",
    "0xffffffff80000001",
    "blob",
    "big",
  ]);
  for (const [name, file] of Object.entries(files)) {
    t.equal((await measured(file, loaded)).digest, flatDigest(space, file), name);
  }
  const bare = edited(space.read("after"), (bytes) => bytes.fill(0, 40, 48).fill(0, 58, 64));
  t.equal(
    (await measured(space.write("bare", bare), loaded)).digest,
    flatDigest(space, space.path("after")),
    "without section headers, by its segments",
  );
});

t.test(
  "the gaps of a sparse ELF take no memory",
  needs("as", "ld", "objcopy", "sha256sum", "/usr/bin/time"),
  async (t) => {
    const space = workspace(t);
    linkProgram(space, "sparse", "0x18000000");
    space.prepare(["objcopy", "-O", "binary", "sparse", "flat"]);
    const command = [process.execPath, bundle, "fingerprint", "--fpt-type", "loaded", "sparse"];
    const { stdout, stderr } = space.run(["/usr/bin/time", "-f", "%M", ...command]);
    t.equal(stdout.slice(0, 64), space.run(["sha256sum", "flat"]).stdout.slice(0, 64));
    t.ok(Number(stderr) < 150_000, `${stderr.trim()} kB`);
    const vast = await measured(linkProgram(space, "vast", "0x7000000000000000"), loaded);
    t.match(vast, { codes: "fingerprint-type", message: /GiB of gaps/ });
  },
);

t.test("version 2 outlasts strip, and no change to the code", needs("g++", "strip", "readelf"), async (t) => {
  const space = workspace(t, {
    "m.cc": 'int main() { return "a mark"[0]; }\nconst char *kept = "the code";',
  });
  space.prepare(["g++", "-g", "-Wl,--build-id", "-o", "full", "m.cc"]);
  space.prepare(["strip", "-o", "stripped", "full"]);
  const digest = async (bytes) => (await measured(space.write("x", bytes), { version: 2 })).digest;
  const full = space.read("full");
  t.not(digestOf(space.read("stripped")), digestOf(full));
  t.equal(await digest(space.read("stripped")), await digest(full));

  const { stdout } = space.run(["readelf", "-lnW", "full"]);
  const segments = [...stdout.matchAll(/LOAD +(\S+) \S+ \S+ (\S+)/g)].map(([, at, size]) => [
    +at,
    +at + +size,
  ]);
  const zeroed = edited(full, (bytes) => bytes.fill(0, 40, 48).fill(0, 58, 64));
  t.equal(await digest(full), digestOf(Buffer.concat(segments.map((range) => zeroed.subarray(...range)))));
  for (const [, end] of segments) t.not(await digest(flipped(full, end - 1)), await digest(full));

  const [, buildId] = /Build ID: (\w+)/.exec(stdout);
  t.match(space.corimkit("fingerprint --original stripped"), { status: 0, stdout: `${buildId}  stripped\n` });
});

t.test(
  "version 2 outlasts a strip that packs the segments anew",
  needs("g++", "strip", "ld.gold"),
  async (t) => {
    const space = workspace(t, {
      "m.cc": "int g __attribute__((aligned(65536))) = 3;\nint main() { return g; }",
    });
    space.prepare(["g++", "-fuse-ld=gold", "-o", "full", "m.cc"]);
    space.prepare(["strip", "-o", "stripped", "full"]);
    const [full, stripped] = await Promise.all(
      ["full", "stripped"].map((name) => measured(space.path(name), { version: 2 })),
    );
    t.match(full.digest, /^\w{64}$/);
    t.equal(stripped.digest, full.digest);
  },
);

t.test("an object file has no segments, so version 1 is its latest", needs("as", "ld"), async (t) => {
  const space = workspace(t);
  linkProgram(space, "p", "0x8001000");
  t.match(await measured(space.path("p.o"), { version: 2 }), { codes: "fingerprint-version" });
  t.hasStrict(await measured(space.path("p.o"), { version: -1, original: true }), {
    version: 1,
    digest: digestOf(space.read("p.o")),
    original: "n/a",
  });
});
