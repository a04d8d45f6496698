import type { Cursor } from "../cursor.js";
import { type Bank, bankWithId, spellId } from "../event-log/banks.js";

/** TPM_GENERATED_VALUE. A restricted key signs nothing that starts with it, unless the TPM itself made that. */
export const TPM_GENERATED: Uint8Array = Uint8Array.of(0xff, 0x54, 0x43, 0x47);
const TPM_ST_ATTEST_QUOTE = 0x8018;
/** The most banks that one selection may have, and the most bytes in the bitmap of one bank. */
export const MOST_BANKS = 16;
export const MOST_SELECT_BYTES = 4;

const otherTypes = new Map([
  [0x8014, "TPM2_NV_Certify"],
  [0x8015, "TPM2_GetCommandAuditDigest"],
  [0x8016, "TPM2_GetSessionAuditDigest"],
  [0x8017, "TPM2_Certify"],
  [0x8019, "TPM2_GetTime"],
  [0x801a, "TPM2_CertifyCreation"],
]);

export interface Selected {
  readonly bank: Bank;
  readonly index: number;
}

/** TPMS_ATTEST with a TPMS_QUOTE_INFO (TPM 2.0 Library, part 2). */
export interface Attest {
  /** The whole structure, which is what the key signs. */
  readonly bytes: Uint8Array;
  readonly qualifiedSigner: Uint8Array;
  readonly extraData: Uint8Array;
  /** In milliseconds. */
  readonly clock: bigint;
  readonly resetCount: number;
  readonly restartCount: number;
  readonly safe: boolean;
  readonly firmwareVersion: Uint8Array;
  /** TPML_PCR_SELECTION as it was signed. */
  readonly pcrSelect: Uint8Array;
  /** The quoted PCRs, in the order in which their values are hashed. */
  readonly selected: readonly Selected[];
  readonly pcrDigest: Uint8Array;
}

/** A TPM2B: a length of two bytes, and that many bytes. */
export function sized(cursor: Cursor, field: string): Uint8Array {
  return cursor.bytes(cursor.u16(`the length of ${field}`), field);
}

export function readAttest(cursor: Cursor): Attest {
  const start = cursor.offset;
  if (!cursor.bytes(4, "the quote's magic number").every((byte, at) => byte === TPM_GENERATED[at])) {
    const message = "the quote's message does not start with ff544347, so no TPM made it; get it again";
    throw cursor.fault("invalid-value", message, start);
  }
  const type = cursor.u16("the quote's type");
  if (type !== TPM_ST_ATTEST_QUOTE) {
    const found = otherTypes.has(type)
      ? `the result of ${otherTypes.get(type)}`
      : `of the unknown type ${spellId(type)}`;
    throw cursor.fault(
      "evidence-version",
      `this TPM attestation is ${found}, and no quote; make one with tpm2_quote`,
      start + 4,
    );
  }
  const header = {
    qualifiedSigner: sized(cursor, "the signer's name"),
    extraData: sized(cursor, "the nonce"),
    clock: cursor.u64("the clock"),
    resetCount: cursor.u32("the count of resets"),
    restartCount: cursor.u32("the count of restarts"),
    safe: cursor.u8("the clock's state") !== 0,
    firmwareVersion: cursor.bytes(8, "the firmware's version"),
  };
  const selection = cursor.offset;
  const selected = readSelection(cursor);
  const pcrSelect = cursor.since(selection);
  const pcrDigest = sized(cursor, "the digest of the PCRs");
  return { ...header, pcrSelect, selected, pcrDigest, bytes: cursor.since(start) };
}

function readSelection(cursor: Cursor): Selected[] {
  const field = "the selection of PCRs";
  const count = cursor.u32(field);
  if (count > MOST_BANKS) throw damagedSelection(cursor, `${count} banks`);
  return Array.from({ length: count }).flatMap(() => {
    const [id, size] = [cursor.u16(field), cursor.u8(field)];
    if (size > MOST_SELECT_BYTES) throw damagedSelection(cursor, `${8 * size} PCRs in one bank`);
    return selectedBy(id, cursor.bytes(size, field), cursor);
  });
}

export function damagedSelection(cursor: Cursor, found: string): Error {
  return cursor.fault(
    "invalid-value",
    `the selection has ${found}, which no TPM has; the file is damaged, so get it again`,
  );
}

/** TPMS_PCR_SELECTION: bit 0 of the first byte is PCR 0. */
export function selectedBy(id: number, bitmap: Uint8Array, cursor: Cursor): Selected[] {
  const indexes = Array.from({ length: 8 * bitmap.length }, (_, index) => index).filter(
    (index) => ((bitmap[index >> 3] as number) >> (index & 7)) & 1,
  );
  const bank = bankWithId(id);
  if (bank) return indexes.map((index) => ({ bank, index }));
  if (indexes.length === 0) return [];
  throw cursor.fault("unknown-algorithm", `the bank ${spellId(id)} is not known; quote the sha256 bank`);
}

/** Such as `sha-256: 0, 1, 7`. */
export function spellSelection(selected: readonly Selected[]): string {
  const used = [...new Set(selected.map(({ bank }) => bank))];
  const indexesIn = (wanted: Bank) =>
    selected.filter(({ bank }) => bank === wanted).map(({ index }) => index);
  return used.map((bank) => `${bank.name}: ${indexesIn(bank).join(", ")}`).join("; ") || "none";
}
