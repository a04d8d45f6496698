import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import t from "tap";
import { needs, vectors } from "../support/needs.js";
import { debianOvmf, digestOf, ovmf, refusal, TDX_AT, tdxSections } from "./images.js";

const known = `${vectors}/hardware/tdx-mrtd/README.md`;

t.test(
  "Debian's OVMF has the MRTD that td-shim's and Google's tools give",
  needs(known, debianOvmf),
  async (t) => {
    const [, file, mrtd] = /sha256 (\w{64})\): (\w{96})/.exec(readFileSync(known, "utf8"));
    t.equal(hash("sha256", readFileSync(debianOvmf)), file, "the vector is for this build");
    t.equal(await digestOf("tdx", { firmware: debianOvmf }), mrtd);
  },
);

t.test("both orders, against the calls of the TDX module written out", async (t) => {
  const firmware = ovmf();
  const call = (name, address) => {
    const record = Buffer.alloc(128);
    record.write(name);
    record.writeUInt32LE(address, 16);
    return record;
  };
  const add = (address) => call("MEM.PAGE.ADD", address);
  const extend = (start) =>
    Array.from({ length: 16 }, (_, index) => start + 256 * index).flatMap((offset) => [
      call("MR.EXTEND", 0xffffe000 + offset),
      firmware.subarray(offset, offset + 256),
    ]);
  const mrtd = (...calls) => hash("sha384", Buffer.concat([...calls.flat(), add(0x800000), add(0x801000)]));
  t.equal(
    await digestOf("tdx", { firmware }),
    mrtd(add(0xffffe000), extend(0), add(0xfffff000), extend(4096)),
  );
  t.equal(
    await digestOf("tdx", { firmware, order: "two-pass" }),
    mrtd(add(0xffffe000), add(0xfffff000), extend(0), extend(4096)),
  );
});

t.test("firmware whose MRTD is not certain gives no digest", async (t) => {
  const withSection = (section) => ovmf({ tdx: [...tdxSections, section] });
  const fourth = TDX_AT + 16 + 3 * 32;
  for (const [firmware, code, message, offset = Number] of [
    [ovmf({ table: { tdx: undefined } }), "unsupported", /no TDX metadata/],
    [ovmf({ tdx: tdxSections.slice(1) }), "unsupported", /would not identify/],
    [withSection([0x1000, 0x2000, 0xa00000, 0x2000, 1, 0]), "invalid-format", /not OVMF_CODE/, fourth],
    [withSection([0, 0, 0xa00000, 0x1000, 5, 1]), "unsupported", /the VMM supplies/, fourth],
    [withSection([0, 0, 0xa00000, 0x1000, 3, 4]), "unsupported", /unknown attributes/, fourth],
    [withSection([0, 0, 0x801000, 0x1000, 3, 0]), "invalid-format", /overlaps/, fourth],
    [withSection([0, 0, 0xa00010, 0x1000, 3, 0]), "invalid-format", /whole pages/, fourth],
  ]) {
    t.match(await refusal("tdx", { firmware }), { code, message, offset });
  }
});
