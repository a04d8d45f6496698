import type { Environment } from "../formats/comid/environment.js";
import type { Measurement } from "../formats/comid/measurement.js";
import type { KeyTriple } from "../formats/comid/triples.js";
import type { Coswid } from "../formats/coswid/coswid.js";
import type { Measured, Override, Profile } from "../formats/profiles/profile.js";
import type { Context } from "../schema/context.js";

/** What evidence states, as the draft's triples. */
export interface EvidenceClaims {
  /** The profile whose terms the triples use. */
  readonly profile?: string;
  readonly triples: readonly EvidenceTriple[];
  readonly identityKeys?: readonly KeyTriple[];
  readonly attestationKeys?: readonly KeyTriple[];
  readonly software?: readonly SoftwareTriple[];
  /** What a match of these triples does not prove, in words. */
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
  /** The profile of this triple, if it differs from that of the whole evidence. */
  readonly profile?: string;
  /** What `learn` calls its template, such as "realm". By default it is the format's name. */
  readonly name?: string;
  /** The environment that `learn` writes. By default it is the class, and the instance only where there is no class. */
  readonly learnedEnvironment?: Environment;
  /** Set where the attester allows debugging. It then matches only a reference triple that asks for that. */
  readonly debugging?: Debugging;
  /** Works like `Matching.requiresEvery`, for this environment alone. */
  readonly requiresEvery?: string;
}

export interface Debugging {
  /** Such as "the guest policy allows debugging". */
  readonly reason: string;
  /**
   * Whether a matching reference triple asks for debugging in the format's own terms. The flag `is-debug: true` always
   * asks for it.
   */
  isAskedBy?(expected: readonly Measured[]): boolean;
}

/** One measurement of evidence, and what a reference value may be made of it. */
export interface Claim {
  readonly measurement: Measurement;
  /**
   * `learn` writes a stable value as it is, writes the `svn` of a minimum as a `min-value`, and leaves per-boot values
   * out.
   */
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
  /** The context in which they were read, which locates findings. */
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

/** How a format of evidence reads the reference values of manifests. Measurements are given in their newest form. */
export interface Matching {
  /** The key of software components in a manifest that names no profile. */
  readonly componentKey?: string;
  /** Why a manifest with this profile does not apply. */
  refuses?(profile: Profile): string | undefined;
  /**
   * Rewrites a reference triple or a condition in the terms of the evidence's claims. It runs before the other hooks.
   * `profile` is the manifest's.
   */
  restate?(stated: Stated, profile: Profile | undefined): Stated;
  /**
   * The parts of a manifest's environment that are compared. Returns nothing if it is not about this kind of attester.
   */
  environment?(environment: Environment): Environment | undefined;
  /** The values of a manifest's measurement that are compared. */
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
  /**
   * Set if every measurement of the evidence must be in a matching triple. It is what messages call one, such as
   * "software component".
   */
  readonly requiresEvery?: string;
}
