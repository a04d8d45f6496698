import { readFileSync } from "node:fs";
import t from "tap";
import { measureLaunch } from "../../src/launch/measure.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { debianOvmf, digestOf, noise, ovmf, refusal, SEV_AT, sevSections, snpVectors } from "./images.js";

const milan = { vcpus: 2, vcpuType: "EPYC-Milan" };

t.test("the vectors of sev-snp-measure", needs(snpVectors), async (t) => {
  const cases = JSON.parse(readFileSync(`${snpVectors}/cases.json`, "utf8"));
  t.ok(cases.length >= 9);
  for (const { ovmf, vcpus, vmm, kernel, initrd, append, measurement, ...rest } of cases) {
    const options = {
      ...{ ovmf: `${snpVectors}/${ovmf}`, vcpus, vmm, append },
      ...{ guestFeatures: rest["guest-features"], vcpuSig: rest["vcpu-sig"] },
      ...{ kernel: kernel && new Uint8Array(), initrd: initrd && new Uint8Array() },
    };
    t.equal(await digestOf("snp", options), measurement);
  }
});

t.test("the same as sev-snp-measure", needs("sev-snp-measure", debianOvmf), async (t) => {
  const space = workspace(t, { "all.fd": ovmf(), kernel: noise(300_001), initrd: noise(77) });
  const boot = { ovmf: space.path("all.fd"), kernel: space.path("kernel") };
  const cases = [
    ...["EPYC-v4", "EPYC-Rome", "EPYC-Milan-v2", "EPYC-Genoa", "EPYC-Turin"].map((vcpuType, index) => ({
      ...{ ovmf: debianOvmf, vcpus: index + 1, vcpuType },
    })),
    { ovmf: debianOvmf, vcpus: 3, vmm: "ec2" },
    { ovmf: debianOvmf, vcpus: 3, vmm: "gce" },
    { ovmf: boot.ovmf, vcpus: 2, vmm: "gce" },
    { ...boot, vcpus: 2, vcpuSig: "0xa10f11", guestFeatures: "0x8000000000000021" },
    { ...boot, vcpus: 2, vmm: "ec2", initrd: space.path("initrd"), append: 'root=/dev/vda name="é" ' },
  ];
  const flagOf = (name) => (name === "vmm" ? "vmm-type" : name.replace(/[A-Z]/, "-$&").toLowerCase());
  for (const options of cases) {
    const flags = Object.entries(options).map(([name, value]) => `--${flagOf(name)}=${value}`);
    const { stdout } = space.prepare(["sev-snp-measure", "--mode", "snp", ...flags]);
    t.equal(await digestOf("snp", options), stdout.trim(), flags.join(" "));
  }
});

t.test("a range gives the value of each number of vCPUs", async (t) => {
  const { measurements } = await measureLaunch("snp", { ...milan, ovmf: ovmf(), vcpus: "2..4" });
  const each = [2, 3, 4].map(async (vcpus) => ({
    vcpus,
    digest: await digestOf("snp", { ...milan, ovmf: ovmf(), vcpus }),
  }));
  t.strictSame(measurements, await Promise.all(each));
});

t.test("firmware whose measurement is not certain gives no digest", async (t) => {
  const changed = (offset, byte) => ovmf().fill(byte, offset, offset + 1);
  const withSection = (section) => ovmf({ sev: [...sevSections, section] });
  const kernel = { kernel: noise(1) };
  for (const [image, code, message, options] of [
    [noise(8192), "wrong-kind", /OVMF's table/],
    [new Uint8Array(), "wrong-kind", /OVMF's table/],
    [ovmf({ table: { sev: undefined } }), "unsupported", /no SEV-SNP metadata/],
    [ovmf({ table: { sev: 0x3000 } }), "invalid-format", /before the file/],
    [ovmf({ sev: [] }), "invalid-format", /0 sections/],
    [changed(SEV_AT, 0), "invalid-format", /ASEV/],
    [changed(SEV_AT + 8, 2), "unsupported", /version 2/],
    [ovmf().subarray(1), "invalid-format", /whole pages/],
    [withSection([0x900000, 0x1000, 9]), "unsupported", /unknown type 9/],
    [withSection([0x900000, 0x800, 1]), "invalid-format", /whole pages/],
    [withSection([0x900000, 0x2000, 2]), "invalid-format", /one page/],
    [withSection([0x801000, 0x1000, 1]), "invalid-format", /overlaps/],
    [ovmf({ sev: sevSections.slice(0, 3) }), "unsupported", /cannot measure a kernel/, kernel],
    [ovmf({ table: { hashes: 0 } }), "unsupported", /cannot measure a kernel/, kernel],
    [ovmf({ table: { hashes: 0x806fa0 } }), "invalid-format", /holds their table/, kernel],
  ]) {
    const found = await refusal("snp", { ...milan, ovmf: { file: "a.fd", bytes: image }, ...options });
    t.match(found, { code, message, file: "a.fd", offset: Number });
  }
  t.match(await refusal("snp", { ...milan, ovmf: ovmf({ table: { reset: undefined } }) }), {
    message: /only one/,
  });
});

t.test("options that describe no launch are refused", async (t) => {
  for (const [options, message] of [
    [{ vcpus: 0 }, /from 1 to 4096/],
    [{ vcpus: 1.5 }, /whole number/],
    [{ vcpus: "1.." }, /whole number/],
    [{ vcpus: "4..2" }, /write 2\.\.4/],
    [{ vcpus: undefined }, /--vcpus is missing/],
    [{ vcpuType: undefined }, /depends on the CPU model/],
    [{ vcpuType: "EPYC-Milam" }, /did you mean "EPYC-Milan"/],
    [{ vcpuSig: 0xa00f11 }, /give one of them/],
    [{ vmm: "xen" }, /--vmm cannot be "xen"/],
    [{ guestFeatures: 0x20 }, /did you mean 0x21/],
    [{ initrd: noise(1) }, /--initrd is measured only with a kernel/],
    [{ append: "quiet" }, /--append is measured only with a kernel/],
    [{ kernel: noise(1), append: "a\0b" }, /without a NUL/],
    [{ kernel: null }, /a path or bytes/],
    [{ "guest-features": 0x21 }, /did you mean "guestFeatures"/],
  ]) {
    t.match(await refusal("snp", { ...milan, ovmf: ovmf(), ...options }), { code: "usage", message });
  }
});
