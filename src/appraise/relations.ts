import type { AttesterTrust } from "../evidence/format.js";
import type { Environment } from "../formats/comid/environment.js";
import type { KeyTriple } from "../formats/comid/triples.js";
import type { ReadTag } from "../formats/tags.js";
import type { Condition } from "./acs.js";
import type { TriplePlace } from "./appraisal.js";
import type { Element, Entry, Origin } from "./claims.js";

/** rv-item */
export interface Reference extends Condition {
  readonly environment: Environment;
  readonly origin: Origin;
  readonly place: TriplePlace;
  /** Where it was made from several tags: the places of the others. */
  readonly otherPlaces?: readonly TriplePlace[];
  /** Set where its only defect is that it says too little to vouch for the attester. */
  readonly saysTooLittle?: boolean;
  /** Its measurements that are never compared. */
  readonly remarks?: readonly Element[];
}

/** A series of conditions and what each adds. Any other endorsement is a series of one. */
export interface Endorser {
  readonly series: readonly {
    readonly conditions: readonly Condition[];
    readonly additions: readonly Entry[];
  }[];
  readonly place: TriplePlace;
}

export interface EndorsedKeys extends Pick<Reference, "attributes" | "defect" | "place"> {
  readonly triple: KeyTriple;
}

export interface SoftwareLink extends Pick<Reference, "attributes" | "place"> {
  readonly tagIds: readonly string[];
}

export interface SoftwareReference extends Pick<Reference, "defect" | "place" | "origin"> {
  readonly tag: ReadTag;
}

/** The draft's staging area. */
export interface Relations {
  readonly references: Reference[];
  /** The reference triples whose environment this kind of evidence can never have, or which cannot be read. */
  readonly inapplicable: Pick<Reference, "attributes" | "place">[];
  readonly endorsers: Endorser[];
  readonly identityKeys: EndorsedKeys[];
  readonly attestationKeys: EndorsedKeys[];
  readonly softwareLinks: SoftwareLink[];
  readonly software: SoftwareReference[];
  /** The triples that cannot be applied to any evidence. */
  readonly unusable: TriplePlace[];
  readonly stores: AttesterTrust["stores"][number][];
  /** The defects that say that a manifest's profile is not known. */
  readonly unknownProfiles: Set<string>;
}
