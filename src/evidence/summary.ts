// The parts of an appraisal's result that a format of evidence supplies.

/** The format of a piece of evidence. The list is open, because later releases may read more formats. */
export type EvidenceKind = "concise-evidence" | "psa-token" | (string & {});

/**
 * The result of checking the evidence's signature. `no-key` means that there was no key to check it with, and `none`
 * that the evidence has no signature.
 */
export type SignatureState = "verified" | "invalid" | "no-key" | "none";

/** What a format says about the attester's state. The command prints each as a row. */
export interface EvidenceFacts {
  /** The security lifecycle of a PSA token, such as `secured`. */
  lifecycle?: string;
  /** Other facts that the evidence states, under readable names, such as `{"Reported TCB": "bootloader 3, ..."}`. */
  facts?: Record<string, string>;
}

/** Where a triple is: the manifest's file, and the path inside it. */
export interface TriplePlace {
  file: string;
  /** Such as `tags[0].triples.reference-values[2]`. Missing for a file that is one software tag. */
  path?: string;
}

/**
 * One value in which the evidence differs from a reference value. Bytes are given in full, in hex. `expected` or
 * `actual` is missing if that side has no such value.
 */
export interface Difference {
  /** The measurement's key and name, or a file's path. */
  measurement?: string;
  field: string;
  /** The part of the field that differs, such as `register 4` or a component of a TCB version. */
  component?: string;
  expected?: string;
  actual?: string;
  /** Why the values do not match, if that is not clear from `expected` and `actual`. */
  reason?: string;
}

/** A part of evidence, such as a quote's header. */
export interface EvidenceSection {
  title: string;
  /** The section's values, under readable names. Bytes are in hex. */
  values: Record<string, string>;
}

/** An entry of an event log. Only its digests are signed, not its type or description. */
export interface InspectedEvent {
  /** Its place in the log, from 0. */
  index: number;
  /** Such as `PCR 4` or `RTMR 1`. */
  register: string;
  /** Such as `EV_EFI_BOOT_SERVICES_APPLICATION`. */
  type: string;
  /** The file, variable or text that the log says was measured. */
  description?: string;
  /** In hex, by algorithm. */
  digests: Record<string, string>;
}
