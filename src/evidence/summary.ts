// The parts of an appraisal's result that a format of evidence supplies.

/** Later releases read more formats. */
export type EvidenceKind = "concise-evidence" | "psa-token" | (string & {});

/** `none` is for evidence that has no signature. */
export type SignatureState = "verified" | "invalid" | "no-key" | "none";

/** What a format says about the attester's state. The command prints each as a row. */
export interface EvidenceFacts {
  /** The security lifecycle of a PSA token, such as `secured`. */
  lifecycle?: string;
}

export interface TriplePlace {
  file: string;
  /** Such as `tags[0].triples.reference-values[2]`. Missing for a file that is one software tag. */
  path?: string;
}
