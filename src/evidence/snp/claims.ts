import { viewOf } from "../../core/bytes.js";
import { parseOid } from "../../core/oid.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import { ofType } from "../../formats/common/of-type.js";
import {
  fieldOf,
  platformBits,
  policyBits,
  SNP_PROFILE_2024,
  type SnpField,
  snpClassIds,
  snpKeys,
} from "../../formats/profiles/amd-snp.js";
import { igvmPlatforms } from "../../formats/profiles/igvm.js";
import { describeTcb } from "../../formats/profiles/snp-tcb.js";
import { describeBits, hasBit } from "../bit-field.js";
import { type Claim, type EvidenceClaims, evidenceTriple } from "../claims.js";
import type { ClaimSetting } from "../format.js";
import { maskedBytesOf, rawValue } from "../raw-value.js";
import { describePolicy } from "./describe.js";
import type { SnpReport } from "./report.js";

type Values = Measurement["value"];

const [SHA_256, SHA_384] = [1, 7];
const [DECIMAL, SEMVER] = [4, 16384];

/**
 * The guest's environment, with the names that either profile uses: AMD's class id, and Microsoft's vendor and model.
 */
export function environmentOf(report: SnpReport): Environment {
  const { vendor, model } = igvmPlatforms.snp;
  const isByChip = report.signingKey !== "VLEK" && report.chipId.some(Boolean);
  return {
    class: { id: classIdOf(report), vendor, model },
    ...(isByChip && { instance: { type: "bytes", value: report.chipId } }),
  };
}

function classIdOf({ signingKey }: SnpReport): { type: "oid"; value: Uint8Array } {
  const oid = signingKey === "VLEK" ? snpClassIds.byProvider : snpClassIds.byChip;
  return { type: "oid", value: parseOid(oid) as Uint8Array };
}

export function snpClaims(report: SnpReport, setting?: ClaimSetting): EvidenceClaims {
  const isDebug = hasBit(report.policy, policyBits["debugging allowed"]);
  const flags = {
    "is-debug": isDebug,
    "is-confidentiality-protected": true,
    "is-integrity-protected": true,
    "is-replay-protected": true,
  };
  const claims = [
    ...guestClaims(report, { flags }),
    ...platformClaims(report),
    ...changingClaims(report),
    { measurement: { value: { flags } }, kind: "per-boot" } as const,
    ...igvmClaims(report, setting),
  ];
  const triple = evidenceTriple(environmentOf(report), claims, {
    name: "snp",
    // Veraison looks reference values up by the launch measurement as the instance.
    learnedEnvironment: {
      class: { id: classIdOf(report) },
      instance: { type: "bytes", value: report.measurement },
    },
    ...(isDebug && {
      debugging: {
        reason: "the guest policy allows debugging",
        isAskedBy: (expected) =>
          expected.some((one) => fieldOf(one) === "POLICY" && asksForDebugging(one.values)),
      },
    }),
  });
  return { profile: SNP_PROFILE_2024, triples: [triple] };
}

function asksForDebugging(values: Values): boolean {
  const bytes = maskedBytesOf(values)?.bytes;
  return bytes?.length === 8 && hasBit(viewOf(bytes).getBigUint64(0), policyBits["debugging allowed"]);
}

/**
 * A claim for one field. `learn` writes only `learned`, and only if the field has a comment. `also` has the other forms
 * in which a reference may state the field.
 */
function claim(field: SnpField, learned: Values, comment?: string, also: Values = {}): Claim {
  const key = { type: "uint", value: snpKeys[field] } as const;
  const measurement = { key, value: { ...learned, ...also, name: field } };
  if (!comment) return { measurement, kind: "per-boot" };
  const svn = ofType(learned.svn, "exact-value");
  const value: Values = svn === undefined ? learned : { svn: { type: "min-value", value: svn } };
  const kind = svn === undefined ? "stable" : "minimum";
  return { measurement, kind, comment: `${field}: ${comment}`, learnAs: [{ key, value }] };
}

