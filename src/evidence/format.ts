import type { FindingCode } from "../core/codes.js";
import type { Content, Input } from "../core/input.js";
import type { Report } from "../core/report.js";
import type { CryptoKey } from "../formats/comid/crypto-key.js";
import type { Environment } from "../formats/comid/environment.js";
import type { Measurement } from "../formats/comid/measurement.js";
import type { VerificationKey } from "../formats/comid/verification-key.js";
import type { CoseMessage } from "../formats/corim/cose-message.js";
import type { Store } from "../formats/cots/cots.js";
import type { Document } from "../formats/document.js";
import type { Server } from "../formats/generations/servers/servers.js";
import type { Statements } from "../formats/generations/servers/statements.js";
import type { Measured } from "../formats/profiles/profile.js";
import type { ReadOptions, ReadTag } from "../formats/tags.js";
import type { Certificate } from "../signing/x509/certificate.js";
import type { EvidenceClaims, Matching } from "./claims.js";
import type {
  Difference,
  EvidenceFacts,
  EvidenceKind,
  EvidenceSection,
  InspectedEvent,
  SignatureState,
  TriplePlace,
} from "./summary.js";

/** All that corimkit knows of one format of evidence. Each has a folder here, and a row in formats.ts. */
export interface EvidenceFormat<Parsed extends ParsedEvidence = ParsedEvidence> {
  readonly name: EvidenceKind;
  /** What such a file is, as in "this is a PSA token". */
  readonly description: string;
  /** What a message calls it once the format is clear, as in "the token's signature". */
  readonly noun: string;
  /** How reference values apply to it, where that differs from the draft. */
  readonly matching?: Matching;
  /** Set where an event log may be given with it. With any other format, a log is refused. */
  readonly takesLog?: boolean;
  /** Set where the format has no signature and is accepted without one. */
  readonly needsNoSignature?: boolean;

  /**
   * Whether a file looks like this format. It reports nothing, and is true for damaged evidence too, so that `read` can
   * name the fault.
   */
  recognises(input: EvidenceInput): boolean;
  /** Names a file that is close to this format but cannot be used, such as its claims without their signature. */
  describeNearMiss?(input: EvidenceInput): string | undefined;
  /** Reports every fault, or throws a `CorimkitError`. Nothing is returned where too little can be read. */
  read(input: EvidenceInput, options: ReadOptions): Parsed | undefined;
  /** Describes the evidence for `inspect`. Unlike the methods below, it may get evidence with faults. */
  inspect(evidence: Parsed): InspectedEvidence;

  /** Reports an error for a check that fails. Where nothing can be tried, it returns `unproven(...)`. */
  authenticate(evidence: Parsed, trust: AttesterTrust): Promise<Authenticity>;
  /** The signed field that answers a challenge. */
  nonce?(evidence: Parsed): Nonce | undefined;
  /**
   * Reports the faults that no reference value can excuse, such as a lifecycle that is not secured, and returns facts
   * to show.
   */
  check?(evidence: Parsed, file: string, report: Report): EvidenceFacts;
  /** The evidence as triples. `setting` is missing where there are no manifests, as for `learn`. */
  claims(evidence: Parsed, setting?: ClaimSetting, authenticity?: Authenticity): EvidenceClaims;
  /** Reference triples that it finds in the software tags among the manifests, such as a vendor's RIMs. */
  referencesIn?(evidence: Parsed, tags: readonly SoftwareTag[], report: Report): DerivedReference[];
  /** Sentences that add to the differences from a reference triple, such as the first event that the triple lacks. */
  explain?(evidence: Parsed, mismatch: Mismatch): (string | Explanation)[];
  /** Why a Veraison server would not affirm it. Missing where the servers' rules for it are not known. */
  reasonsOfServer?(evidence: Parsed, server: Server, stored: StoredUnder, file: string): Promise<string[]>;
}

/** A file that may be evidence. Hex, base64 and a single PEM block are already decoded. */
export interface EvidenceInput extends Content {
  /** The file as `JSON.parse` gives it, if it holds JSON. */
  readonly json?: unknown;
  /**
   * The file as CBOR. The formats are first asked without it, so that binary evidence is not taken for damaged CBOR.
   */
  readonly document?: Document;
  /** The event log that was given with it, decoded likewise. */
  readonly log?: Content;
}

export interface ParsedEvidence {
  /** The profile that it names. Empty text for one that has no readable name. */
  readonly profile?: string;
  /** Why no rule can be applied to it, such as a profile that is not known. It then matches nothing. */
  readonly defect?: string;
  /** Set where an unknown profile is that defect, so that the draft's rules may be applied on request. */
  readonly hasUnknownProfile?: boolean;
}

