import { latin1Text, viewOf } from "../../core/bytes.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { Cursor } from "../cursor.js";
import { type Bank, banks, bankWithId, bankWithSize, PCR_COUNT, sha1Bank, spellId } from "./banks.js";
import { EV_NO_ACTION, isKnownType } from "./event-types.js";
import { describeImaLog } from "./ima.js";

/** A log of the TCG PC Client Platform Firmware Profile. A confidential guest's CCEL has the same form. */
export interface EventLog {
  readonly file: string;
  /** Whether it has a digest for each bank. The older form has only SHA-1. */
  readonly isCryptoAgile: boolean;
  readonly banks: readonly Bank[];
  readonly events: readonly LogEvent[];
}

/** An event of a log. Only its digests go into a register, so nothing vouches for its type or its data. */
export interface LogEvent {
  /** From 0, as `tpm2_eventlog` counts. */
  readonly number: number;
  readonly offset: number;
  /** A PCR. In a CCEL, 0 is MRTD and 1 is RTMR 0. */
  readonly index: number;
  readonly type: number;
  readonly digests: readonly { readonly bank: Bank; readonly value: Uint8Array }[];
  readonly data: Uint8Array;
}

/** A firmware's log has a few hundred events. */
const MOST_EVENTS = 100_000;
/** TCG_PCClientPCREvent up to its data: the index, the type, a SHA-1 digest and the data's size. */
const HEADER_SIZE = 32;
const SPEC_ID = "Spec ID Event";

/** A log has no magic number, so its first event must make sense. True for one that is cut short after that. */
export function isEventLog(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_SIZE) return false;
  const view = viewOf(bytes);
  const [index, type, size] = [0, 4, 28].map((at) => view.getUint32(at, true)) as [number, number, number];
  if (index >= PCR_COUNT) return false;
  const digest = bytes.subarray(8, 28);
  if (type === EV_NO_ACTION) return size >= 16 && size <= 0xffff && digest.every((byte) => byte === 0);
  // A real digest has many different bytes, unlike the small numbers that other formats begin with.
  return isKnownType(type) && size <= 0xffff && new Set(digest).size > 12;
}

/** Throws where the log is damaged. */
export function readEventLog(content: Content, report: Report): EventLog {
  const cursor = new Cursor(content, "little");
  if (!isEventLog(content.bytes)) {
    const ima = describeImaLog(content.bytes);
    const other = ima ? `${ima}, which is not replayed` : "no TCG event log";
    const found = content.bytes.length === 0 ? "this file is empty" : `this is ${other}`;
    throw cursor.fault(
      "wrong-kind",
      `${found}; give a copy of /sys/kernel/security/tpm0/binary_bios_measurements, or for TDX of /sys/firmware/acpi/tables/data/CCEL`,
    );
  }
  const first = readEvent(cursor, 0, undefined);
  const declared = banksOf(first, content, report);
  const events = [first];
  const padding = startOfPadding(content.bytes);
  // An event's data may end in the same bytes as the padding, so the loop only checks where each event starts.
  while (cursor.offset < padding) {
    if (events.length === MOST_EVENTS) {
      throw cursor.fault(
        "limit-count",
        `the log has more than the limit of ${MOST_EVENTS} events; check that it is a firmware's log`,
      );
    }
    events.push(readEvent(cursor, events.length, declared));
  }
  const listed = declared ? [...declared.values()] : [sha1Bank];
  return { file: content.file, isCryptoAgile: declared !== undefined, banks: listed, events };
}

/** Firmware hands over its whole log area, whose unused part is all ones or all zeros. */
function startOfPadding(bytes: Uint8Array): number {
  let start = bytes.length;
  while (start > 0 && (bytes[start - 1] === 0xff || bytes[start - 1] === 0)) start--;
  return start;
}

/**
 * Reads an event with digests of the `declared` banks. Without those, it reads the older form, which has only SHA-1.
 */
