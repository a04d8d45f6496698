import type {
  Difference,
  EvidenceFacts,
  EvidenceKind,
  SignatureState,
  TriplePlace,
} from "../evidence/summary.js";
import type { Json } from "../schema/schema.js";
import type { ServerVerdict } from "./server/verdict.js";

export type { Difference, TriplePlace };

export interface Appraisal {
  /** Whether each environment in the evidence matched, and no finding is an error. */
  ok: boolean;
  evidence: AppraisedEvidence;
  manifests: AppraisedManifest[];
  /** One for each triple of the evidence, by kind and then in its order. Measurements of one environment are merged. */
  environments: AppraisedEnvironment[];
  /** The environments of the manifests that the evidence lacks. They fail it only with the option `complete`. */
  notSeen: UnseenEnvironment[];
  /** What endorsed values, conditional endorsements and series added. They never make evidence pass. */
  endorsements: Endorsement[];
  /** Only under a Veraison target. If it is not affirmed, `ok` is false. */
  server?: ServerVerdict;
  /** What this result says nothing about, in words. */
  notChecked: string[];
  /** With the option `acs`: the draft's Appraisal Claims Set. */
  acs?: AcsEntry[];
}

export interface AppraisedEvidence extends EvidenceFacts {
  file: string;
  kind: EvidenceKind;
  profile?: string;
  signature: SignatureState;
  /** The triple whose key verified it. */
  key?: TriplePlace;
  /** The root that its certificates lead to. */
  anchor?: string;
  /** Set where nothing proves where it came from, and `unverifiedEvidence` let it be compared. */
  unverified?: boolean;
}

export interface AppraisedManifest {
  file: string;
  id?: string;
  profiles: string[];
  signature: "verified" | "not-checked" | "none";
  signedBy?: string;
}

export interface AppraisedEnvironment {
  /** Its attributes, in words. */
  environment: string;
  /** What the evidence states about it. */
  kind: "measurements" | "identity-keys" | "attestation-keys" | "software";
  /** `cannot-judge` is for a manifest or evidence whose profile is not known. */
  status: "match" | "mismatch" | "not-appraised" | "cannot-judge";
  /** The matching triples. The list may stop after 16, once every measurement that any triple mentions is covered. */
  matched: TriplePlace[];
  /** Why it is no match. */
  reason?: string;
  /** The triples that came closest. Beside a match, one that wants another value for something in `notCompared`. */
  nearest: NearestTriple[];
  /** What a match leaves uncompared, because the matching triples do not mention it. */
  notCompared: string[];
  /** What matched on a truncated or broken hash alone. Missing where nothing did. */
  weak?: string[];
}

/** Its place is that of the first triple about it. */
export interface UnseenEnvironment extends TriplePlace {
  /** Its attributes, in words. */
  environment: string;
}

export interface NearestTriple extends TriplePlace {
  differences: Difference[];
  /** Whether it has further differences, which are not listed. */
  more?: boolean;
  /** What else helps to find the cause, such as the first event of the log that the triple lacks. */
  notes?: string[];
}

export interface Endorsement extends TriplePlace {
  environment: string;
  values: { measurement: string; field: string; value: string }[];
}

/** An ECT. Its environment, measurements and keys are spelled as in templates. */
export interface AcsEntry {
  cmtype: "evidence" | "reference-values" | "endorsements";
  environment: Json;
  measurements: Json[];
  authority: Json[];
  profile?: string;
}
