import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import t from "tap";
import { fingerprint } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, edited, linkProgram, opensbi, uBoot } from "./firmware.js";
import { measured, refusal } from "./measured.js";
import { hexEnd, hexRecord, uf2Of } from "./records.js";

const flat = { as: "flat" };
const inMemory = (content) => ({ file: "image", bytes: Buffer.from(content) });
const outcome = async (file, options = flat) => {
  const { digest, codes } = await measured(file, options);
  return [digest, codes];
};

t.test(
  "OpenSBI has one flat image in every container",
  needs(`${opensbi}.elf`, "objcopy", "srec_cat"),
  async (t) => {
    const space = workspace(t);
    const image = readFileSync(`${opensbi}.bin`);
    const bySrecCat = (name, ...format) => [
      "srec_cat",
      `${opensbi}.bin`,
      "-binary",
      "-offset",
      "0x1234",
      "-o",
      name,
      ...format,
    ];
    const makers = {
      "objcopy.hex": (name) => ["objcopy", "-I", "elf64-little", "-O", "ihex", `${opensbi}.elf`, name],
      "objcopy.srec": (name) => ["objcopy", "-I", "elf64-little", "-O", "srec", `${opensbi}.elf`, name],
      "low.hex": (name) => [
        "objcopy",
        "-I",
        "binary",
        "-O",
        "ihex",
        "--change-addresses",
        "0xf0000",
        `${opensbi}.bin`,
        name,
      ],
      "segments.hex": (name) =>
        bySrecCat(name, "-intel", "-address-length=3", "-execution-start-address=0x1234"),
      "long.hex": (name) => bySrecCat(name, "-intel", "-obs=255"),
      "counted.srec": (name) => bySrecCat(name, "-motorola"),
      "bytewise.srec": (name) => bySrecCat(name, "-motorola", "-obs=1", "-address-length=4"),
    };
    for (const [name, maker] of Object.entries(makers)) space.prepare(maker(name));
    space.write("image.uf2", uf2Of(image, 0x80000000));
    for (const file of [`${opensbi}.elf`, ...[...Object.keys(makers), "image.uf2"].map(space.path)]) {
      t.strictSame(await outcome(file), [digestOf(image), ""], file);
    }
    const types = ["low.hex", "segments.hex", "objcopy.hex"].flatMap((name) =>
      String(space.read(name)).match(/(?<=^:.{6})../gm),
    );
    t.strictSame(
      [...new Set(types)].sort(),
      ["00", "01", "02", "03", "04", "05"],
      "all six record types occur",
    );

    const utf16 = (text) => Buffer.from(text, "utf16le");
    for (const name of ["objcopy.hex", "objcopy.srec"]) {
      const text = String(space.read(name)).replaceAll("\r", "");
      const saved = {
        LF: text,
        CR: text.replaceAll("\n", "\r"),
        "no last line end": text.trimEnd(),
        "BOM and CRLF": `\ufeff${text.replaceAll("\n", "\r\n")}`,
        "lower case": text.toLowerCase(),
        "blanks and Ctrl-Z": `\n\n  ${text.replaceAll("\n", " \t\n\n ")}\x1a`,
        "UTF-16LE": utf16(`\ufeff${text}`),
        "UTF-16BE": utf16(`\ufeff${text}`).swap16(),
        "UTF-16LE without a BOM": utf16(text),
        "UTF-16BE without a BOM": utf16(text).swap16(),
      };
      for (const [how, content] of Object.entries(saved)) {
        t.strictSame(await outcome(inMemory(content)), [digestOf(image), ""], `${name}: ${how}`);
      }
    }
    t.strictSame(
      space.corimkit("fingerprint --as flat -", { input: space.read("objcopy.hex") }).stdout,
      `${digestOf(image)}  -\n`,
    );
    t.strictSame(
      await outcome(space.path("objcopy.hex"), {}),
      [digestOf(space.read("objcopy.hex")), ""],
      "no choice is every byte",
    );
  },
);