function readEvent(
  cursor: Cursor,
  number: number,
  declared: ReadonlyMap<number, Bank> | undefined,
): LogEvent {
  const { offset } = cursor;
  const name = `event ${number}`;
  const index = cursor.u32(name);
  const type = cursor.u32(name);
  // Windows gives the index 0xffffffff to events that extend nothing.
  if (index >= PCR_COUNT && type !== EV_NO_ACTION) {
    throw cursor.fault(
      "invalid-value",
      `${name} extends register ${index}, which does not exist; the log is damaged, so get it again`,
      offset,
    );
  }
  const digests = declared
    ? readDigests(cursor, name, declared)
    : [{ bank: sha1Bank, value: cursor.bytes(sha1Bank.size, `the digest of ${name}`) }];
  const data = cursor.bytes(cursor.u32(name), `the data of ${name}`);
  return { number, offset, index, type, digests, data };
}

/** TPML_DIGEST_VALUES */
function readDigests(cursor: Cursor, name: string, declared: ReadonlyMap<number, Bank>): LogEvent["digests"] {
  const digests: LogEvent["digests"][number][] = [];
  for (let left = cursor.u32(name); left > 0; left--) {
    const id = cursor.u16(`a digest of ${name}`);
    const bank = declared.get(id);
    if (!bank || digests.some((digest) => digest.bank === bank)) {
      const fault = bank
        ? `two ${bank.name} digests`
        : `a digest of algorithm ${spellId(id)}, which the log's header does not list`;
      throw cursor.fault(
        "invalid-value",
        `${name} has ${fault}; the log is damaged, so get it again`,
        cursor.offset - 2,
      );
    }
    digests.push({ bank, value: cursor.bytes(bank.size, `a digest of ${name}`) });
  }
  return digests;
}

/** The banks of TCG_EfiSpecIdEvent, by the ids that the events use. Nothing for a log of the SHA-1 form. */
function banksOf(first: LogEvent, content: Content, report: Report): Map<number, Bank> | undefined {
  const signature = latin1Text(first.data.subarray(0, 15));
  // Versions 00 and 02 are those of a BIOS and of EFI for TPM 1.2.
  if (first.type !== EV_NO_ACTION || !signature.startsWith(SPEC_ID) || /0[0-2]$/.test(signature))
    return undefined;
  const cursor = new Cursor(content, "little", HEADER_SIZE, HEADER_SIZE + first.data.length);
  const header = "the log's header";
  const major = cursor.bytes(24, header)[21];
  if (signature !== `${SPEC_ID}03` || major !== 2) {
    throw cursor.fault(
      "evidence-version",
      `the log has version ${major} and begins ${JSON.stringify(signature)}; only version 2 with "${SPEC_ID}03" is known, so get it again or update corimkit`,
      HEADER_SIZE,
    );
  }
  const count = cursor.u32(header);
  if (count === 0 || count > 2 * banks.length) {
    throw cursor.fault(
      "invalid-value",
      `${header} lists ${count} algorithms; the log is damaged, so get it again`,
      cursor.offset - 4,
    );
  }
  const declared = new Map<number, Bank>();
  for (let left = count; left > 0; left--) {
    const place = { file: content.file, offset: cursor.offset };
    const [id, size] = [cursor.u16(header), cursor.u16(header)];
    const named = bankWithId(id) ?? { id, name: `algorithm ${spellId(id)}`, size };
    const bank = named.size === size ? named : bankWithSize(size);
    if (!bank || size === 0 || declared.has(id) || [...declared.values()].includes(bank)) {
      const fault =
        bank && size > 0 ? `lists ${bank.name} twice` : `gives ${named.name} digests of ${size} bytes`;
      throw cursor.fault(
        "invalid-value",
        `${header} ${fault}; the log is damaged, so get it again`,
        place.offset,
      );
    }
    if (bank !== named) {
      report.warning(
        "digest-length",
        `${header} gives ${named.name} digests of ${size} bytes, so they are taken as ${bank.name}`,
        place,
      );
    }
    declared.set(id, bank);
  }
  return declared;
}
