import type { AttesterTrust } from "../evidence/format.js";
import type { Environment } from "../formats/comid/environment.js";
import type { KeyTriple } from "../formats/comid/triples.js";
import type { ReadTag } from "../formats/tags.js";
import type { Condition } from "./acs.js";
import type { TriplePlace } from "./appraisal.js";
import type { Element, Entry, Origin } from "./claims.js";

/** A reference triple, prepared for comparison. The draft calls it an rv-item. */
export interface Reference extends Condition {
  readonly environment: Environment;
  readonly origin: Origin;
  readonly place: TriplePlace;
  /** If it was derived from several tags, the places of all but the first. */
  readonly otherPlaces?: readonly TriplePlace[];
  /** True if its only defect is that it asks for too little to vouch for the attester. */
  readonly saysTooLittle?: boolean;
  /** Measurements that only help to explain a mismatch, such as the events of a log. They are never compared. */
  readonly remarks?: readonly Element[];
}

/** A conditional endorsement series. Every other kind of endorsement is treated as a series with one entry. */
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

/** Everything that the manifests state, sorted by kind. The draft calls it the staging area. */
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
