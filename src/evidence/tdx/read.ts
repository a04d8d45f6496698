import { sameBytes, toHex } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { Cursor } from "../cursor.js";
import { ccelRegisterName } from "../event-log/banks.js";
import { type EventLog, readEventLog } from "../event-log/read.js";
import type { LoggedRegister } from "../event-log/reference.js";
import { extendedIndexes, replay } from "../event-log/replay.js";
import type { EvidenceInput, ParsedEvidence } from "../format.js";
import { bytesIn, membersOf } from "../json.js";
import { tsmReportIn } from "../tsm-report.js";
import { readQuote, rtmrs, startsLikeQuote, type TdxQuote } from "./quote.js";

export interface TdxEvidence extends ParsedEvidence {
  readonly quote: TdxQuote;
  readonly log?: EventLog;
  /** The RTMRs whose events replay to the quoted value, by number. */
  readonly logged: ReadonlyMap<number, LoggedRegister>;
}

const PROVIDER = "tdx_guest";

export function isTdxEvidence(input: EvidenceInput): boolean {
  return startsLikeQuote(quoteInJson(input.json) ?? input.bytes) || tsmReportIn(input)?.provider === PROVIDER;
}

/** Trustee's attester writes `{quote, cc_eventlog}`, and the client of Intel Trust Authority `{tdx: {quote}}`. */
function quoteInJson(json: unknown): Uint8Array | undefined {
  const { quote, tdx } = membersOf(json);
  return bytesIn(quote ?? membersOf(tdx).quote);
}

export function readTdxEvidence(input: EvidenceInput, report: Report): TdxEvidence {
  const { file } = input;
  const wrapper = tsmReportIn(input);
  const bytes = wrapper?.provider === PROVIDER ? wrapper.outblob : (quoteInJson(input.json) ?? input.bytes);
  if (!bytes)
    throw failure("wrong-type", 'the quote is missing from "outblob", or damaged; get it again', { file });
  const quote = readQuote(new Cursor({ file, bytes }, "little"), report);
  const content = input.log ?? logInJson(input);
  const log = content && readEventLog(content, report);
  return { quote, log, logged: log ? replayedRegisters(log, quote, report) : new Map() };
}

function logInJson({ json, file }: EvidenceInput): Content | undefined {
  const { cc_eventlog: log } = membersOf(json);
  if (!log) return undefined;
  const bytes = bytesIn(log);
  if (bytes) return { file, bytes };
  throw failure("wrong-type", "this must be base64; the evidence is damaged, so get it again", {
    file,
    path: "cc_eventlog",
  });
}

function replayedRegisters(log: EventLog, { body }: TdxQuote, report: Report): Map<number, LoggedRegister> {
  const logged = new Map<number, LoggedRegister>();
  const refuse = (message: string): void => report.error("log-replay", message, { file: log.file });
  const indexes = extendedIndexes(log);
  const bank = log.banks.find(({ name }) => name === "sha-384");
  if (!bank || indexes.some((index) => index > rtmrs.length)) {
    const sign = bank ? "extends registers that TDX does not have" : "has no SHA-384 digests";
    refuse(`the log ${sign}, so it is no CCEL; give a copy of /sys/firmware/acpi/tables/data/CCEL`);
    return logged;
  }
  for (const [number, field] of rtmrs.entries()) {
    // RTMR 3 is for programs in the guest, which the firmware's log knows nothing of.
    if (field === "RTMR3" && !indexes.includes(number + 1)) continue;
    const name = ccelRegisterName(number + 1);
    const replayed = replay(log, number + 1, bank);
    if (replayed && sameBytes(replayed.value, body[field])) logged.set(number, { name, replayed });
    else {
      const outcome = replayed
        ? `replays to ${toHex(replayed.value)}`
        : "has an event without a SHA-384 digest";
      refuse(
        `${name}: the log ${outcome}, but the quote has ${toHex(body[field])}; give the whole log of the same boot, or leave --log out`,
      );
    }
  }
  return logged;
}