function guestClaims(report: SnpReport, flags: Values): Claim[] {
  // Veraison leaves these out of the evidence where they are zero, so a reference that had them would fail there.
  const optional = (field: SnpField, value: Uint8Array, algorithm: number, comment: string): Claim =>
    claim(field, rawValue(value), value.some(Boolean) ? comment : undefined, {
      digests: [{ algorithm, value }],
    });
  return [
    claim(
      "MEASUREMENT",
      { digests: [{ algorithm: SHA_384, value: report.measurement }] },
      "the launch digest of the guest's firmware and vCPUs, and of a kernel that is booted directly.",
      flags,
    ),
    claim(
      "POLICY",
      rawValue(bigEndian(report.policy, 8)),
      `what the guest's owner allows, ${describePolicy(report.policy)}.`,
      flags,
    ),
    claim("GUEST_SVN", exactly(report.guestSvn), "the lowest security version in the guest's ID block."),
    claim("FAMILY_ID", rawValue(report.familyId), "from the guest's ID block; zeros without one."),
    claim("IMAGE_ID", rawValue(report.imageId), "from the guest's ID block; zeros without one."),
    claim(
      "VMPL",
      rawValue(bigEndian(report.vmpl, 4)),
      `the privilege level that asks for the report, ${report.vmpl}.`,
      integer(report.vmpl),
    ),
    optional(
      "HOST_DATA",
      report.hostData,
      SHA_256,
      "what the host gave at launch, such as the digest of init data.",
    ),
    optional("ID_KEY_DIGEST", report.idKeyDigest, SHA_384, "the key that signed the guest's ID block."),
    optional("AUTHOR_KEY_DIGEST", report.authorKeyDigest, SHA_384, "the key that certified the ID key."),
  ];
}

function platformClaims(report: SnpReport): Claim[] {
  const tcb = (field: SnpField, value: bigint, what: string): Claim =>
    claim(field, exactly(value), `the lowest patch levels ${what}: ${describeTcb(value, report.layout)}.`);
  const { platformInfo } = report;
  return [
    tcb("REPORTED_TCB", report.reportedTcb, "that the signing key stands for"),
    tcb("CURRENT_TCB", report.currentTcb, "that the host runs"),
    tcb("COMMITTED_TCB", report.committedTcb, "that the host can go back to"),
    tcb("LAUNCH_TCB", report.launchTcb, "at the guest's launch"),
    claim(
      "PLATFORM_INFO",
      rawValue(bigEndian(platformInfo, 8)),
      `how the host is set up, ${describeBits(platformInfo, platformBits)}.`,
    ),
  ];
}

/** These differ between requests, boots, chips or firmware updates of one release. */
function changingClaims(report: SnpReport): Claim[] {
  const { cpuid } = report;
  const octet = (field: SnpField, value: number): Claim =>
    claim(field, { ...rawValue(Uint8Array.of(value)), ...integer(value) });
  return [
    claim("VERSION", { version: { value: String(report.version), scheme: DECIMAL } }),
    claim("REPORT_DATA", rawValue(report.reportData)),
    claim("REPORT_ID", rawValue(report.reportId)),
    claim("REPORT_ID_MA", rawValue(report.migrationAgentId)),
    ...(cpuid
      ? [
          octet("CPUID_FAM_ID", cpuid.family),
          octet("CPUID_MOD_ID", cpuid.model),
          octet("CPUID_STEP", cpuid.stepping),
        ]
      : []),
    ...(report.chipId.some(Boolean) ? [claim("CHIP_ID", rawValue(report.chipId))] : []),
    claim("CURRENT_VERSION", { version: { value: report.currentFirmware, scheme: SEMVER } }),
    claim("COMMITTED_VERSION", { version: { value: report.committedFirmware, scheme: SEMVER } }),
  ];
}

/** The measurement again under Microsoft's key, only where a reference has that key. */
function igvmClaims({ measurement }: SnpReport, setting?: ClaimSetting): Claim[] {
  const { key } = igvmPlatforms.snp;
  const isAsked = setting?.references.some(({ measurements }) =>
    measurements.some((one) => ofType(one.key, "string") === key),
  );
  const value = { digests: [{ algorithm: SHA_384, value: measurement }] };
  return isAsked ? [{ measurement: { key: { type: "string", value: key }, value }, kind: "per-boot" }] : [];
}

function integer(value: number): Values {
  return { "int-range": { type: "rawIntInteger", value } };
}

/** An exact SVN. The model holds a number where that loses nothing, and a bigint otherwise. */
function exactly(value: number | bigint): Values {
  return { svn: { type: "exact-value", value: value <= Number.MAX_SAFE_INTEGER ? Number(value) : value } };
}

function bigEndian(value: number | bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setBigUint64(0, BigInt(value));
  return bytes.subarray(8 - size);
}
