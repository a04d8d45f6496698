import type { Content } from "../core/input.js";
import type { Report } from "../core/report.js";
import type { CryptoKey } from "../formats/comid/crypto-key.js";
import type { Environment } from "../formats/comid/environment.js";
import type { VerificationKey } from "../formats/comid/verification-key.js";
import type { CoseMessage } from "../formats/corim/cose-message.js";
import type { Document } from "../formats/document.js";
import type { Server } from "../formats/generations/servers/servers.js";
import type { Statements } from "../formats/generations/servers/statements.js";
import type { ReadOptions } from "../formats/tags.js";
import type { Claims, Matching } from "./claims.js";
import type { EvidenceFacts, EvidenceKind, SignatureState, TriplePlace } from "./summary.js";

/** All that corimkit knows of one format of evidence. Each has a folder here, and a row in formats.ts. */
export interface EvidenceFormat<Parsed extends ParsedEvidence = ParsedEvidence> {
  readonly name: EvidenceKind;
  /** What such a file is, as in "this is a PSA token". */
  readonly description: string;
  /** What a message calls it once the format is clear, as in "the token's signature". */
  readonly noun: string;
  /** How reference values apply to it, where that differs from the draft. */
  readonly matching?: Matching;

  /** A first look, which reports nothing. It is true for damaged evidence too, so that `read` can name the fault. */
  recognises(input: EvidenceInput): boolean;
  /** Names a file that is close to this format but cannot be used, such as its claims without their signature. */
  describeNearMiss?(input: EvidenceInput): string | undefined;
  /** Reports every fault. Nothing is returned where too little can be read. */
  read(input: EvidenceInput, options: ReadOptions): Parsed | undefined;
  /** Unlike the methods below, it also gets evidence with faults. */
  inspect(evidence: Parsed): InspectedEvidence;

  /** Reports an error unless the evidence is authentic, or the format has no signature. */
  authenticate(evidence: Parsed, trust: AttesterTrust): Promise<Authenticity>;
  /** Reports what no reference value decides, such as a device that is open to debugging. */
  check?(evidence: Parsed, file: string, report: Report): EvidenceFacts;
  claims(evidence: Parsed): Claims;
  /** Why a Veraison server would not affirm it. Missing for a format that no server has a scheme for. */
  reasonsOfServer?(evidence: Parsed, server: Server, stored: StoredUnder, file: string): Promise<string[]>;
}

/** A file that may be evidence. */
export interface EvidenceInput extends Content {
  /** The file as CBOR. The table is asked without it first, and again with it if the file holds CBOR. */
  readonly document?: Document;
  /** The event log that was given with it. */
  readonly log?: Content;
}

export interface ParsedEvidence {
  /** The profile that it names. Empty text for one that has no readable name. */
  readonly profile?: string;
  /** Why no rule can be applied to it, such as a profile that is not known. It then matches nothing. */
  readonly defect?: string;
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
}

/** What evidence is authenticated with. */
export interface AttesterTrust {
  /** The attestation-key triples of the manifests that are about exactly this environment. */
  keysFor(environment: Environment): EndorsedAttester;
  /** What the caller gave for formats whose keys are in no manifest. */
  readonly given?: AttesterOptions;
  /** When certificates are judged; now, unless given. */
  readonly at?: Date;
  /** The evidence's file, for findings. */
  readonly file: string;
  readonly report: Report;
}

export interface AttesterOptions {
  /** The vendor's roots. */
  readonly anchors?: readonly Content[];
  /** Certificates that the evidence does not carry. */
  readonly certificates?: readonly Content[];
  /** The attestation key itself, or a certificate of it. */
  readonly key?: Content;
  /** The challenge that the evidence must answer. */
  readonly nonce?: Uint8Array;
}

export interface EndorsedAttester {
  /** The environment, in words. */
  readonly attester: string;
  readonly triples: readonly {
    readonly keys: readonly VerificationKey[];
    readonly place: TriplePlace;
    /** Why its keys must not be used. */
    readonly obstacle?: string;
  }[];
}

export interface Authenticity {
  readonly signature: SignatureState;
  /** The triple whose key verified it. */
  readonly key?: TriplePlace;
  /** The keys that were shown to stand behind the evidence. */
  readonly authority: readonly CryptoKey[];
  /** What was not judged, in words. */
  readonly notChecked: readonly string[];
}

/** What a server would have stored from the CoRIMs of one profile. */
export type StoredUnder = (profile: string) => Statements;
