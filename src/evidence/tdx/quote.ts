import { toHex, viewOf } from "../../core/bytes.js";
import type { Report } from "../../core/report.js";
import type { Cursor } from "../cursor.js";

// The TD quote of Intel's "TDX DCAP Quoting Library API", appendix A.

export interface TdxQuote extends SignatureData {
  readonly version: number;
  readonly qeVendorId: Uint8Array;
  readonly body: TdReportBody;
  /** The header and the body, which the attestation key signs. */
  readonly signed: Uint8Array;
}

/** The fields of a body in order, with their sizes. Each later type of body adds to the one before. */
const tdx10 = {
  TEE_TCB_SVN: 16,
  MRSEAM: 48,
  MRSIGNERSEAM: 48,
  SEAMATTRIBUTES: 8,
  TDATTRIBUTES: 8,
  XFAM: 8,
  MRTD: 48,
  MRCONFIGID: 48,
  MROWNER: 48,
  MROWNERCONFIG: 48,
  RTMR0: 48,
  RTMR1: 48,
  RTMR2: 48,
  RTMR3: 48,
  REPORTDATA: 64,
};
const tdx15 = { ...tdx10, TEE_TCB_SVN_2: 16, MRSERVICETD: 48 };
const tdx15Extended = {
  ...tdx15,
  VMID: 1,
  TD_ID: 32,
  DEVINFO: 48,
  INIT_SERVTD_HASH: 48,
  INIT_SERVTD_ATTR: 8,
  INIT_CPUSVN: 16,
  INIT_TEE_TCB_SVN: 16,
  INIT_TEE_FMSPC: 12,
  CUR_SERVTD_HASH: 48,
  CUR_SERVTD_ATTR: 8,
};
const bodyTypes: Readonly<Record<number, Readonly<Record<string, number>>>> = {
  2: tdx10,
  3: tdx15,
  4: tdx15Extended,
};

export type TdxField = keyof typeof tdx15Extended;
export type TdReportBody = Readonly<
  Record<keyof typeof tdx10, Uint8Array> & Partial<Record<TdxField, Uint8Array>>
>;

export const rtmrs = ["RTMR0", "RTMR1", "RTMR2", "RTMR3"] as const;

interface SignatureData {
  readonly signature: Uint8Array;
  /** The two coordinates of a point on P-256. */
  readonly attestationKey: Uint8Array;
  readonly enclave: EnclaveReport;
  readonly enclaveSignature: Uint8Array;
  readonly authenticationData: Uint8Array;
  /** The PCK certificate and its CAs in PEM. Missing where the quote only identifies the platform. */
  readonly chain?: Uint8Array;
}

/** The SGX report of the quoting enclave, which the PCK signs. */
export interface EnclaveReport {
  readonly signed: Uint8Array;
  readonly isDebug: boolean;
  readonly mrEnclave: Uint8Array;
  readonly mrSigner: Uint8Array;
  readonly productId: number;
  readonly svn: number;
  readonly reportData: Uint8Array;
}

const TEE_TDX = 0x81;
const ECDSA_P256 = 2;
const INTEL_VENDOR_ID = "939a7233f79c4ca9940a0db3957f0607";
const Certification = { pckChain: 5, enclaveReport: 6 };

function hasIntelVendorId(bytes: Uint8Array): boolean {
  return toHex(bytes.subarray(12, 28)) === INTEL_VENDOR_ID;
}

export function startsLikeQuote(bytes: Uint8Array): boolean {
  if (bytes.length < 8 || viewOf(bytes).getUint32(4, true) !== TEE_TDX) return false;
  return viewOf(bytes).getUint16(2, true) === ECDSA_P256 || hasIntelVendorId(bytes);
}

export function isSgxQuote(bytes: Uint8Array): boolean {
  return hasIntelVendorId(bytes) && viewOf(bytes).getUint32(4, true) === 0;
}

