import { sign } from "node:crypto";
import { corimOf, measured } from "../../support/appraisal.js";
import { tlv } from "../../support/der.js";
import { bytesOf, certified, extension, filled, keyOn, root } from "../devices.js";

// Reports at the offsets of AMD's firmware ABI, signed with a key of our own.

export const [MEASUREMENT, CHIP, TURIN_CHIP] = [filled("a1", 48), filled("c1", 64), filled("c2", 8)];
export const chipKey = keyOn("P-384");
/** Boot loader 10, TEE 0, SNP 23, microcode 84. */
export const TCB = 0x541700000000000an;
/** FMC 1, boot loader 2, TEE 3, SNP 4, microcode 5. */
export const TURIN_TCB = 0x0500000004030201n;

export function reportOf({
  version = 3,
  policy = 0x30000n,
  tcb = TCB,
  family = 0x19,
  chip = CHIP,
  keyInfo = 0,
  measurement = MEASUREMENT,
  boot = 1,
} = {}) {
  const report = Buffer.alloc(0x4a0);
  report.writeUInt32LE(version, 0);
  report.writeBigUInt64LE(policy, 0x08);
  report.writeUInt32LE(1, 0x34);
  report.writeBigUInt64LE(1n, 0x40);
  report.writeUInt32LE(keyInfo, 0x48);
  report.set([0xc4, boot], 0x50);
  report.set(bytesOf(measurement), 0x90);
  report.fill(boot, 0x140, 0x160);
  for (const offset of [0x38, 0x180, 0x1e0, 0x1f0]) report.writeBigUInt64LE(tcb, offset);
  if (version >= 3) report[0x188] = family;
  report.set(bytesOf(chip), 0x1a0);
  const signature = sign("sha384", report.subarray(0, 0x2a0), {
    key: chipKey.privateKey,
    dsaEncoding: "ieee-p1363",
  });
  report.set(signature.subarray(0, 48).reverse(), 0x2a0);
  report.set(signature.subarray(48).reverse(), 0x2a0 + 72);
  return report;
}

const AMD = "2b060104019c7801";

/** `levels` are by the last arc of their OID: 1 boot loader, 2 TEE, 3 SNP, 8 microcode, 9 FMC. */
export function endorsementKey({ levels = { 1: 10, 2: 0, 3: 23, 8: 84 }, chip = CHIP, provider } = {}) {
  const extensions = [
    ...Object.entries(levels).map(([arc, level]) => extension(`${AMD}030${arc}`, tlv(2, Buffer.of(level)))),
    ...(provider ? [extension(`${AMD}05`, tlv(0x16, Buffer.from(provider)))] : []),
    ...(chip ? [extension(`${AMD}04`, chip)] : []),
  ];
  return certified("SEV-VCEK", { issuer: root, ca: false, key: chipKey, extensions }).der;
}

export const vcek = endorsementKey();
export const trusted = { attesterAnchors: [root.der], attesterCerts: [vcek] };

export const BY_CHIP = "{0: {0: 111(h'2b060104019c780301')}}";
export const profileOf = (year) => `, 3: 32("tag:amd.com,${year}:snp-corim-profile")`;
export const launch = `{0: 641, 1: {2: [[7, h'${MEASUREMENT}']]}}`;
export const referenceOf = (more = "", { year = 2024, environment = BY_CHIP } = {}) =>
  corimOf(measured([launch, more].filter(Boolean).join(), environment), year ? profileOf(year) : "");

export function certificateTable(der = vcek) {
  const header = Buffer.alloc(48);
  header.set(bytesOf("63da758de6644564adc5f4b93be8accd"));
  header.writeUInt32LE(48, 16);
  header.writeUInt32LE(der.length, 20);
  return Buffer.concat([header, der]);
}

/** The default report as Trustee's attester writes it. */
export function trusteeJson(report = reportOf()) {
  const octets = (offset, size) => [...report.subarray(offset, offset + size)];
  const tcb = { fmc: null, bootloader: 10, tee: 0, snp: 23, microcode: 84 };
  const firmware = { major: 0, minor: 0, build: 0 };
  return {
    attestation_report: {
      ...{ version: 3, guest_svn: 0, policy: 0x30000, vmpl: 0, sig_algo: 1, plat_info: 1, key_info: 0 },
      ...{ cpuid_fam_id: 0x19, cpuid_mod_id: 0, cpuid_step: 0, current: firmware, committed: firmware },
      ...{ current_tcb: tcb, reported_tcb: tcb, committed_tcb: tcb, launch_tcb: tcb },
      ...{ family_id: octets(0x10, 16), image_id: octets(0x20, 16), report_data: octets(0x50, 64) },
      ...{ measurement: octets(0x90, 48), host_data: octets(0xc0, 32), chip_id: octets(0x1a0, 64) },
      ...{ id_key_digest: octets(0xe0, 48), author_key_digest: octets(0x110, 48) },
      ...{ report_id: octets(0x140, 32), report_id_ma: octets(0x160, 32) },
      signature: { r: octets(0x2a0, 72), s: octets(0x2e8, 72) },
    },
    cert_chain: [{ cert_type: "VCEK", data: [...vcek] }],
  };
}
