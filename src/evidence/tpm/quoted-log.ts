import { sameBytes, toHex } from "../../core/bytes.js";
import type { Report } from "../../core/report.js";
import { pcrName } from "../event-log/banks.js";
import type { EventLog } from "../event-log/read.js";
import type { LoggedRegister } from "../event-log/reference.js";
import { extendedIndexes, replay } from "../event-log/replay.js";
import type { Attest, Selected } from "./attest.js";
import { type Pcr, signedPcrs } from "./pcrs.js";

export interface LoggedPcr extends LoggedRegister {
  readonly index: number;
}

/** The firmware logs all that goes into PCRs 0 to 7. Later software extends others without telling this log. */
const LAST_OF_FIRMWARE = 7;

export function loggedPcr(log: EventLog, { bank, index }: Selected): LoggedPcr | undefined {
  const replayed = replay(log, index, bank);
  return replayed && { index, name: pcrName(index), replayed };
}

/** PCRs 17 to 22 are all ones, until a dynamic launch resets them. */
export function resetValue({ bank, index }: Selected): Uint8Array {
  return new Uint8Array(bank.size).fill(index >= 17 && index <= 22 ? 0xff : 0);
}

/** Finds the values of the PCRs by replaying the log, for a quote that comes without them. */
export function pcrsFromLog(attest: Attest, log: EventLog, report: Report): Pcr[] | undefined {
  const extended = [0, ...extendedIndexes(log)];
  const pcrs = signedPcrs(attest, (pcr) =>
    extended.includes(pcr.index) ? replay(log, pcr.index, pcr.bank)?.value : resetValue(pcr),
  );
  if (pcrs) return pcrs;
  const lacking = attest.selected.find(({ bank }) => !log.banks.includes(bank));
  const message = lacking
    ? lacksBank(log, lacking)
    : `the log does not replay to the quoted digest ${toHex(attest.pcrDigest)}; give the values of the PCRs too (tpm2_quote -o), to see which one differs`;
  report.error("log-replay", message, { file: log.file });
  return undefined;
}

/** Returns the quoted PCRs that the log accounts for, and reports each that it contradicts. */
export function checkLog(pcrs: readonly Pcr[], log: EventLog, report: Report): LoggedPcr[] {
  const refuse = (message: string): void => report.error("log-replay", message, { file: log.file });
  const extended = extendedIndexes(log);
  const due = pcrs.filter(({ index }) => index <= LAST_OF_FIRMWARE || extended.includes(index));
  const tried = due.flatMap((pcr) => {
    const logged = loggedPcr(log, pcr);
    return logged ? [{ pcr, logged }] : [];
  });
  const untried = due.find(({ index }) => !tried.some(({ pcr }) => pcr.index === index));
  if (untried) refuse(lacksBank(log, untried));
  else if (due.length === 0) {
    refuse(
      `the log extends none of the quoted PCRs; quote some of ${extended.join(", ") || "those that it has"}, or leave out the log`,
    );
  }
  return tried.flatMap(({ pcr, logged }) => {
    const { value, steps } = logged.replayed;
    if (sameBytes(value, pcr.value)) return [logged];
    const last = steps.findLast((step) => sameBytes(step.value, pcr.value));
    const fix = last
      ? `the quote was made after event ${last.event.number}, and the log goes on; take a new quote`
      : "the log is from another boot, or lacks an extension; take the log and the quote together";
    refuse(
      `the log replays ${logged.name} (${pcr.bank.name}) to ${toHex(value)}, but the quote has ${toHex(pcr.value)}: ${fix}`,
    );
    return [];
  });
}

function lacksBank(log: EventLog, { bank, index }: Selected): string {
  const usable = log.banks.filter((other) => replay(log, index, other)).map(({ name }) => name);
  const fix =
    usable.length > 0 ? `quote the ${usable.join(" or ")} bank, or leave out the log` : "leave out the log";
  return `the log cannot be replayed for PCR ${index} in the quoted ${bank.name} bank; ${fix}`;
}

/** The lines for `notChecked`: events that the quote does not cover, and quoted PCRs that the log does not explain. */
export function gapsOf(pcrs: readonly Pcr[], log: EventLog, logged: readonly LoggedPcr[]): string[] {
  const isOpen = (index: number): boolean => !logged.some((pcr) => pcr.index === index);
  const unsigned = extendedIndexes(log).filter(isOpen);
  const unlogged = new Set(
    pcrs
      .filter((pcr) => !sameBytes(pcr.value, resetValue(pcr)))
      .map(({ index }) => index)
      .filter(isOpen),
  );
  return [
    ...(unsigned.length > 0
      ? [`the log's events for PCR ${unsigned.join(", ")}: the quote does not cover them`]
      : []),
    ...(unlogged.size > 0
      ? [`what went into PCR ${[...unlogged].join(", ")}: the log has no events for that`]
      : []),
  ];
}
