// The parts of an appraisal's result that a format of evidence supplies.

/** Later releases read more formats. */
export type EvidenceKind = "concise-evidence" | "psa-token" | (string & {});

/** `none` is for evidence that has no signature. */
export type SignatureState = "verified" | "invalid" | "no-key" | "none";

/** What a format says about the attester's state. The command prints each as a row. */
export interface EvidenceFacts {
  /** The security lifecycle of a PSA token, such as `secured`. */
  lifecycle?: string;
  /** Whatever else it says, by names in plain words, such as `{"Reported TCB": "bootloader 3, ..."}`. */
  facts?: Record<string, string>;
}

export interface TriplePlace {
  file: string;
  /** Such as `tags[0].triples.reference-values[2]`. Missing for a file that is one software tag. */
  path?: string;
}

/** Bytes are in hex, and never cut short. A side that has no such value is missing. */
export interface Difference {
  /** The measurement's key and name, or a file's path. */
  measurement?: string;
  field: string;
  /** The part of the field that differs, such as `register 4` or a component of a TCB version. */
  component?: string;
  expected?: string;
  actual?: string;
  /** Where the two values do not show why they are no match. */
  reason?: string;
}

/** A part of evidence, such as a quote's header. */
export interface EvidenceSection {
  title: string;
  /** By their names in plain words. Bytes are in hex. */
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
