import { readFileSync } from "node:fs";
import t from "tap";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, edited, flipped, opensbi, signedShim, systemdBoot, uBoot } from "./firmware.js";
import { measured, memberDigests, refusal } from "./measured.js";
import { makeFit } from "./packages.js";

const [sbi, loader] = [`${opensbi}.bin`, `${uBoot}/qemu-riscv64_smode/u-boot.bin`];

t.test(
  "a FIT image's members are what dumpimage extracts",
  needs(sbi, loader, "mkimage", "dumpimage", "dtc"),
  async (t) => {
    const space = workspace(t, { odd: "seven b" });
    const files = { odd: "odd", "opensbi-1": sbi, "u-boot": loader };
    const algorithms = ["crc16-ccitt", "crc32", "md5", "sha1", "sha256", "sha384", "sha512"];
    for (const flags of [[], ["-E"], ["-E", "-B", "200"], ["-E", "-p", "2000"]]) {
      const fit = makeFit(space, "image.itb", files, algorithms, ...flags);
      const extracted = Object.keys(files).map((name, index) => {
        space.prepare(["dumpimage", "-T", "flat_dt", "-p", String(index), "-o", "part", fit]);
        return [name, digestOf(space.read("part"))];
      });
      t.strictSame(await memberDigests(fit), Object.fromEntries(extracted), flags.join(" "));
      t.hasStrict(await measured(fit, { member: "u-boot" }), {
        digest: digestOf(readFileSync(loader)),
        codes: "",
      });
      const cut = space.write("cut.itb", space.read("image.itb").subarray(0, 300_000));
      t.match(await refusal(cut, { member: "u-boot" }), /^invalid-format@\d+: .* would end at byte/);
    }
    t.match(
      await refusal(space.path("image.itb"), { member: "kernel" }),
      /no member "kernel".* "odd", "opensbi-1", "u-boot"$/,
    );
    for (const algorithm of algorithms) {
      const bytes = readFileSync(makeFit(space, "small.itb", { odd: "odd" }, [algorithm]));
      const damaged = space.write("damaged.itb", flipped(bytes, bytes.indexOf("seven b")));
      for (const options of [{ member: "odd" }, { members: true }, { member: "odd", length: 0 }]) {
        t.match(
          await refusal(damaged, options),
          new RegExp(`^invalid-format@${bytes.indexOf("hash-1") - 4}: .*"hash-1" \\(${algorithm}\\)`),
        );
      }
    }
    space.prepare([
      "dtc",
      "-o",
      "board.dtb",
      space.write("board.dts", "/dts-v1/; / { soc { images { a { }; }; }; };"),
    ]);
    t.match(
      await refusal(space.path("board.dtb"), { members: true }),
      /^wrong-kind/,
      "another device tree is no FIT",
    );
  },
);

t.test("a FIP's members have fiptool's names", needs(sbi, "fiptool"), async (t) => {
  const space = workspace(t);
  const names = space.run(["fiptool", "help", "create"]).stdout.match(/(?<=^ +--)[\w-]+(?= +FILENAME)/gm);
  t.ok(names.length > 30);
  const uuid = "01234567-89AB-CDEF-0123-456789ABCDEF";
  const entries = names.flatMap((name) => [`--${name}`, name === "tb-fw" ? sbi : space.write(name, name)]);
  space.prepare([
    "fiptool",
    "create",
    "--align",
    "64",
    ...entries,
    "--blob",
    `uuid=${uuid},file=${sbi}`,
    "fip.bin",
  ]);
  space.write("out/.keep", "");
  space.prepare(["fiptool", "unpack", "--out", "out", "fip.bin"]);
  const fip = space.path("fip.bin");
  const unpacked = [...names, uuid].map((name) => [name, digestOf(space.read(`out/${name}.bin`))]);
  t.strictSame(await memberDigests(fip), Object.fromEntries(unpacked));
  const digest = digestOf(readFileSync(sbi));
  for (const member of [uuid.toLowerCase(), "5ff9ec0b-4d22-3e4d-a544-c39d81c73f0a"])
    t.equal((await measured(fip, { member })).digest, digest);
  t.equal(space.corimkit("fingerprint fip.bin --member tb-fw").stdout, `${digest}  fip.bin#tb-fw\n`);
  t.match(space.corimkit("fingerprint --members fip.bin").stdout, `\n${digest}  fip.bin#tb-fw\n`);
  t.match(
    await refusal(space.write("cut", space.read("fip.bin").subarray(0, 9000)), { member: "fwu" }),
    /^invalid-format@176: the entry tb-fw/,
  );
  const twice = space.write(
    "twice",
    edited(space.read("fip.bin"), (copy) => copy.copy(copy, 16, 96, 112)),
  );
  t.match(await refusal(twice, { member: "fwu" }), /^duplicate-key/);
});

t.test(
  "a PE's members are the sections that objcopy dumps",
  needs(signedShim, systemdBoot, "objcopy", "pesign"),
  async (t) => {
    const space = workspace(t);
    for (const file of [signedShim, systemdBoot]) {
      const names = space.prepare(["objdump", "-h", file]).stdout.match(/(?<=^ +\d+ )\S+/gm);
      space.prepare([
        "objcopy",
        ...names.flatMap((name) => ["--dump-section", `${name}=s${name}`]),
        file,
        "copy",
      ]);
      t.strictSame(
        await memberDigests(file),
        Object.fromEntries(names.map((name) => [name, digestOf(space.read(`s${name}`))])),
      );
      const [hash] = space.prepare(["pesign", "-h", "-i", file]).stdout.match(/[\da-f]{64}/);
      t.hasStrict(await measured(file, { as: "authenticode" }), { digest: hash, codes: "" });
    }
    t.match(
      await refusal(systemdBoot, { as: "flat" }),
      /since it is a PE file; use file or authenticode, or name a member/,
    );
  },
);

t.test("segments is version 2 of an ELF file", needs(`${opensbi}.elf`), async (t) => {
  const { digest } = await measured(`${opensbi}.elf`, { version: 2 });
  t.hasStrict(await measured(`${opensbi}.elf`, { as: "segments" }), { digest, codes: "" });
});
