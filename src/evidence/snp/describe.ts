import { toHex } from "../../core/bytes.js";
import { platformBits, policyBits } from "../../formats/profiles/amd-snp.js";
import { describeTcb } from "../../formats/profiles/snp-tcb.js";
import { describeBits } from "../bit-field.js";
import type { EvidenceSection } from "../summary.js";
import type { SnpEvidence } from "./read.js";
import type { SnpReport } from "./report.js";

export function describePolicy(policy: bigint): string {
  const abi = `firmware ABI ${(policy >> 8n) & 0xffn}.${policy & 0xffn} or later`;
  // The two low bytes are that version, and bit 17 is always set.
  return describeBits(policy, policyBits, { others: 0x2ffffn, words: [abi] });
}

export function sectionsOf({ report, certificates }: SnpEvidence): EvidenceSection[] {
  const signature = {
    "Signing key": report.signingKey,
    Algorithm: "ECDSA P-384 with SHA-384",
    Certificates: certificates.map(({ role }) => role).join(", ") || "none",
  };
  return [
    { title: "Guest", values: guestValues(report) },
    { title: "Platform", values: platformValues(report) },
    { title: "Signature", values: signature },
  ];
}

function guestValues(report: SnpReport): Record<string, string> {
  return {
    "Report version": String(report.version),
    Measurement: toHex(report.measurement),
    Policy: describePolicy(report.policy),
    "Guest SVN": String(report.guestSvn),
    VMPL: String(report.vmpl),
    "Family id": toHex(report.familyId),
    "Image id": toHex(report.imageId),
    "Report data": toHex(report.reportData),
    "Host data": toHex(report.hostData),
    "ID key digest": toHex(report.idKeyDigest),
    "Author key digest": toHex(report.authorKeyDigest),
    "Report id": toHex(report.reportId),
    "Migration agent's report id": toHex(report.migrationAgentId),
  };
}

function platformValues(report: SnpReport): Record<string, string> {
  const { cpuid, layout, mitigations } = report;
  const hex = (value: number | bigint): string => `0x${value.toString(16)}`;
  return {
    ...(cpuid && {
      Processor: `family ${hex(cpuid.family)}, model ${hex(cpuid.model)}, stepping ${cpuid.stepping}`,
    }),
    "Reported TCB": describeTcb(report.reportedTcb, layout),
    "Reported TCB as an SVN": String(report.reportedTcb),
    "Current TCB": describeTcb(report.currentTcb, layout),
    "Committed TCB": describeTcb(report.committedTcb, layout),
    "Launch TCB": describeTcb(report.launchTcb, layout),
    "Current firmware": report.currentFirmware,
    "Committed firmware": report.committedFirmware,
    "Platform info": describeBits(report.platformInfo, platformBits),
    ...(mitigations && {
      "Mitigations at launch": hex(mitigations.launch),
      "Current mitigations": hex(mitigations.current),
    }),
    "Chip id": report.chipId.some(Boolean) ? toHex(report.chipId) : "masked",
  };
}
