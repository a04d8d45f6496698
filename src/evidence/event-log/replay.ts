import { latin1Text } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import type { Bank } from "./banks.js";
import { EV_EFI_HCRTM_EVENT, EV_NO_ACTION } from "./event-types.js";
import type { EventLog, LogEvent } from "./read.js";

/** What a log says of one register in one bank. */
export interface Replayed {
  readonly bank: Bank;
  readonly initial: Uint8Array;
  readonly steps: readonly ReplayStep[];
  readonly value: Uint8Array;
}

export interface ReplayStep {
  readonly event: LogEvent;
  readonly digest: Uint8Array;
  /** The register after this event. */
  readonly value: Uint8Array;
}

/** The indexes of the registers that the log extends, in order. */
export function extendedIndexes({ events }: EventLog): number[] {
  return [...new Set(events.filter(extendsRegister).map(({ index }) => index))].sort((a, b) => a - b);
}

export function extendsRegister({ type }: LogEvent): boolean {
  return type !== EV_NO_ACTION;
}

/**
 * Replays the events of one register. Returns nothing if the bank's hash cannot be computed, or if an event has no
 * digest for that bank.
 */
export function replay(log: EventLog, index: number, bank: Bank): Replayed | undefined {
  if (!bank.hash || !log.banks.includes(bank)) return undefined;
  const initial = new Uint8Array(bank.size);
  if (index === 0) initial[bank.size - 1] = startupLocality(log);
  const steps: ReplayStep[] = [];
  let value: Uint8Array = initial;
  for (const event of log.events) {
    if (event.index !== index || !extendsRegister(event)) continue;
    const digest = event.digests.find((candidate) => candidate.bank === bank)?.value;
    if (!digest) return undefined;
    value = host.crypto.digest(bank.hash, value, digest);
    steps.push({ event, digest, value });
  }
  return { bank, initial, steps, value };
}

/** PCR 0 starts with the locality that started the TPM in its last byte, or with 4 after a hardware root of trust. */
export function startupLocality({ events }: EventLog): number {
  for (const event of events) {
    if (event.index !== 0) continue;
    if (extendsRegister(event)) return event.type === EV_EFI_HCRTM_EVENT ? 4 : 0;
    const locality = localityIn(event.data);
    if (locality !== undefined) return locality;
  }
  return 0;
}

/** TCG_EfiStartupLocalityEvent */
export function localityIn(data: Uint8Array): number | undefined {
  return data.length === 17 && latin1Text(data.subarray(0, 16)) === "StartupLocality\0"
    ? data[16]
    : undefined;
}
