import { sameBytes, viewOf } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import type { Cursor } from "../cursor.js";
import { bankWithId, bankWithSize } from "../event-log/banks.js";
import {
  type Attest,
  damagedSelection,
  MOST_BANKS,
  MOST_SELECT_BYTES,
  type Selected,
  selectedBy,
} from "./attest.js";

export interface Pcr extends Selected {
  readonly value: Uint8Array;
}

/** Whether these values, one after another, have the signed digest. Its length tells its algorithm. */
export function givesDigest(values: readonly Uint8Array[], { pcrDigest }: Attest): boolean {
  const hash = bankWithSize(pcrDigest.length)?.hash;
  return hash !== undefined && sameBytes(host.crypto.digest(hash, ...values), pcrDigest);
}

/**
 * The quoted PCRs with the values that `valueFor` finds. Returns nothing unless those values give the signed digest.
 */
export function signedPcrs(
  attest: Attest,
  valueFor: (selected: Selected) => Uint8Array | undefined,
): Pcr[] | undefined {
  const pcrs: Pcr[] = [];
  for (const selected of attest.selected) {
    const value = valueFor(selected);
    // With a wrong length, bytes could move from one PCR to the next and keep the digest.
    if (value?.length !== selected.bank.size) return undefined;
    pcrs.push({ ...selected, value });
  }
  return givesDigest(
    pcrs.map(({ value }) => value),
    attest,
  )
    ? pcrs
    : undefined;
}

export function findPcr<T extends Selected>(pcrs: readonly T[], { bank, index }: Selected): T | undefined {
  return pcrs.find((pcr) => pcr.bank === bank && pcr.index === index);
}

// By default, tpm2-tools saves its C structures as they are in memory: a TPML_PCR_SELECTION, a count, and that many
// TPML_DIGEST. They are little-endian, and each list has room for its largest size.

const DIGESTS_IN_LIST = 8;
const LARGEST_DIGEST = 64;

export function startsPcrFile(bytes: Uint8Array): boolean {
  if (bytes.length < 8) return false;
  const view = viewOf(bytes);
  const count = view.getUint32(0, true);
  return (
    count > 0 &&
    count <= MOST_BANKS &&
    bankWithId(view.getUint16(4, true)) !== undefined &&
    view.getUint8(6) <= MOST_SELECT_BYTES
  );
}

export function readPcrFile(outer: Cursor): Pcr[] {
  const field = "the file of PCRs";
  const head = outer.part(4 + 8 * MOST_BANKS + 4, field, "little");
  const count = head.u32(field);
  const selected = Array.from({ length: MOST_BANKS }, () => head.part(8, field))
    .slice(0, count)
    .flatMap((slot) => {
      const [id, size] = [slot.u16(field), slot.u8(field)];
      if (size > MOST_SELECT_BYTES) throw damagedSelection(slot, `${8 * size} PCRs in one bank`);
      return selectedBy(id, slot.bytes(size, field), slot);
    });
  const values: Uint8Array[] = [];
  for (let lists = head.u32(field); lists > 0 && values.length <= selected.length; lists--) {
    const list = outer.part(4 + DIGESTS_IN_LIST * (2 + LARGEST_DIGEST), field, "little");
    for (let left = list.u32(field); left > 0; left--) {
      const digest = list.part(2 + LARGEST_DIGEST, field);
      values.push(digest.bytes(digest.u16(field), "a PCR's value"));
    }
  }
  return paired(selected, values, (message) => head.fault("wrong-length", message));
}

/** Pairs the PCRs of a selection with values that come in the same order, without names. */
export function paired(
  selected: readonly Selected[],
  values: readonly Uint8Array[],
  fault: (message: string) => Error,
): Pcr[] {
  if (values.length !== selected.length) {
    throw fault(
      `there are ${values.length} values for ${selected.length} PCRs; give those that came with the quote`,
    );
  }
  return selected.map((pcr, at) => ({ ...pcr, value: values[at] as Uint8Array }));
}
