import { sameBytes, toHex } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import { algorithmName } from "../../formats/common/algorithm-name.js";
import type { Digest } from "../../formats/common/digest.js";
import { ofType } from "../../formats/common/of-type.js";
import type { Measured } from "../../formats/profiles/profile.js";
import type { Claim } from "../claims.js";
import type { Explanation } from "../format.js";
import type { Bank } from "./banks.js";
import { nameEvent } from "./describe.js";
import type { Replayed, ReplayStep } from "./replay.js";

// A reference triple may list the events of a register, under keys such as "PCR 4 event 1". The register's value
// decides the verdict. The events only show where a log begins to differ.

const eventKey = /^((?:PCR|RTMR) \d+) event (\d+)$/;

/** A register of evidence, with the events that were shown to give its value. */
export interface LoggedRegister {
  /** Such as "PCR 4" or "RTMR 1". */
  readonly name: string;
  readonly replayed: Replayed;
}

export function bankDigest({ name }: Bank, value: Uint8Array): Digest {
  return { algorithm: hashAlgorithm(name)?.id ?? name, value };
}

export function digestIn(digests: readonly Digest[] | undefined, bank: Bank): Uint8Array | undefined {
  return digests?.find(({ algorithm }) => algorithmName(algorithm) === algorithmName(bank.name))?.value;
}

export function isEvent({ key }: Measured): boolean {
  return eventKey.test(ofType(key, "string") ?? "");
}

/** What `learn` writes of a register's events. */
export function eventClaims({ name, replayed }: LoggedRegister): Claim[] {
  return replayed.steps.map(({ event, digest }, position) => ({
    measurement: {
      key: { type: "string", value: `${name} event ${position + 1}` },
      value: { digests: [bankDigest(replayed.bank, digest)] },
    },
    kind: "stable",
    comment: `The log's ${nameEvent(event)}.`,
  }));
}

/**
 * Explains where a register's events begin to differ from a reference triple, in which the register has the value
 * `wanted`.
 */
export function firstDeparture(
  { name, replayed }: LoggedRegister,
  wanted: Uint8Array,
  reference: readonly Measured[],
): Explanation | undefined {
  const { bank, initial, steps, value } = replayed;
  if (sameBytes(value, wanted)) return undefined;
  const unknown = ({ event, digest }: ReplayStep, more: string) => ({
    event: event.number,
    sentence: `${name}: the first event that the reference does not have is ${nameEvent(event)}, with ${bank.name} ${toHex(digest)}; ${more}`,
  });
  const surplus = steps.find((_, at) => sameBytes(steps[at - 1]?.value ?? initial, wanted));
  if (surplus) return unknown(surplus, "before it, the register had the expected value");

  const listed = listedEvents(name, bank, reference);
  if (listed.length === 0) {
    return {
      sentence: `${name}: the reference lists no ${bank.name} events for it, so the one that differs cannot be named; learn lists them when it is given a log`,
    };
  }
  const at = steps.findIndex(
    ({ digest }, position) => !listed[position] || !sameBytes(digest, listed[position]),
  );
  const [step, expected] = [steps[at], listed[at < 0 ? steps.length : at]];
  if (step) {
    const elsewhere = listed.some((digest) => sameBytes(digest, step.digest));
    const instead = expected
      ? `the reference has ${toHex(expected)} in its place`
      : "the reference's events end before it";
    return unknown(step, elsewhere ? `${instead}, and has this one at another place` : instead);
  }
  return {
    sentence: expected
      ? `${name}: the log lacks the reference's "${name} event ${steps.length + 1}", with ${bank.name} ${toHex(expected)}`
      : `${name}: the log has the events that the reference lists, so the register started from another value, or the reference's value is not that of its events`,
  };
}

/** The sentences of several registers, with the earliest event of the log first. */
export function inLogOrder(departures: readonly (Explanation | undefined)[]): Explanation[] {
  const last = Number.MAX_SAFE_INTEGER;
  return departures
    .filter((departure) => departure !== undefined)
    .sort((a, b) => (a.event ?? last) - (b.event ?? last));
}

function listedEvents(register: string, bank: Bank, reference: readonly Measured[]): Uint8Array[] {
  return reference
    .flatMap(({ key, values }) => {
      const [, name, position] = eventKey.exec(ofType(key, "string") ?? "") ?? [];
      const digest = name === register && digestIn(values.digests, bank);
      return digest ? [{ position: Number(position), digest }] : [];
    })
    .sort((a, b) => a.position - b.position)
    .map(({ digest }) => digest);
}
