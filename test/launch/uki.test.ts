import { hash } from "node:crypto";
import t from "tap";
import { measureLaunch } from "../../src/launch/measure.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { debianStub, digestOf, noise, refusal, uki } from "./images.js";

const systemdMeasure = "/usr/lib/systemd/systemd-measure";

t.test(
  "Debian's stub gives what systemd-measure does",
  needs(systemdMeasure, debianStub, "objcopy"),
  async (t) => {
    const names = ["pcrpkey", "dtb", "splash", "initrd", "cmdline", "osrel", "linux"];
    const added = [...names, "pcrsig", "uname"];
    const space = workspace(
      t,
      Object.fromEntries(added.map((name, index) => [name, noise(7 + 50_001 * index)])),
    );
    const adding = added.map(
      (name, index) =>
        `--add-section=.${name}=${name} --change-section-vma=.${name}=${0x100000 * (index + 1)}`,
    );
    space.prepare(["objcopy", ...adding.join(" ").split(" "), debianStub, "uki.efi"]);
    for (const [alg, phase] of [
      ["sha256", undefined],
      ["sha256", "enter-initrd"],
      ["sha384", "enter-initrd:leave-initrd:sysinit:ready"],
      ["sha512", ":enter-initrd::ours:"],
    ]) {
      const flags = [...names.map((name) => `--${name}=${name}`), `--bank=${alg}`, `--phase=${phase ?? ":"}`];
      const { stdout } = space.prepare([systemdMeasure, "calculate", ...flags]);
      t.equal(await digestOf("uki", { file: space.path("uki.efi"), alg, phase }), /=(\w+)/.exec(stdout)[1]);
    }
  },
);

/** PCR 11 as the UKI specification has it: the name with its NUL, then the content. */
function pcr(sections) {
  const extend = (register, data) =>
    hash("sha256", Buffer.concat([register, hash("sha256", data, "buffer")]), "buffer");
  return sections
    .flatMap(([name, content]) => [`${name}\0`, content])
    .reduce(extend, Buffer.alloc(32))
    .toString("hex");
}
const named = (names) => names.split(" ").map((name) => [name, `content of ${name}`]);

t.test("the stub's version decides which sections count", async (t) => {
  const all = named(
    ".hwids .pcrpkey .pcrsig .sbat .uname .dtb .splash .ucode .initrd .cmdline .osrel .linux .other",
  );
  for (const [version, expected] of [
    ["252.39-1~deb12u2", ".linux .osrel .cmdline .initrd .splash .dtb .pcrpkey"],
    ["v253.5", ".linux .osrel .cmdline .initrd .splash .dtb .pcrpkey"],
    ["254.26", ".linux .osrel .cmdline .initrd .splash .dtb .uname .sbat .pcrpkey"],
    ["255.4-1ubuntu8", ".linux .osrel .cmdline .initrd .splash .dtb .uname .sbat .pcrpkey"],
    ["256", ".linux .osrel .cmdline .initrd .ucode .splash .dtb .uname .sbat .pcrpkey"],
    ["257.13", ".linux .osrel .cmdline .initrd .ucode .splash .dtb .uname .sbat .pcrpkey .hwids"],
    ["262.1-1", ".linux .osrel .cmdline .initrd .ucode .splash .dtb .uname .sbat .pcrpkey .hwids"],
  ]) {
    t.equal(await digestOf("uki", { file: uki(version, all) }), pcr(named(expected)), version);
  }
});

t.test("Red Hat's 252 measures what was backported to it", async (t) => {
  const sections = named(".linux .uname .sbat");
  const patched = [...sections, [".data", ".uname\0.sbat\0"]];
  t.equal(await digestOf("uki", { file: uki("252-46.el9_5", patched) }), pcr(sections));
  t.equal(await digestOf("uki", { file: uki("252-8.el9", sections) }), pcr(named(".linux")));
  t.match(await refusal("uki", { file: uki("252-1.other", patched) }), { message: /patched to know .uname/ });
});

t.test("a section is measured as it is in memory", async (t) => {
  const file = uki("257", [
    [".linux", "kernel", { size: 0x300 }],
    [".osrel", "ID=a", { size: 2 }],
    [".cmdline", ""],
  ]);
  t.equal(
    await digestOf("uki", { file }),
    pcr([
      [".linux", "kernel".padEnd(0x300, "\0")],
      [".osrel", "ID"],
    ]),
  );
});

t.test("the first profile overrides the common sections", async (t) => {
  const [linux, first] = [
    [".linux", "kernel"],
    [
      [".cmdline", "quiet"],
      [".profile", "ID=a"],
    ],
  ];
  const file = uki("257", [
    linux,
    [".cmdline", "common"],
    ...first.toReversed(),
    [".profile", "ID=b"],
    [".osrel", "b"],
  ]);
  t.match(await measureLaunch("uki", { file }), {
    measurements: [{ digest: pcr([linux, ...first]) }],
    findings: [{ severity: "notice", message: /2 profiles/ }],
  });
});

t.test("a misspelt phase is pointed out", async (t) => {
  const options = { file: uki("257", named(".linux")), phase: "enter-intrd", strict: true };
  t.match(await refusal("uki", options), { message: /did you mean "enter-initrd"/ });
});

t.test("a stub or a layout that cannot be predicted gives no digest", async (t) => {
  const linux = named(".linux");
  for (const [file, code, message] of [
    [noise(4096), "wrong-kind", /not an EFI program/],
    [uki("257", linux).fill(0, 0x800, 0x810), "wrong-kind", /no .sdmagic/],
    [uki("257", linux).subarray(0, -1), "invalid-format", /would end at/],
    [uki("251.4", linux), "unsupported", /does not measure/],
    [uki("263", linux), "unsupported", /known releases/],
    [uki("258~devel", linux), "unsupported", /known releases/],
    [uki("g1a2b3c", linux), "unsupported", /known releases/],
    [uki("257", named(".cmdline")), "wrong-kind", /no kernel/],
    [uki("257", named(".linux .dtbauto")), "unsupported", /the machine decides/],
    [uki("258", named(".linux .hwids .efifw")), "unsupported", /the machine decides/],
    [uki("256", named(".linux .dtbauto")), "unsupported", /for .dtb/],
    [uki("256", named(".linux .cmdline .profile .cmdline")), "unsupported", /two .cmdline/],
    [uki("257", [...linux, [".other", "a", { address: 0x2004 }]]), "invalid-format", /overlaps ".other"/],
    [uki("257", [[".linux", "a", { size: 0xf0000000 }]]), "invalid-format", /claims/],
  ]) {
    t.match(await refusal("uki", { file }), { code, message });
  }
});
