import { sameBytes, uintAt } from "../../../core/bytes.js";
import { Cursor } from "../../cursor.js";
import { type Attest, readAttest, TPM_GENERATED } from "../attest.js";
import { givesDigest, type Pcr, readPcrFile, startsPcrFile } from "../pcrs.js";
import {
  derSignatureLength,
  type QuoteSignature,
  readSignature,
  rsaSizes,
  startsSignature,
} from "../signature.js";
import type { QuoteForm, QuoteParts } from "./parts.js";

/** More than the PCRs of all banks and a signature, which may come before the message. */
const LONGEST_START = 16_384;
const NODE_ID_SIZE = 16;

function hasMagic(bytes: Uint8Array, offset: number): boolean {
  return sameBytes(bytes.subarray(offset, offset + 4), TPM_GENERATED);
}

/** The files of `tpm2_quote`, joined in any order. Each is known by its first bytes, or else by its size. */
export const joinedFiles: QuoteForm = {
  origin: "from the files of tpm2_quote",
  recognises: ({ bytes }) =>
    hasMagic(bytes, 0) ||
    hasMagic(bytes, 2) ||
    (startsOtherPart(bytes) && bytes.subarray(0, LONGEST_START).some((_, at) => hasMagic(bytes, at))),
  read(input) {
    const cursor = new Cursor(input, "big");
    let found: Partial<QuoteParts> = {};
    while (cursor.left > 0) {
      const part = nextPart(cursor, input.bytes.subarray(cursor.offset), found);
      if (!part) break;
      found = { ...found, ...part };
    }
    cursor.end("the parts of the quote");
    if (!found.attest)
      throw cursor.fault("missing-key", "the quote's message is missing; add the file of tpm2_quote -m");
    return { ...found, attest: found.attest };
  },
};

function startsOtherPart(bytes: Uint8Array): boolean {
  return startsSignature(bytes) || startsPcrFile(bytes) || derSignatureLength(bytes) !== undefined;
}

/** Names a signature or a file of PCRs that comes without its message. */
export function describeLonePart(bytes: Uint8Array): string | undefined {
  const part = startsSignature(bytes) ? "the signature" : startsPcrFile(bytes) ? "the PCRs" : undefined;
  return part && `only ${part} of a TPM quote (join all three files: cat quote.msg quote.sig quote.pcrs)`;
}

function nextPart(
  cursor: Cursor,
  rest: Uint8Array,
  found: Partial<QuoteParts>,
): Partial<QuoteParts> | undefined {
  const { attest, signature, pcrs } = found;
  if (!attest && hasMagic(rest, 0)) return { attest: readAttest(cursor) };
  if (!attest && hasMagic(rest, 2)) return { attest: readSizedAttest(cursor) };
  const size = attest && !pcrs ? attest.selected.reduce((sum, { bank }) => sum + bank.size, 0) : 0;
  if (attest && size > 0 && givesDigest([rest.subarray(0, size)], attest))
    return { pcrs: readValues(cursor, attest) };
  if (!pcrs && startsPcrFile(rest)) return { pcrs: readPcrFile(cursor) };
  const named = signature ? undefined : selfDescribedSignature(cursor, rest);
  if (named) return { signature: named };
  if (!attest || cursor.atPadding) return undefined;
  // What is left has no header: a plain RSA signature, or the values of PCRs that do not give the digest.
  const length = signature ? undefined : plainSignatureLength(rest, size, attest);
  if (length) return { signature: { scheme: "RSA", value: cursor.bytes(length, "the signature") } };
  return size > 0 ? { pcrs: readValues(cursor, attest) } : undefined;
}

/**
 * The length of a plain RSA signature at the start of `rest`. The values of the PCRs may follow it, and take `size`
 * bytes. Eight SHA-256 values are as long as the usual signature, so the length alone does not tell.
 */
function plainSignatureLength(rest: Uint8Array, size: number, attest: Attest): number | undefined {
  if (size > 0 && startsSignature(rest.subarray(size))) return undefined;
  const arePcrs = (bytes: Uint8Array): boolean =>
    startsPcrFile(bytes) || givesDigest([bytes.subarray(0, size)], attest);
  return (
    rsaSizes.find((length) => length < rest.length && arePcrs(rest.subarray(length))) ??
    rsaSizes.find((length) => rest.length === length) ??
    rsaSizes.find((length) => rest.length === length + size)
  );
}

function selfDescribedSignature(cursor: Cursor, rest: Uint8Array): QuoteSignature | undefined {
  if (startsSignature(rest)) return readSignature(cursor);
  const length = derSignatureLength(rest);
  return length === undefined ? undefined : { scheme: "ECDSA", der: cursor.bytes(length, "the signature") };
}

/** A signature in either of the formats of `tpm2_quote -f`, which is all that the cursor has left. */
export function readAnySignature(bytes: Uint8Array): (cursor: Cursor) => QuoteSignature {
  return (cursor) =>
    selfDescribedSignature(cursor, bytes) ??
    (rsaSizes.includes(bytes.length) ? { scheme: "RSA", value: cursor.rest() } : readSignature(cursor));
}

/** TPM2B_ATTEST */
function readSizedAttest(cursor: Cursor): Attest {
  const part = cursor.part(cursor.u16("the message's length"), "the quote's message");
  const attest = readAttest(part);
  part.end("the quote's message");
  return attest;
}

/** `tpm2_quote -F values` */
function readValues(cursor: Cursor, { selected }: Attest): Pcr[] {
  return selected.map((pcr) => ({
    ...pcr,
    value: cursor.bytes(pcr.bank.size, `the value of PCR ${pcr.index}`),
  }));
}

/** The node's id, which is not signed, then a TPM2B_ATTEST and a TPMT_SIGNATURE. */
export const enactTrustToken: QuoteForm = {
  origin: "in an EnactTrust token",
  recognises: ({ bytes }) => hasMagic(bytes, NODE_ID_SIZE + 2) && uintAt(bytes, NODE_ID_SIZE, 2) < 1024,
  read(input) {
    const cursor = new Cursor(input, "big");
    const instance = { type: "uuid", value: cursor.bytes(NODE_ID_SIZE, "the node's id") } as const;
    const parts = { instance, attest: readSizedAttest(cursor), signature: readSignature(cursor) };
    cursor.end("the token");
    return parts;
  },
};
