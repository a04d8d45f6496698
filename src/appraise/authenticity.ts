import { fromHex, sameBytes, toHex } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import { type Input, readInput, readKeyInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import type { AttesterTrust, Authenticity, Evidence, EvidenceFormat } from "../evidence/format.js";
import { formatNamed } from "../evidence/formats.js";
import type { EvidenceFacts, EvidenceKind } from "../evidence/summary.js";
import type { AppraisedEvidence } from "./appraisal.js";
import { attributesOf, canBeCondition } from "./claims.js";
import { attestationKeysOf } from "./keys.js";
import type { Relations } from "./relations.js";

/** How evidence is read and authenticated. */
export interface AttesterOptions {
  /** The event log that goes with the evidence. */
  log?: Input;
  /** The vendor's roots: certificates, CoTS stores, or folders of them. */
  attesterAnchors?: readonly Input[];
  /** Certificates that the evidence does not carry, such as a VCEK. */
  attesterCerts?: readonly Input[];
  /** The attestation key itself, or a certificate of it. */
  attesterKey?: Input;
  /** The time at which certificates are checked. The default is now. */
  at?: Date;
  /** The challenge that the evidence must answer, as bytes or in hex. */
  nonce?: Uint8Array | string;
  /**
   * Accepts evidence even if nothing proves where it came from. A signature or certificate that is checked and fails is
   * still an error.
   */
  unverifiedEvidence?: boolean;
  /**
   * The one format that is accepted, such as `tpm-quote`. Without it, whoever sends the evidence chooses the format,
   * and may choose one that has no signature, or one that the attestation key signs without checking the values.
   */
  evidenceKind?: EvidenceKind;
}

/** The options, with their files read. */
export interface Expectations extends Pick<AttesterTrust, "given" | "at"> {
  readonly nonce?: Uint8Array;
  readonly unverifiedEvidence?: boolean;
  /** The one format that is accepted. */
  readonly format?: EvidenceFormat;
}

export interface JudgedAuthenticity extends Authenticity {
  /** Why the evidence can match nothing, whatever its values are. */
  readonly doubt?: string;
  /** Set where it is accepted only because the caller asked for that. */
  readonly unverified?: boolean;
}

export function expectationsOf(options: AttesterOptions, report: Report): Expectations {
  const { attesterAnchors, attesterCerts = [], attesterKey, at, nonce, unverifiedEvidence } = options;
  const given = {
    anchors: attesterAnchors?.map((input) => (input === "-" ? readInput(input, report) : input)),
    certificates: attesterCerts.map((input) => readInput(input, report)),
    key: attesterKey === undefined ? undefined : readKeyInput(attesterKey, report),
  };
  const format = options.evidenceKind === undefined ? undefined : formatNamed(options.evidenceKind);
  return {
    given,
    at,
    nonce: nonce === undefined ? undefined : challengeOf(nonce),
    unverifiedEvidence,
    format,
  };
}

function challengeOf(nonce: Uint8Array | string): Uint8Array {
  const bytes = typeof nonce === "string" ? fromHex(nonce.trim().replace(/^0x/i, "")) : nonce;
  if (bytes?.length) return bytes;
  const shown = typeof nonce === "string" ? ` ${quote(nonce)}` : "";
  throw failure("usage", `the nonce${shown} must be one or more bytes in hex`);
}

/** Checks who made the evidence, and that it answers the challenge. Whatever fails is reported. */
export async function judgeAuthenticity(
  evidence: Evidence,
  file: string,
  expectations: Expectations,
  { attestationKeys, stores }: Pick<Relations, "attestationKeys" | "stores">,
  report: Report,
): Promise<JudgedAuthenticity> {
  const { format, parsed } = evidence;
  const { given, at, nonce, unverifiedEvidence } = expectations;
  if (expectations.format && format !== expectations.format) {
    const message = `this is ${format.description}, but --evidence-kind asks for ${expectations.format.description}; get the evidence again`;
    throw failure("wrong-kind", message, { file });
  }
  const errors = report.errors;
  const trust = { ...attestationKeysOf(attestationKeys), stores, applies, given, at, file, report };
  const found = await format.authenticate(parsed, trust);
  const { signature } = found;
  const hasGiven = Boolean(given.key ?? given.anchors?.length);
  const isAccepted =
    signature === "verified" || (signature === "none" && format.needsNoSignature && !hasGiven);
  const unverified = !isAccepted && signature !== "invalid" && unverifiedEvidence === true;
  if (!isAccepted && !unverified && (signature !== "invalid" || report.errors === errors)) {
    const cause = found.unproven ?? `${format.noun} has no signature that could be verified`;
    const way = signature === "invalid" ? "" : ", or pass --unverified-evidence";
    report.error(found.unprovenCode ?? "not-authentic", cause + way, { file });
  }
  const isFresh = !nonce || answers(evidence, nonce, file, report);
  const doubt =
    !isAccepted && !unverified
      ? `${format.noun}'s signature is not verified`
      : isFresh
        ? undefined
        : `${format.noun} does not answer the challenge`;
  const notChecked = [
    ...(nonce
      ? []
      : ["freshness: no nonce or time of the evidence is checked, and this does not replace a verifier"]),
    ...(unverified ? ["who made the evidence: it is not verified"] : []),
    ...found.notChecked,
  ];
  return { ...found, notChecked, doubt, unverified };
}

export function summaryOf(
  { format, parsed }: Evidence,
  file: string,
  { signature, key, anchor, unverified }: JudgedAuthenticity,
  facts: EvidenceFacts | undefined,
): AppraisedEvidence {
  const grounds = { ...(key && { key }), ...(anchor && { anchor }), ...(unverified && { unverified }) };
  return { file, kind: format.name, profile: parsed.profile, signature, ...grounds, ...facts };
}

const applies: AttesterTrust["applies"] = (condition, environment) => {
  const actual = attributesOf(environment);
  return (
    canBeCondition(condition) &&
    Object.entries(attributesOf(condition)).every(([name, value]) => actual[name] === value)
  );
};

function answers({ format, parsed }: Evidence, challenge: Uint8Array, file: string, report: Report): boolean {
  const nonce = format.nonce?.(parsed);
  if (!nonce) {
    const message = `${format.noun} has no field for a nonce, so it cannot answer a challenge; leave --nonce out`;
    report.error("nonce-mismatch", message, { file });
    return false;
  }
  const { field, value, padded } = nonce;
  const isPadded = padded && value.subarray(challenge.length).every((byte) => byte === 0);
  if (sameBytes(isPadded ? value.subarray(0, challenge.length) : value, challenge)) return true;
  const message = `${field} is ${toHex(value) || "empty"}, not the nonce ${toHex(challenge)}; this is the answer to another challenge, so get fresh evidence`;
  report.error("nonce-mismatch", message, { file });
  return false;
}
