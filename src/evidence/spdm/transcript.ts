import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { Cursor } from "../cursor.js";
import { type NvidiaFields, readNvidiaFields } from "./nvidia-fields.js";
import { type MeasurementBlock, readBlocks } from "./record.js";

/** A GET_MEASUREMENTS request and its response. */
export interface Transcript {
  /** Such as "1.1". */
  readonly version: string;
  readonly challenge: Uint8Array;
  readonly slot?: number;
  readonly blocks: readonly MeasurementBlock[];
  readonly responderNonce: Uint8Array;
  readonly opaqueData: Uint8Array;
  /** Missing for another vendor's device. */
  readonly nvidia?: NvidiaFields;
  readonly signed: Uint8Array;
  readonly signature: Uint8Array;
}

const [GET_VERSION, GET_MEASUREMENTS, MEASUREMENTS] = [0x84, 0xe0, 0x60];
/** From 1.2 on, the signature also covers the messages that opened the connection. */
const versions = [0x10, 0x11];
const SIGNATURE_REQUESTED = 1;
const NONCE_SIZE = 32;
/** A transcript does not name its algorithm. NVIDIA's is ECDSA on P-384. */
const SIGNATURE_SIZE = 96;

function isVersion(octet = 0): boolean {
  return octet >> 4 === 1;
}

export function startsWithRequest([version, code, first = 0, second]: Uint8Array): boolean {
  if (!isVersion(version)) return false;
  if (code === GET_VERSION) return version === 0x10 && first === 0 && second === 0;
  return code === GET_MEASUREMENTS && (first & SIGNATURE_REQUESTED) !== 0 && first < 8;
}

export function startsWithResponse([version, code]: Uint8Array): boolean {
  return isVersion(version) && code === MEASUREMENTS;
}

export function readTranscript(content: Content, report: Report): Transcript {
  const cursor = new Cursor(content, "little");
  const { version, challenge, slot } = readRequest(cursor);
  const start = cursor.offset;
  if (cursor.u8("the response's version") !== version || cursor.u8("the response's code") !== MEASUREMENTS) {
    const message =
      "no MEASUREMENTS response of the request's version follows the request; get the report again";
    throw cursor.fault("invalid-value", message, start);
  }
  cursor.skip(2, "the response's parameters");
  const blocks = readCountedBlocks(cursor, report);
  const responderNonce = cursor.bytes(NONCE_SIZE, "the response's nonce");
  const opaqueData = cursor.bytes(cursor.u16("the opaque data's length"), "the opaque data");
  const signed = cursor.since(0);
  const signature = cursor.bytes(SIGNATURE_SIZE, "the signature (ECDSA on P-384)");
  cursor.end("the signature");
  const nvidia = readNvidiaFields(opaqueData);
  return {
    version: nameOf(version),
    challenge,
    slot,
    blocks,
    responderNonce,
    opaqueData,
    nvidia,
    signed,
    signature,
  };
}

function nameOf(version: number): string {
  return `${version >> 4}.${version & 15}`;
}

function readRequest(cursor: Cursor): { version: number; challenge: Uint8Array; slot?: number } {
  const version = cursor.u8("the request's version");
  const code = cursor.u8("the request's code");
  if (code !== GET_MEASUREMENTS || !versions.includes(version)) {
    const found = code === GET_MEASUREMENTS ? `SPDM ${nameOf(version)}` : "SPDM 1.2 or later";
    const message = `this is a transcript of ${found}, and corimkit reads those of 1.0 and 1.1; give its measurement record alone to compare the values`;
    throw cursor.fault("evidence-version", message, 0);
  }
  cursor.skip(2, "the request's parameters");
  const challenge = cursor.bytes(NONCE_SIZE, "the request's nonce");
  return { version, challenge, slot: version === 0x10 ? undefined : cursor.u8("the request's slot") & 15 };
}

function readCountedBlocks(cursor: Cursor, report: Report): MeasurementBlock[] {
  const start = cursor.offset;
  const count = cursor.u8("the number of blocks");
  const record = cursor.part(cursor.u24("the record's length"), "the measurement record");
  const blocks = readBlocks(record, report);
  if (blocks.length === count && record.left === 0) return blocks;
  const message = `the record does not consist of the ${count} blocks that the response names; the report is damaged, so get it again`;
  throw cursor.fault("wrong-length", message, start);
}
