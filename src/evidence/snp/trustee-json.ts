import { viewOf } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { TcbComponent } from "../../formats/profiles/snp-tcb.js";
import { bytesIn, membersOf } from "../json.js";
import type { CarriedCertificate } from "./certificate-table.js";
import { layoutOf, REPORT_SIZE, SIGNED_SIZE } from "./report.js";

// Trustee's attester writes the report field by field, under the names of the `sev` crate. The signature covers
// the binary form, so that is put together again. Older releases of the crate have the names after a "|".

/** A name, the offset and the size. */
type ReportField = readonly [name: string, offset: number, size: number];

const numbers: readonly ReportField[] = [
  ["version", 0x00, 4],
  ["guest_svn", 0x04, 4],
  ["policy", 0x08, 8],
  ["vmpl", 0x30, 4],
  ["sig_algo", 0x34, 4],
  ["plat_info", 0x40, 8],
  ["key_info|_author_key_en", 0x48, 4],
  ["current.build|current_build", 0x1e8, 1],
  ["current.minor|current_minor", 0x1e9, 1],
  ["current.major|current_major", 0x1ea, 1],
  ["committed.build|committed_build", 0x1ec, 1],
  ["committed.minor|committed_minor", 0x1ed, 1],
  ["committed.major|committed_major", 0x1ee, 1],
];

/** Those that only later versions of the report have. */
const laterNumbers: readonly ReportField[] = [
  ["cpuid_fam_id", 0x188, 1],
  ["cpuid_mod_id", 0x189, 1],
  ["cpuid_step", 0x18a, 1],
  ["launch_mit_vector", 0x1f8, 8],
  ["current_mit_vector", 0x200, 8],
];

const strings: readonly ReportField[] = [
  ["family_id", 0x10, 16],
  ["image_id", 0x20, 16],
  ["report_data", 0x50, 64],
  ["measurement", 0x90, 48],
  ["host_data", 0xc0, 32],
  ["id_key_digest", 0xe0, 48],
  ["author_key_digest", 0x110, 48],
  ["report_id", 0x140, 32],
  ["report_id_ma", 0x160, 32],
  ["chip_id", 0x1a0, 64],
  ["signature.r", SIGNED_SIZE, 72],
  ["signature.s", SIGNED_SIZE + 72, 72],
];

const tcbs = { current_tcb: 0x38, reported_tcb: 0x180, committed_tcb: 0x1e0, launch_tcb: 0x1f0 };
const components: Record<TcbComponent, string> = {
  FMC: "fmc",
  "boot loader": "bootloader",
  TEE: "tee",
  SNP: "snp",
  microcode: "microcode",
};

/** Hygon's and NVIDIA's evidence have an `attestation_report` too. */
export function isTrusteeJson(json: unknown): boolean {
  return "reported_tcb" in membersOf(membersOf(json).attestation_report);
}

export function reportOfTrusteeJson(json: unknown, file: string): Uint8Array {
  const report = new Uint8Array(REPORT_SIZE);
  const valueAt = (names: string): unknown =>
    names
      .split("|")
      .map((name) =>
        name.split(".").reduce((value, step) => membersOf(value)[step], membersOf(json).attestation_report),
      )
      .find((value) => value != null);
  const damaged = (names: string, wanted: string): Error =>
    failure("wrong-type", `this must be ${wanted}; the evidence is damaged, so get it again`, {
      file,
      path: `attestation_report.${names.split("|")[0]}`,
    });
  const putNumber = ([name, offset, size]: ReportField): void => {
    const value = valueAt(name);
    if (typeof value !== "number" || !Number.isSafeInteger(value) || value < 0 || value >= 256 ** size)
      throw damaged(name, `a number from 0 up that fits ${8 * size} bits`);
    const octets = new Uint8Array(8);
    viewOf(octets).setBigUint64(0, BigInt(value), true);
    report.set(octets.subarray(0, size), offset);
  };

  for (const field of [...numbers, ...laterNumbers.filter(([name]) => valueAt(name) !== undefined)])
    putNumber(field);
  for (const [name, offset, size] of strings) {
    const value = bytesIn(valueAt(name));
    if (value?.length !== size) throw damaged(name, `${size} bytes`);
    report.set(value, offset);
  }
  const layout = layoutOf(report[0x188], report.subarray(0x1a0, 0x1e0));
  for (const [name, offset] of Object.entries(tcbs)) {
    for (const [component, byte] of layout) putNumber([`${name}.${components[component]}`, offset + byte, 1]);
  }
  return report;
}

export function certificatesOfTrusteeJson(json: unknown, file: string): CarriedCertificate[] {
  const { cert_chain: chain } = membersOf(json);
  return (Array.isArray(chain) ? chain : []).flatMap((entry, index) => {
    const { cert_type: role, data } = membersOf(entry);
    if (typeof role !== "string" || !["VCEK", "VLEK", "ASK", "ARK"].includes(role)) return [];
    const bytes = bytesIn(data);
    if (bytes) return [{ role, bytes }];
    const path = `cert_chain[${index}].data`;
    throw failure("wrong-type", "this must be bytes; the evidence is damaged, so get it again", {
      file,
      path,
    });
  });
}
