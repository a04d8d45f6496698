import { createCipheriv } from "node:crypto";
import { measureLaunch } from "../../src/launch/measure.js";
import { vectors } from "../support/needs.js";

export const debianOvmf = "/usr/share/ovmf/OVMF.fd";
export const debianStub = "/usr/lib/systemd/boot/efi/linuxx64.efi.stub";
export const snpVectors = `${vectors}/hardware/snp-launch`;

/** The same bytes on every run. */
export const noise = (length) =>
  createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));

export const digestOf = async (kind, options) => (await measureLaunch(kind, options)).measurements[0].digest;

/** The error's first finding. It throws where there is a digest. */
export async function refusal(kind, options) {
  const error = await measureLaunch(kind, options).then(
    () => undefined,
    (thrown) => thrown,
  );
  if (!error?.findings) throw error ?? new Error("a digest was given");
  return error.findings.find(({ severity }) => severity === "error");
}

function words(...numbers) {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [index, number] of numbers.entries()) bytes.writeUInt32LE(number, 4 * index);
  return bytes;
}

/** The GUIDs are in the order of their bytes in the file. */
const guids = {
  footer: "de82b596b21ff745baeaa366c55a082d",
  reset: "de71f7007e1acb4f890e68c77e2fb44e",
  hashes: "1f3755723b3a044b927b1da6efa8d454",
  sev: "666588dc4a989847a75e5585a7bf67cc",
  tdx: "35657ae44a989847865e4685a7bf8ec2",
};
export const [SEV_AT, TDX_AT] = [0x1000, 0x1400];
/** Address, size and type. */
export const sevSections = [
  [0x800000, 0x3000, 1],
  [0x803000, 0x1000, 2],
  [0x804000, 0x1000, 3],
  [0x805000, 0x1000, 4],
  [0x806000, 0x1000, 0x10],
  [0x807000, 0x2000, 1],
];
/** Offset and size in the file, address and size in memory, type and attributes. */
export const tdxSections = [
  [0, 0x2000, 0xffffe000, 0x2000, 0, 1],
  [0, 0, 0x800000, 0x2000, 3, 0],
  [0, 0, 0x900000, 0x1000, 4, 2],
];

/** Two pages that end as OVMF does. An entry of the table can be replaced, or left out with `undefined`. */
export function ovmf({ sev = sevSections, tdx = tdxSections, table = {} } = {}) {
  const image = noise(0x2000);
  const metadata = (signature, sections) =>
    Buffer.concat([
      Buffer.from(signature),
      words(16 + sections.flat().length * 4, 1, sections.length),
      words(...sections.flat()),
    ]);
  metadata("ASEV", sev).copy(image, SEV_AT);
  const wide = tdx.map(([at, length, address, size, ...rest]) => [at, length, address, 0, size, 0, ...rest]);
  metadata("TDVF", wide).copy(image, TDX_AT);

  const entry = (name, data) =>
    Buffer.concat([data, words(data.length + 18).subarray(0, 2), Buffer.from(guids[name], "hex")]);
  const values = { reset: 0x80b004, hashes: 0x806c00, sev: 0x2000 - SEV_AT, tdx: 0x2000 - TDX_AT, ...table };
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  const footer = entry("footer", Buffer.concat(entries.map(([name, value]) => entry(name, words(value)))));
  footer.copy(image, image.length - 32 - footer.length);
  return image;
}

/** A PE32+ file with a stub's version and these sections: a name, content, and perhaps `{size, address}` in memory. */
export function uki(version, sections) {
  const all = [[".sdmagic", `#### LoaderInfo: systemd-stub ${version} ####\0`], ...sections];
  const headers = Buffer.alloc(0x800);
  headers.write("MZ");
  headers.writeUInt32LE(0x40, 0x3c);
  headers.write("PE", 0x40);
  headers.writeUInt16LE(all.length, 0x46);
  headers.writeUInt16LE(240, 0x54);
  headers.writeUInt16LE(0x20b, 0x58);
  headers.writeUInt32LE(headers.length, 0x58 + 60);
  const parts = all.map(([name, content, { size = content.length, address } = {}], index) => {
    const at = 0x58 + 240 + 40 * index;
    headers.write(name, at);
    words(size, address ?? 0x1000 * (index + 1), 0x200, 0x800 + 0x200 * index).copy(headers, at + 8);
    return Buffer.concat([Buffer.from(content)], 0x200);
  });
  return Buffer.concat([headers, ...parts]);
}
