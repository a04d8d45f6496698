import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import t from "tap";
import { buildRelease } from "../../src/index.js";
import { workspace } from "../support/command.js";
import { digestOf, noise, ovmf, uki } from "./images.js";

const files = {
  "t/OVMF.fd": ovmf(),
  "t/data": noise(8192),
  "t/linux.efi": uki("257", [[".linux", "kernel"]]),
};

const template = (...digests) => `triples:
  reference-values:
${digests
  .map(
    (digest, index) => `    - environment: {class: {vendor: Example, model: VM ${index}}}
      measurements:
        - value:
            digests:
              - ${digest}
`,
  )
  .join("")}`;

/** The digests in the one tag of a release, as `algorithm;hex`. */
function built(space, text) {
  space.write("t/vm.yaml", text);
  space.write("corimkit.yaml", "corim: {corim-id: vm}\ncomids: [t/vm.yaml]\n");
  const result = space.corimkit(["build", "-o", "vm.corim", "--set", "N=3", "--set", "ARGS=a: [b] 1.10"]);
  if (result.status !== 0) return result;
  const shown = space.corimkit("corim display -v -f vm.corim").stdout;
  const found = [...shown.matchAll(/"(sha-\d+);([\w+/=]+)"/g)];
  return found.map(([, algorithm, value]) => `${algorithm};${Buffer.from(value, "base64").toString("hex")}`);
}

t.test("each kind gives in a template what it gives alone", async (t) => {
  const space = workspace(t, files);
  const [firmware, file] = [files["t/OVMF.fd"], files["t/data"]];
  const snp = { ovmf: firmware, vcpus: 3, vcpuSig: 0xa00f11, kernel: file, append: "a: [b] 1.10" };
  const verity = await digestOf("verity", { file, salt: "0010", dataBlockSize: 512, alg: "sha-512" });
  const plain = space.corimkit("fingerprint --alg sha-512 t/data").stdout.slice(0, 128);
  const nested = "{verity: {file: data, salt: 0010, data-block-size: 512, alg: sha-512}}";
  const text = template(
    `snp: {ovmf: OVMF.fd, vcpus: "\${N}", vcpu-sig: 0xa00f11, kernel: data, append: "\${ARGS}"}`,
    "[7, {tdx: {firmware: OVMF.fd, order: two-pass}}]",
    "[7, {uki: {file: linux.efi, phase: enter-initrd}}]",
    nested,
    `extend: {digests: [${"01".repeat(64)}, {file: data, alg: sha-512}, ${nested}]}`,
  );
  t.strictSame(built(space, text), [
    `sha-384;${await digestOf("snp", snp)}`,
    `sha-384;${await digestOf("tdx", { firmware, order: "two-pass" })}`,
    `sha-384;${await digestOf("uki", { file: files["t/linux.efi"], phase: "enter-initrd", alg: "sha-384" })}`,
    `sha-512;${verity}`,
    `sha-512;${await digestOf("extend", { digests: ["01".repeat(64), plain, verity] })}`,
  ]);
});

t.test("a fault is an error at its line of the template", async (t) => {
  const space = workspace(t, files);
  for (const [digest, message] of [
    ["snp: {ovmf: OVMF.fd, vcpus: 1..4, vmm: gce}", /for-each: \{VCPUS: "1..4"\}/],
    ["snp: {ovmf: OVMF.fd, vcpus: 1}", /invalid-value.*: QEMU's.*give "vcpu-type"/],
    ["snp: {ovmf: OVMF.fd, vcpu: 1}", /did you mean "vcpus"/],
    ["smp: {ovmf: OVMF.fd}", /did you mean "snp"/],
    ["{tdx: {firmware: OVMF.fd}, uki: {file: linux.efi}}", /exactly one of/],
    ["[1, {tdx: {firmware: OVMF.fd}}]", /is a sha-384/],
    ["tdx: {firmware: data}", /wrong-kind.*t\/data:byte 8142/],
    ["tdx: {firmware: /dev/null}", /name a regular file/],
    ["extend: {digests: [{file: absent}]}", /file-missing/],
  ]) {
    const { status, stderr } = built(space, template(digest));
    t.equal(status, 1, digest);
    t.match(stderr, /^t\/vm.yaml:7:/m);
    t.match(stderr, message);
  }
  t.notOk(fs.existsSync(space.path("vm.corim")));
});

t.test("a build reads the firmware once, and the next build reads it again", async (t) => {
  const names = [1, 2, 3].map((vcpus) => `t/${vcpus}.yaml`);
  const space = workspace(t, { ...files, "corimkit.yaml": { corim: { "corim-id": "vm" }, comids: names } });
  for (const [index, name] of names.entries()) {
    space.write(name, template(`snp: {ovmf: OVMF.fd, vcpus: ${index + 1}, vmm: gce}`));
  }
  const opened = t.capture(fs, "openSync", fs.openSync);
  syncBuiltinESMExports();
  t.teardown(syncBuiltinESMExports);
  const options = {};
  for (const _ of ["first", "second"]) {
    await buildRelease(space.path("corimkit.yaml"), options);
    t.equal(opened().filter(({ args }) => String(args[0]).endsWith("OVMF.fd")).length, 1);
  }
});