export function readQuote(cursor: Cursor, report: Report): TdxQuote {
  const version = cursor.u16("the quote's version");
  if (version !== 4 && version !== 5)
    throw unknown(cursor, `the quote has version ${version}, and 4 and 5 are known`, 2);
  const keyType = cursor.u16("the attestation key's type");
  if (keyType !== ECDSA_P256) throw unknown(cursor, `the attestation key's type ${keyType} is not known`, 2);
  const teeType = cursor.u32("the TEE type");
  if (teeType !== TEE_TDX)
    throw unknown(cursor, `the TEE type 0x${teeType.toString(16)} is not that of TDX`, 4);
  cursor.skip(4, "the quote's header");
  const qeVendorId = cursor.bytes(16, "the vendor id");
  cursor.skip(20, "the user data");
  const body = version === 4 ? readBody(cursor, tdx10) : readTypedBody(cursor);
  const signed = cursor.since(0);
  const signature = readSignature(cursor.part(cursor.u32("the signature's length"), "the signature data"));
  // A quote states its own length, and Google's guests return more than that.
  if (!cursor.atPadding)
    report.warning(
      "deviation",
      `${cursor.left} bytes follow the quote; nothing signs them, so they are not used`,
      cursor.place(),
    );
  return { version, qeVendorId, body, signed, ...signature };
}

/** The error for an unknown value in the field of `size` bytes that was just read. */
function unknown(cursor: Cursor, what: string, size: number): Error {
  return cursor.fault(
    "evidence-version",
    `${what}; the quote is damaged, or needs a newer corimkit`,
    cursor.offset - size,
  );
}

function readTypedBody(cursor: Cursor): TdReportBody {
  const type = cursor.u16("the body's type");
  const fields = bodyTypes[type];
  if (!fields) throw unknown(cursor, `the body's type ${type} is not known`, 2);
  const part = cursor.part(cursor.u32("the body's size"), "the quote's body");
  const body = readBody(part, fields);
  part.end("the quote's body");
  return body;
}

function readBody(cursor: Cursor, fields: Readonly<Record<string, number>>): TdReportBody {
  return Object.fromEntries(
    Object.entries(fields).map(([name, size]) => [name, cursor.bytes(size, name)]),
  ) as TdReportBody;
}

function readSignature(cursor: Cursor): SignatureData {
  const signature = cursor.bytes(64, "the signature");
  const attestationKey = cursor.bytes(64, "the attestation key");
  const type = cursor.u16("the certification data's type");
  if (type !== Certification.enclaveReport)
    throw unknown(cursor, `the certification data's type ${type} is not known here`, 2);
  const data = cursor.part(cursor.u32("the certification data's size"), "the certification data");
  cursor.end("the certification data");

  const enclave = readEnclaveReport(data.bytes(384, "the quoting enclave's report"));
  const enclaveSignature = data.bytes(64, "the signature of the quoting enclave's report");
  const authenticationData = data.bytes(
    data.u16("the authentication data's size"),
    "the authentication data",
  );
  const innerType = data.u16("the platform certification's type");
  if (innerType < 1 || innerType > Certification.pckChain)
    throw unknown(data, `the platform certification's type ${innerType} is not known`, 2);
  const inner = data.bytes(data.u32("the certificate chain's size"), "the certificate chain");
  data.end("the certificate chain");
  const chain = innerType === Certification.pckChain ? inner : undefined;
  return { signature, attestationKey, enclave, enclaveSignature, authenticationData, chain };
}

function readEnclaveReport(signed: Uint8Array): EnclaveReport {
  const view = viewOf(signed);
  return {
    signed,
    isDebug: (view.getUint8(48) & 2) !== 0,
    mrEnclave: signed.subarray(64, 96),
    mrSigner: signed.subarray(128, 160),
    productId: view.getUint16(256, true),
    svn: view.getUint16(258, true),
    reportData: signed.subarray(320),
  };
}
