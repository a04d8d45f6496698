import { toInteger } from "../../cbor/value.js";
import { viewOf } from "../../core/bytes.js";
import type { Report } from "../../core/report.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import type { Cursor } from "../cursor.js";
import { claimedDigest } from "../digest.js";
import { rawValue } from "../raw-value.js";

// DMTF's DSP0274: a measurement record is a series of blocks.

export interface MeasurementBlock {
  readonly index: number;
  /** DMTFSpecMeasurementValueType, without the bit that marks a raw value. */
  readonly type: number;
  readonly isRaw: boolean;
  readonly value: Uint8Array;
  /** Of the value, in the file. */
  readonly offset: number;
  /** The value in the draft's terms. */
  readonly values: Measurement["value"];
}

const DMTF_SPECIFICATION = 1;
const RAW = 0x80;
/** The type and the size of a value. */
const VALUE_HEADER = 3;

const valueTypes = [
  "immutable ROM",
  "mutable firmware",
  "hardware configuration",
  "firmware configuration",
  "measurement manifest",
  "debug and device mode",
  "firmware version",
  "firmware security version",
  "extended measurement",
  "information",
  "structured measurement manifest",
];
const [DEVICE_MODE, SECURITY_VERSION] = [5, 7];
/** Debugging is active, or has been since the last reset. */
const DEBUG_MODES = 0x0f;

export function describeType({ type }: MeasurementBlock): string {
  return valueTypes[type] ?? `type ${type}`;
}

/** A record has no magic number, but the header of its first block gives one size twice. */
export function startsWithBlock(bytes: Uint8Array): boolean {
  if (bytes.length < 7) return false;
  const view = viewOf(bytes);
  const [index, size] = [view.getUint8(0), view.getUint16(5, true)];
  return (
    index > 0 &&
    view.getUint8(1) === DMTF_SPECIFICATION &&
    (view.getUint8(4) & ~RAW) < valueTypes.length &&
    size > 0 &&
    view.getUint16(2, true) === size + VALUE_HEADER
  );
}

/** Reads up to the end, or up to padding. */
export function readBlocks(cursor: Cursor, report: Report): MeasurementBlock[] {
  const blocks = new Map<number, MeasurementBlock>();
  while (!cursor.atPadding) {
    const start = cursor.offset;
    const block = readBlock(cursor, report);
    if (blocks.has(block.index))
      throw cursor.fault(
        "invalid-value",
        `block ${block.index} is there twice; get the measurements again`,
        start,
      );
    blocks.set(block.index, block);
  }
  return [...blocks.values()];
}

function readBlock(cursor: Cursor, report: Report): MeasurementBlock {
  const index = cursor.u8("a block's index");
  const name = `block ${index}`;
  if (index === 0 || index === 0xff)
    throw cursor.fault(
      "invalid-value",
      `there is no ${name} in SPDM; the file is damaged, so get it again`,
      cursor.offset - 1,
    );
  if (cursor.u8(`the specification of ${name}`) !== DMTF_SPECIFICATION) {
    const message = `${name} is not in DMTF's format, which is the only one that corimkit reads`;
    throw cursor.fault("evidence-version", message, cursor.offset - 1);
  }
  const body = cursor.part(cursor.u16(`the size of ${name}`), name);
  const typeAndForm = body.u8(`the type of ${name}`);
  const size = body.u16(`the size of the value of ${name}`);
  const { offset } = body;
  const value = body.bytes(size, `the value of ${name}`);
  if (body.left > 0)
    throw body.fault(
      "wrong-length",
      `${name} is longer than its value; the file is damaged, so get it again`,
    );
  const [type, isRaw] = [typeAndForm & ~RAW, typeAndForm >= RAW];
  const values = isRaw
    ? rawValues(type, value)
    : { digests: [claimedDigest(undefined, value, name, report, body.place(offset))] };
  return { index, type, isRaw, value, offset, values };
}

function rawValues(type: number, value: Uint8Array): Measurement["value"] {
  const view = viewOf(value);
  if (type === SECURITY_VERSION && value.length === 8)
    return { svn: { type: "exact-value", value: toInteger(view.getBigUint64(0, true)) } };
  const raw = rawValue(value);
  if (type !== DEVICE_MODE || value.length < 16) return raw;
  return { ...raw, flags: { "is-debug": (view.getUint32(12, true) & DEBUG_MODES) !== 0 } };
}
