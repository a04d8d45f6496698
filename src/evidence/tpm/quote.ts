import { toHex } from "../../core/bytes.js";
import type { Report } from "../../core/report.js";
import { type Bank, bankWithSize } from "../event-log/banks.js";
import { type EventLog, readEventLog } from "../event-log/read.js";
import type { EvidenceInput, ParsedEvidence } from "../format.js";
import { spellSelection } from "./attest.js";
import { enactTrustToken, joinedFiles } from "./forms/binary.js";
import { parsecToken } from "./forms/parsec.js";
import type { QuoteForm, QuoteParts } from "./forms/parts.js";
import { printedQuote } from "./forms/printed.js";
import { trusteeEvidence } from "./forms/trustee.js";
import { findPcr, signedPcrs } from "./pcrs.js";
import { checkLog, type LoggedPcr, pcrsFromLog } from "./quoted-log.js";

const forms: readonly QuoteForm[] = [
  trusteeEvidence,
  joinedFiles,
  enactTrustToken,
  printedQuote,
  parsecToken,
];

/** A quote that has been read. It has `pcrs` only if their values give the signed digest. */
export interface Quote extends QuoteParts, ParsedEvidence {
  readonly origin: string;
  /** The hash of the signature. Missing where neither the signature nor the digest of the PCRs tells it. */
  readonly hash?: Bank;
  readonly log?: EventLog;
  /** The PCRs that the log replays to. */
  readonly logged: readonly LoggedPcr[];
}

export function formOf(input: EvidenceInput): QuoteForm | undefined {
  return forms.find((form) => form.recognises(input));
}

export function readQuote(input: EvidenceInput, form: QuoteForm, report: Report): Quote {
  const { file } = input;
  const parts = form.read(input);
  const hash = hashOf(parts, file, report);
  const log = input.log && readEventLog(input.log, report);
  const pcrs = parts.pcrs ? checkPcrs(parts, file, report) : log && pcrsFromLog(parts.attest, log, report);
  const logged = log && pcrs ? checkLog(pcrs, log, report) : [];
  return { ...parts, origin: form.origin, hash, pcrs, log, logged };
}

/** A TPM uses one hash for the signature and for the digest of the PCRs. */
function hashOf(
  { attest: { pcrDigest }, signature }: QuoteParts,
  file: string,
  report: Report,
): Bank | undefined {
  const [named, fitting] = [signature?.hash, bankWithSize(pcrDigest.length)];
  const fact = `the digest of the PCRs has ${pcrDigest.length} bytes`;
  if (!fitting)
    report.error("digest-length", `${fact}, which fits neither SHA-1 nor SHA-2; get the quote again`, {
      file,
    });
  else if (named && named !== fitting) {
    report.warning(
      "digest-length",
      `${fact}, so it is taken as ${fitting.name}, although the signature names ${named.name}`,
      { file },
    );
  }
  return named ?? fitting;
}

/**
 * Checks the values of the PCRs against the signed digest. Which PCRs were quoted is taken from the signed message,
 * since the names beside the values are not signed.
 */
function checkPcrs({ attest, pcrs = [] }: QuoteParts, file: string, report: Report): Quote["pcrs"] {
  const { selected, pcrDigest } = attest;
  const isSameSet = pcrs.length === selected.length && selected.every((pcr) => findPcr(pcrs, pcr));
  const signed = isSameSet ? signedPcrs(attest, (pcr) => findPcr(pcrs, pcr)?.value) : undefined;
  if (signed) return signed;
  const fault = isSameSet
    ? `the values of the PCRs do not give the quoted digest ${toHex(pcrDigest)}`
    : `the quote covers the PCRs (${spellSelection(selected)}), but the values are those of (${spellSelection(pcrs)})`;
  report.error("evidence-binding", `${fault}; give the values that came with this quote`, { file });
  return undefined;
}
