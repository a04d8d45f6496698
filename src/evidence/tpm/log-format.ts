import { ccelRegisterName, pcrName, sha384Bank } from "../event-log/banks.js";
import { listEvents } from "../event-log/listing.js";
import { type EventLog, isEventLog, readEventLog } from "../event-log/read.js";
import { extendedIndexes } from "../event-log/replay.js";
import type { EvidenceFormat, ParsedEvidence } from "../format.js";
import { unproven } from "../unproven.js";
import { claimsOf, explainMismatch, type TpmState } from "./claims.js";
import type { Pcr } from "./pcrs.js";
import { loggedPcr } from "./quoted-log.js";
import { tpmMatching } from "./references.js";
import { bankSections, logSection } from "./sections.js";

interface ReplayedLog extends TpmState, ParsedEvidence {
  readonly log: EventLog;
  readonly pcrs: readonly Pcr[];
}

export const eventLogFormat: EvidenceFormat<ReplayedLog> = {
  name: "tcg-event-log",
  description: "a TCG event log",
  noun: "the log",
  matching: tpmMatching,
  recognises: ({ bytes }) => isEventLog(bytes),
  read(input, { report }) {
    const log = readEventLog(input, report);
    const indexes = extendedIndexes(log);
    const logged = log.banks.flatMap((bank) =>
      indexes.flatMap((index) => loggedPcr(log, { bank, index }) ?? []),
    );
    const lost = indexes.filter((index) => !logged.some((pcr) => pcr.index === index));
    if (lost.length > 0) {
      const message = `PCR ${lost.join(", ")} cannot be replayed: no bank of SHA-1 or SHA-2 has a digest for each event; turn on the sha256 bank`;
      report.error("log-replay", message, { file: input.file });
    }
    return {
      log,
      logged,
      pcrs: logged.map(({ index, replayed: { bank, value } }) => ({ index, bank, value })),
    };
  },
  inspect({ log, pcrs }) {
    const [description, title, nameOf] = isCcel(log)
      ? (["the event log of a confidential guest (CCEL)", "Registers by replay", ccelRegisterName] as const)
      : (["a TCG event log", "PCRs by replay", pcrName] as const);
    return {
      kind: "tcg-event-log",
      description,
      sections: [logSection(log), ...bankSections(pcrs, title, nameOf)],
      events: listEvents(log, nameOf),
    };
  },
  authenticate: async () =>
    unproven("an event log has no signature; give a quote as the evidence, and the log with --log", "none"),
  check({ log, pcrs }, file, report) {
    if (isCcel(log))
      report.error(
        "wrong-kind",
        "this is a CCEL, which has no PCRs; give its TDX quote as the evidence, and this file with --log",
        { file },
      );
    else if (pcrs.length === 0)
      report.error("empty", "no event of the log extends a PCR; get the whole log", { file });
    return { facts: { "Event log": `${log.events.length} events` } };
  },
  claims: claimsOf,
  explain: explainMismatch,
};

/** A CCEL has only SHA-384 and the indexes up to 4. A TPM's log starts with PCR 0, and goes on to PCR 7. */
function isCcel(log: EventLog): boolean {
  const indexes = extendedIndexes(log);
  const hasTdxRegisters = indexes.length > 0 && indexes.every((index) => index >= 1 && index <= 4);
  return log.banks.length === 1 && log.banks[0] === sha384Bank && hasTdxRegisters;
}