t.test("gap-fill and pad-to give what objcopy writes", needs(uBoot, "objcopy", "as", "ld"), async (t) => {
  const space = workspace(t);
  const programs = [
    [linkProgram(space, "p.elf", "0x8001000"), "elf64-little", 0x8000000],
    [`${uBoot}/qemu_arm64/uboot.elf`, "elf64-little", 0],
    [`${uBoot}/qemu-ppce500/uboot.elf`, "elf32-big", 0xf00000],
  ];
  for (const [elf, target, base] of programs) {
    const objcopy = (...flags) => space.prepare(["objcopy", "-I", target, ...flags]);
    objcopy("-O", "binary", "--gap-fill", "0xff", elf, "filled.bin");
    objcopy("-O", "binary", "--gap-fill", "0xff", "--pad-to", String(base + 0x200000), elf, "padded.bin");
    // Only this one ends in an empty section, which --gap-fill reaches up to and no record can stand for.
    for (const format of ["ihex", "srec"])
      objcopy("-O", format, ...(elf.includes("arm64") ? ["--gap-fill", "0xff"] : []), elf, format);
    for (const file of [elf, space.path("ihex"), space.path("srec")]) {
      t.strictSame(
        await outcome(file, { ...flat, gapFill: 0xff }),
        [digestOf(space.read("filled.bin")), ""],
        file,
      );
      t.strictSame(await outcome(file, { ...flat, gapFill: 0xff, padTo: 0x200000 }), [
        digestOf(space.read("padded.bin")),
        "",
      ]);
    }
  }
  t.match(
    await refusal(linkProgram(space, "far.elf", "0x400000000"), flat),
    /8 GiB of gaps, the widest from 0x08000004 to 0x400000000/,
  );
});

t.test(
  "records may come in any order, and ambiguous addresses go as in objcopy",
  needs("objcopy"),
  async (t) => {
    const space = workspace(t);
    const data = (offset) => hexRecord(0, offset, [1, 2, 3, offset & 0xff]);
    const cases = [
      [[data(0x20), data(0x10), data(0x14), hexRecord(0, 0x9000), data(0x0c)], ""],
      [[hexRecord(4, 0, [0, 1]), data(0xfffe), hexRecord(4, 0, [0, 0]), data(0)], ""],
      [[hexRecord(2, 0, [0x10, 0]), data(0), data(0xfffe)], "deviation"],
      [[data(0), hexRecord(2, 0, [0x10, 0]), hexRecord(4, 0, [0, 2]), data(0)], "deviation"],
    ];
    for (const [records, codes] of cases) {
      const file = space.write("a.hex", records.join("") + hexEnd);
      space.prepare(["objcopy", "-I", "ihex", "-O", "binary", "a.hex", "a.bin"]);
      t.strictSame(await outcome(file), [digestOf(space.read("a.bin")), codes]);
    }
  },
);

t.test("an image larger than what is kept in memory is decoded again", needs("objcopy"), async (t) => {
  const image = Buffer.alloc(65 << 20, randomBytes(4099));
  const space = workspace(t, { image });
  space.prepare(["objcopy", "-I", "binary", "-O", "srec", "--srec-len", "240", "image", "image.srec"]);
  t.strictSame(await outcome(space.path("image.srec")), [digestOf(image), ""]);
});

