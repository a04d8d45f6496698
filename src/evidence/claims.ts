import type { Environment } from "../formats/comid/environment.js";
import type { Measurement } from "../formats/comid/measurement.js";
import type { KeyTriple } from "../formats/comid/triples.js";
import type { Coswid } from "../formats/coswid/coswid.js";
import type { Measured, Profile } from "../formats/profiles/profile.js";
import type { Context } from "../schema/context.js";

/** What evidence states, as the draft's triples. */
export interface Claims {
  /** The profile whose terms the triples use. */
  readonly profile?: string;
  readonly triples: readonly EvidenceTriple[];
  readonly identityKeys?: readonly KeyTriple[];
  readonly attestationKeys?: readonly KeyTriple[];
  readonly software?: readonly SoftwareTriple[];
}

export interface EvidenceTriple {
  readonly environment: Environment;
  /** The stable values: those that each boot of one release reports again. */
  readonly measurements: readonly Measurement[];
  /** The values that change with each boot or report. They are compared too, but make no reference values. */
  readonly perBoot?: readonly Measurement[];
}

/** The files that were found in an environment. */
export interface SoftwareTriple {
  readonly environment: Environment;
  readonly found: readonly SoftwareEvidence[];
  /** Of their reading. */
  readonly context: Context;
}

export interface SoftwareEvidence {
  /** The software tag to compare with. */
  readonly tagId?: unknown;
  readonly evidence: NonNullable<Coswid["evidence"]>;
}

/** How a format of evidence sees what manifests state. Measurements come in their newest form. */
export interface Matching {
  /** Why a manifest with this profile does not apply. */
  refuses?(profile: Profile): string | undefined;
  /** What counts of an environment. Nothing, if it is not about such an attester. */
  environment?(environment: Environment): Environment | undefined;
  /** What counts of the values of a measurement in a condition. */
  values?(measured: Measured): Measured["values"];
  /** Why a reference triple says too little to vouch for anything. */
  lacks?(measurements: readonly Measured[]): string | undefined;
  /** Set where each measurement must be in a triple that matches: what one is called, such as "software component". */
  readonly requiresEvery?: string;
}
