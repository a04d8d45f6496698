import { viewOf } from "../../core/bytes.js";
import { milanLayout, type TcbLayout, turinLayout } from "../../formats/profiles/snp-tcb.js";
import type { Cursor } from "../cursor.js";

/** ATTESTATION_REPORT of the SEV-SNP firmware ABI (AMD publication 56860). */
export interface SnpReport {
  readonly version: number;
  readonly guestSvn: number;
  readonly policy: bigint;
  readonly familyId: Uint8Array;
  readonly imageId: Uint8Array;
  readonly vmpl: number;
  readonly currentTcb: bigint;
  readonly platformInfo: bigint;
  readonly signingKey: "VCEK" | "VLEK" | "none";
  readonly reportData: Uint8Array;
  readonly measurement: Uint8Array;
  readonly hostData: Uint8Array;
  readonly idKeyDigest: Uint8Array;
  readonly authorKeyDigest: Uint8Array;
  readonly reportId: Uint8Array;
  readonly migrationAgentId: Uint8Array;
  readonly reportedTcb: bigint;
  /** From version 3. */
  readonly cpuid?: { readonly family: number; readonly model: number; readonly stepping: number };
  /** All zeros where the host masks it. */
  readonly chipId: Uint8Array;
  readonly committedTcb: bigint;
  readonly currentFirmware: string;
  readonly committedFirmware: string;
  readonly launchTcb: bigint;
  /** From version 5. */
  readonly mitigations?: { readonly launch: bigint; readonly current: bigint };
  readonly layout: TcbLayout;
  readonly signed: Uint8Array;
  readonly signature: Uint8Array;
}

export const REPORT_SIZE = 0x4a0;
export const SIGNED_SIZE = 0x2a0;
const ECDSA_P384_SHA384 = 1;
const ALGORITHM_OFFSET = 0x34;
const signingKeys: Readonly<Record<number, SnpReport["signingKey"]>> = { 0: "VCEK", 1: "VLEK", 7: "none" };

function isKnownVersion(version: number): boolean {
  return version >= 2 && version <= 5;
}

/** A report has no magic number. Bit 17 of its policy is always set, and the upper half is reserved. */
export function startsLikeReport(bytes: Uint8Array): boolean {
  if (bytes.length < 16) return false;
  const word = (offset: number): number => viewOf(bytes).getUint32(offset, true);
  const signs = [
    isKnownVersion(word(0)),
    (word(8) & 0x20000) !== 0 && word(12) === 0,
    bytes.length >= ALGORITHM_OFFSET + 4 && word(ALGORITHM_OFFSET) === ECDSA_P384_SHA384,
  ];
  const [hasVersion, hasPolicy, hasAlgorithm] = signs;
  return Boolean(
    bytes.length === REPORT_SIZE
      ? signs.filter(Boolean).length > 1
      : hasPolicy && (hasVersion || hasAlgorithm),
  );
}

export function readReport(file: Cursor): SnpReport {
  const start = file.offset;
  const cursor = file.part(REPORT_SIZE, "an SEV-SNP report");
  const unknown = (what: string, offset: number): Error =>
    cursor.fault(
      "evidence-version",
      `${what}; the report is damaged, or needs a newer corimkit`,
      start + offset,
    );

  const version = cursor.u32("VERSION");
  if (!isKnownVersion(version)) throw unknown(`the report has version ${version}, and 2 to 5 are known`, 0);
  const guest = {
    guestSvn: cursor.u32("GUEST_SVN"),
    policy: cursor.u64("POLICY"),
    familyId: cursor.bytes(16, "FAMILY_ID"),
    imageId: cursor.bytes(16, "IMAGE_ID"),
    vmpl: cursor.u32("VMPL"),
  };
  const algorithm = cursor.u32("SIGNATURE_ALGO");
  if (algorithm !== ECDSA_P384_SHA384)
    throw unknown(`the signature algorithm ${algorithm} is not known`, ALGORITHM_OFFSET);
  const platform = { currentTcb: cursor.u64("CURRENT_TCB"), platformInfo: cursor.u64("PLATFORM_INFO") };
  const keyNumber = (cursor.u32("SIGNING_KEY") >> 2) & 7;
  const signingKey = signingKeys[keyNumber];
  if (!signingKey) throw unknown(`the kind of signing key ${keyNumber} is not known`, 0x48);
  cursor.skip(4, "a reserved field");
  const launch = {
    reportData: cursor.bytes(64, "REPORT_DATA"),
    measurement: cursor.bytes(48, "MEASUREMENT"),
    hostData: cursor.bytes(32, "HOST_DATA"),
    idKeyDigest: cursor.bytes(48, "ID_KEY_DIGEST"),
    authorKeyDigest: cursor.bytes(48, "AUTHOR_KEY_DIGEST"),
    reportId: cursor.bytes(32, "REPORT_ID"),
    migrationAgentId: cursor.bytes(32, "REPORT_ID_MA"),
    reportedTcb: cursor.u64("REPORTED_TCB"),
  };
  const [family = 0, model = 0, stepping = 0] = cursor.bytes(24, "CPUID");
  const cpuid = version >= 3 ? { family, model, stepping } : undefined;
  const chip = {
    chipId: cursor.bytes(64, "CHIP_ID"),
    committedTcb: cursor.u64("COMMITTED_TCB"),
    currentFirmware: firmwareVersion(cursor),
    committedFirmware: firmwareVersion(cursor),
    launchTcb: cursor.u64("LAUNCH_TCB"),
  };
  const mitigations = { launch: cursor.u64("LAUNCH_MIT_VECTOR"), current: cursor.u64("CURRENT_MIT_VECTOR") };
  cursor.skip(start + SIGNED_SIZE - cursor.offset, "a reserved field");
  return {
    version,
    ...guest,
    ...platform,
    signingKey,
    ...launch,
    cpuid,
    ...chip,
    mitigations: version >= 5 ? mitigations : undefined,
    layout: layoutOf(cpuid?.family, chip.chipId),
    signed: cursor.since(start),
    signature: cursor.rest(),
  };
}

function firmwareVersion(cursor: Cursor): string {
  const [build, minor, major] = cursor.bytes(4, "the firmware's version");
  return `${major}.${minor}.${build}`;
}

/** Where the report does not name its processor, Turin is known by its chip id of only eight bytes. */
export function layoutOf(family: number | undefined, chipId: Uint8Array): TcbLayout {
  const isTurin = family ? family >= 0x1a : chipId.some(Boolean) && !chipId.subarray(8).some(Boolean);
  return isTurin ? turinLayout : milanLayout;
}