t.test("a damaged text container gets its line, and no digest", async (t) => {
  const [first, second] = [hexRecord(0, 0, [1, 2, 3, 4]), hexRecord(0, 4, [5, 6, 7, 8])];
  const [s1, s9] = ["S107000001020304EE\n", "S9030000FC\n"];
  const cases = [
    [
      first + second.replace("0506", "0507") + hexEnd,
      /^invalid-format@2: the record's checksum is DE, and its bytes give DD/,
    ],
    [`${first}\r\n\r\n${second.replace("05", "0G")}${hexEnd}`, /^invalid-format@4: .*no hex digit/],
    [
      first + second.replace("05", "") + hexEnd,
      /^invalid-format@2: the record has 8 bytes, and its count calls for 9/,
    ],
    [first + second.slice(0, -2), /^invalid-format@2: .*odd number/],
    [`${first}${second}\n\n`, /^invalid-format@2: the end record .* is missing/],
    [first + hexEnd + second + hexEnd, /^invalid-format@3: a record follows the end record of line 2/],
    [
      first + second + hexRecord(0, 6, [7]) + hexEnd,
      /^invalid-format@3: .* overlaps the records from line 1 on at the address 0x00000006/,
    ],
    [`${first}oops\n${hexEnd}`, /^invalid-format@2: this is no record/],
    [first + hexRecord(6, 0) + hexEnd, /^invalid-format@2: there is no record type 6/],
    [first + hexRecord(4, 0, [1]) + hexEnd, /^invalid-format@2: .* has 2 bytes of data, not 1/],
    [
      hexRecord(4, 0, [0xff, 0xff]) + hexRecord(0, 0xffff, [1, 2]) + hexEnd,
      /^invalid-format@2: .*past the last address/,
    ],
    [hexEnd, /^empty@: /],
    [s1.replace("EE", "EF") + s9, /^invalid-format@1: the record's checksum is EF, and its bytes give EE/],
    [s1, /^invalid-format@1: the end record .* is missing/],
    [s1 + s1 + s9, /^invalid-format@2: .*overlaps/],
    [`${s1}S5030002FA\n${s9}`, /^invalid-format@2: this record counts 2 data records, and there are 1/],
    [`${s1}S4030000FC\n${s9}`, /^invalid-format@2: the record's type/],
    ["plain text", /^wrong-kind@: it cannot be measured as flat/],
  ];
  for (const [text, expected] of cases) t.match(await refusal(inMemory(text), flat), expected);
});

t.test("UF2 must be whole, and of one family", async (t) => {
  const image = Buffer.alloc(1024, "image");
  const whole = uf2Of(image, 0x1000);
  const joined = (...parts) => inMemory(Buffer.concat(parts));
  const comment = uf2Of(Buffer.from("note"), 0, { flags: 1 });
  const withGap = Buffer.concat([image, Buffer.alloc(0x400), image]);
  t.strictSame(await outcome(joined(uf2Of(image, 0x1800), comment, whole)), [digestOf(withGap), ""]);
  const cases = [
    [
      joined(whole, uf2Of(image, 0x2000, { family: 0xe48bff59 })),
      /^invalid-format@2048: .*two families, 0xe48bff56 .* 0xe48bff59/,
    ],
    [joined(whole.subarray(0, 1536)), /^invalid-format@1536: block 3 of 4 is missing/],
    [joined(whole, uf2Of(image, 0x2000).subarray(512)), /block 0 of 4 is missing/],
    [joined(whole.subarray(0, 1700)), /^invalid-format@1536: the block would end/],
    [joined(whole, whole), /^invalid-format@2048: .*overlaps the block at byte 0/],
    [joined(edited(whole, (copy) => copy.fill(0, 1020, 1024))), /^invalid-format@512: .*magic/],
    [joined(edited(whole, (copy) => copy.writeUInt32LE(477, 16))), /^invalid-format@16: /],
    [joined(uf2Of(image, 0, { flags: 0x1000 })), /^unsupported@0: /],
  ];
  for (const [file, expected] of cases) t.match(await refusal(file, flat), expected);
});

t.test("offset and length come after as, and pad-to last", async (t) => {
  const space = workspace(t, {
    "a.bin": "0123456789",
    "a.hex": hexRecord(0, 0x100, [...Buffer.from("0123456789")]) + hexEnd,
  });
  for (const [name, as] of [
    ["a.bin", "file"],
    ["a.hex", "flat"],
  ]) {
    const { stdout } = space.corimkit(
      `fingerprint ${name} --as ${as} --offset 0x2 --length 3 --pad-to 5 --gap-fill 0x2e`,
    );
    t.equal(stdout, `${digestOf("234..")}  ${name}\n`);
    t.match(
      await refusal(space.path(name), { as, offset: 8, length: 3 }),
      /ends at byte 11 \(0xb\), past the end .* 10 \(0xa\)/,
    );
  }
  const file = space.path("a.bin");
  t.hasStrict(await measured(file, { offset: 7 }), { digest: digestOf("789"), offset: 7, size: 10 });
  t.match(await refusal(file, { offset: 10 }), /^invalid-value@: the range starts at byte 10/);
  t.match(await refusal(file, { padTo: 9 }), /^invalid-value@: pad-to is 9/);
  t.match(await refusal(file, { padTo: 2 ** 40 }), /^limit-size@: /);
  const wrong = [
    { as: "flta" },
    { offset: -1 },
    { length: 1.5 },
    { offset: "1k" },
    { as: "flat", gapFill: 256 },
    { gapFill: 0 },
  ];
  for (const options of [...wrong, { as: "flat", version: 2 }, { member: "a", members: true }]) {
    await t.rejects(fingerprint([file], options), { code: "usage" }, JSON.stringify(options));
  }
  t.equal(space.corimkit("fingerprint --serve --as flat").status, 2);
});

t.test("content may be given in memory", async (t) => {
  const bytes = new TextEncoder().encode("abc");
  for (const input of [bytes, bytes.buffer, { file: "a", bytes }, [{ file: "a", bytes }]]) {
    const { fingerprints, findings } = await fingerprint(input);
    t.strictSame([fingerprints.map(({ digest }) => digest), findings], [[digestOf("abc")], []]);
  }
});
