import type { Environment } from "../formats/comid/environment.js";
import type { Measurement } from "../formats/comid/measurement.js";
import type { KeyTriple } from "../formats/comid/triples.js";
import type { Coswid } from "../formats/coswid/coswid.js";
import type { Measured, Override, Profile } from "../formats/profiles/profile.js";
import type { Context } from "../schema/context.js";

/** What evidence states, as the draft's triples. */
export interface Claims {
  /** The profile whose terms the triples use. */
  readonly profile?: string;
  readonly triples: readonly EvidenceTriple[];
  readonly identityKeys?: readonly KeyTriple[];
  readonly attestationKeys?: readonly KeyTriple[];
  readonly software?: readonly SoftwareTriple[];
  /** What the comparison of these triples leaves open, in words. */
  readonly notChecked?: readonly string[];
}

export interface EvidenceTriple {
  readonly environment: Environment;
  /** The stable values: those that each boot of one release reports again. */
  readonly measurements: readonly Measurement[];
  /** The values that change with each boot or report. They are compared too, but make no reference values. */
  readonly perBoot?: readonly Measurement[];
  /** What `learn` needs to know of the stable values. */
  readonly notes?: ReadonlyMap<Measurement, Claim>;
  /** Where it differs from that of the claims. */
  readonly profile?: string;
  /** What `learn` calls its template, such as "realm". By default it is the format's name. */
  readonly name?: string;
  /** The environment that `learn` writes. By default it is the class, and the instance only where there is no class. */
  readonly learnedEnvironment?: Environment;
  /** Set where the attester allows debugging. It then matches only a reference triple that asks for that. */
  readonly debugging?: Debugging;
  /** As in `Matching`, for this environment alone. */
  readonly requiresEvery?: string;
}

export interface Debugging {
  /** Such as "the guest policy allows debugging". */
  readonly reason: string;
  /** Whether a triple that matched asks for it. One with the flag `is-debug: true` always does. */
  isAskedBy?(expected: readonly Measured[]): boolean;
}

/** One measurement of evidence, and what a reference value may be made of it. */
export interface Claim {
  readonly measurement: Measurement;
  /** `learn` keeps a stable value as it is, makes the `svn` of a minimum a `min-value`, and leaves out the rest. */
  readonly kind: "stable" | "minimum" | "per-boot";
  /** What the value is, in a sentence. `learn` writes it above the value. */
  readonly comment?: string;
  /** What `learn` writes in its place, such as a masked value or a profile's own kind of minimum. */
  readonly learnAs?: readonly Measurement[];
}

export function evidenceTriple(
  environment: Environment,
  claims: readonly Claim[],
  more: Pick<EvidenceTriple, "profile" | "name" | "learnedEnvironment" | "debugging" | "requiresEvery"> = {},
): EvidenceTriple {
  const kept = claims.filter(({ kind }) => kind !== "per-boot");
  return {
    environment,
    measurements: kept.map(({ measurement }) => measurement),
    perBoot: claims.filter(({ kind }) => kind === "per-boot").map(({ measurement }) => measurement),
    notes: new Map(kept.map((claim) => [claim.measurement, claim])),
    ...more,
  };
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

export interface Stated {
  readonly environment: Environment;
  readonly measurements: readonly Measurement[];
}

/** How a format of evidence sees what manifests state. Measurements come in their newest form. */
export interface Matching {
  /** The key of software components in a manifest that names no profile. */
  readonly componentKey?: string;
  /** Why a manifest with this profile does not apply. */
  refuses?(profile: Profile): string | undefined;
  /** A reference triple or a condition in the terms of the claims. `profile` is the manifest's. It is asked first. */
  restate?(stated: Stated, profile: Profile | undefined): Stated;
  /** What counts of an environment. Nothing, if it is not about such an attester. */
  environment?(environment: Environment): Environment | undefined;
  /** What counts of the values of a measurement in a condition. */
  values?(measured: Measured): Measured["values"];
  /** Replaces rules of comparison, after those of the manifest's profile and of the evidence's. */
  readonly compare?: Override;
  /** Whether a measurement only helps to explain a mismatch, like an event of a log. It is never compared. */
  isRemark?(measured: Measured): boolean;
  /** Why a reference triple says too little to vouch for anything. */
  lacks?(measurements: readonly Measured[]): string | undefined;
  /**
   * The parts of the attester that a reference triple is about, such as "PCR 4". Only triples with a part in common
   * are alternatives, so each of the others must be met too. Without this, all triples are alternatives.
   */
  partsOf?(measurements: readonly Measured[]): readonly string[];
  /** Set where each measurement must be in a triple that matches: what one is called, such as "software component". */
  readonly requiresEvery?: string;
}
