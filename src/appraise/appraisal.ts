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

/** The result of comparing evidence with manifests. */
export interface Appraisal {
  /** Whether each environment in the evidence matched, and no finding is an error. */
  ok: boolean;
  evidence: AppraisedEvidence;
  manifests: AppraisedManifest[];
  /**
   * One entry for each triple of the evidence, grouped by kind and otherwise in the evidence's order. The measurements
   * of one environment are merged into one entry.
   */
  environments: AppraisedEnvironment[];
  /**
   * Environments that have reference values but are not in the evidence. They make `ok` false only with the option
   * `complete`.
   */
  notSeen: UnseenEnvironment[];
  /**
   * The values that endorsements add to the evidence: endorsed values, conditional endorsements and series. They never
   * make evidence pass.
   */
  endorsements: Endorsement[];
  /**
   * What a Veraison server would decide. Present only with a Veraison `target`. If the server would not affirm the
   * evidence, `ok` is false.
   */
  server?: ServerVerdict;
  /** A readable list of what was not checked, and so must not be concluded from this result. */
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
  /** True if nothing proves where the evidence came from, and it was compared only because of `unverifiedEvidence`. */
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
  /** The environment's attributes, as one readable line. */
  environment: string;
  /** The kind of claim that the evidence makes about the environment. */
  kind: "measurements" | "identity-keys" | "attestation-keys" | "software";
  /** The outcome. `cannot-judge` means that a manifest or the evidence has a profile that corimkit does not know. */
  status: "match" | "mismatch" | "not-appraised" | "cannot-judge";
  /** The matching triples. The list may stop after 16, once every measurement that any triple mentions is covered. */
  matched: TriplePlace[];
  /** Why the environment did not match. */
  reason?: string;
  /**
   * The triples that came closest to matching. If the environment matched, this may hold a triple that expects another
   * value for something in `notCompared`.
   */
  nearest: NearestTriple[];
  /** The values in the evidence that were not compared, because no matching triple mentions them. */
  notCompared: string[];
  /** The measurements that matched only by a truncated or broken hash algorithm. Missing if there are none. */
  weak?: string[];
}

/** An environment that has reference values but is not in the evidence. `file` and `path` locate its first triple. */
export interface UnseenEnvironment extends TriplePlace {
  /** The environment's attributes, as one readable line. */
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

/**
 * One entry of the Appraisal Claims Set, which the draft calls an Environment-Claims Tuple (ECT). Its environment,
 * measurements and keys are written as in templates.
 */
export interface AcsEntry {
  cmtype: "evidence" | "reference-values" | "endorsements";
  environment: Json;
  measurements: Json[];
  authority: Json[];
  profile?: string;
}