/** Evidence that was read, with the format that read it. */
export interface Evidence {
  readonly format: EvidenceFormat;
  readonly parsed: ParsedEvidence;
}

export interface InspectedEvidence {
  readonly kind: string;
  readonly description: string;
  /** The COSE message whose signatures are shown. */
  readonly message?: CoseMessage;
  readonly sections?: EvidenceSection[];
  readonly events?: InspectedEvent[];
}

/**
 * What the manifests have, for formats whose claims depend on them, such as a TPM quote, which names no environment.
 */
export interface ClaimSetting {
  /** The environment of the attestation-key triple whose key verified the evidence. */
  readonly keyEnvironment?: Environment;
  readonly references: readonly {
    readonly environment: Environment;
    readonly measurements: readonly Measured[];
  }[];
}

/**
 * The classes that an anchor vouches for, by its stores or by several triples. Evidence that names no class, such as a
 * TPM quote, is compared only as these. Otherwise the CA of one kind of device could vouch for any other.
 */
export type AnchorClasses = readonly NonNullable<Environment["class"]>[];

export interface Nonce {
  /** Such as "REPORT_DATA". */
  readonly field: string;
  readonly value: Uint8Array;
  /** Set where the field has a fixed size, so that a shorter challenge is followed by zeros. */
  readonly padded?: boolean;
}

export interface SoftwareTag {
  readonly tag: ReadTag;
  readonly place: TriplePlace;
}

export interface DerivedReference {
  readonly environment: Environment;
  readonly measurements: readonly Measurement[];
  /** Where the tags are that it was made from. */
  readonly places: readonly [TriplePlace, ...TriplePlace[]];
  /** Why it matches nothing. */
  readonly defect?: string;
}

export interface Mismatch {
  /** The environment of the evidence that did not match. */
  readonly environment: Environment;
  /** The measurements of the reference triple that came close. */
  readonly expected: readonly Measured[];
  /** The measurements of every reference triple that applies to the environment. */
  readonly allExpected: readonly Measured[];
  readonly differences: readonly Difference[];
}

export interface Explanation {
  readonly sentence: string;
  /** The place in the log of the event that it is about. */
  readonly event?: number;
}

/** What evidence is authenticated with. */
export interface AttesterTrust {
  /** The attestation-key triples of the manifests that are about exactly this environment. */
  keysFor(environment: Environment): EndorsedAttester;
  /** The attestation-key triples that apply to this environment, including those about its whole class. */
  keysApplyingTo(environment: Environment): EndorsedAttester;
  /** The environments of all attestation-key triples, each once. */
  readonly keyEnvironments: readonly Environment[];
  /** The CoTS stores among the manifests. */
  readonly stores: readonly { readonly store: Store; readonly file: string; readonly obstacle?: string }[];
  /** Whether an environment has every attribute of a condition. */
  applies(condition: Environment, environment: Environment): boolean;
  /** What the caller gave for formats whose keys are in no manifest. */
  readonly given: GivenAttesterTrust;
  /** When certificates are judged; now, unless given. */
  readonly at?: Date;
  /** The evidence's file, for findings. */
  readonly file: string;
  readonly report: Report;
}

export interface GivenAttesterTrust {
  /** The vendor's roots. */
  readonly anchors?: readonly Input[];
  /** Certificates that the evidence does not carry. */
  readonly certificates?: readonly Content[];
  /** The attestation key itself, or a certificate of it. */
  readonly key?: Content;
}

export interface EndorsedAttester {
  /** The environment, in words. */
  readonly attester: string;
  readonly triples: readonly {
    readonly keys: readonly VerificationKey[];
    readonly environment: Environment;
    readonly place: TriplePlace;
    /** Why its keys must not be used. */
    readonly obstacle?: string;
  }[];
}

export interface Authenticity {
  readonly signature: SignatureState;
  /** For `no-key` and `none`: why nothing proves where it came from, and what to give. */
  readonly unproven?: string;
  /** The code under which that is reported, if not `not-authentic`. */
  readonly unprovenCode?: FindingCode;
  /** The subject of the anchor that its chain leads to. */
  readonly anchor?: string;
  /** The triple whose key verified it. */
  readonly key?: TriplePlace;
  /** The environment of that triple. */
  readonly environment?: Environment;
  readonly classes?: AnchorClasses;
  /** The signer's certificate first, and the anchor's last. */
  readonly path?: readonly Certificate[];
  /** For evidence of several devices: the path of each, in their order. */
  readonly paths?: readonly (readonly Certificate[] | undefined)[];
  /** The keys that were shown to stand behind the evidence. */
  readonly authority: readonly CryptoKey[];
  /** What was not judged, in words. */
  readonly notChecked: readonly string[];
}

/** What a server would have stored from the CoRIMs of one profile. */
export type StoredUnder = (profile: string) => Statements;
