import type { Content } from "../core/input.js";
import type { Report } from "../core/report.js";
import { identityOf } from "../formats/corim/tag-set.js";
import type { ReadOptions, ReadTag } from "../formats/tags.js";
import type { Manifest, ManifestKind, ManifestOptions } from "./manifest.js";
import type { ManifestTrust } from "./trust.js";

/** A format that manifests come in. */
export interface Source {
  recognises(content: Content): boolean;
  /** Without a look at any signature. A tag that cannot be read is an error in the report. */
  read(content: Content, report: Report, options: ManifestOptions): Manifest | Promise<Manifest>;
  /** Throws unless the signature holds, and reads only what it covers. */
  verify(content: Content, trust: ManifestTrust, report: Report, options: ManifestOptions): Promise<Manifest>;
}

export function neededFor({ softwareOnly }: ManifestOptions): string {
  return softwareOnly
    ? "a CoSWID, a SWID tag, a CoRIM or a uSWID container"
    : "a CoRIM, a CoMID, a CoSWID, a CoTL, a CoTS store, a SWID tag or a uSWID container";
}

/** By default, what lets two readers see different content is an error, and other faults are warnings. */
export function readingFor(
  report: Report,
  { purpose = "verify", softwareOnly }: ManifestOptions,
): ReadOptions {
  return { report, purpose, onlyTo: softwareOnly ? "check" : undefined };
}

/** Unsigned tags with no CoRIM around them. */
export function manifestOfTags(file: string, kind: ManifestKind, tags: readonly ReadTag[]): Manifest {
  const id = tags[0] && tags.length === 1 ? identityOf(tags[0])?.id : undefined;
  return { file, kind, tags, id, profiles: [], periods: [], signature: "none", signers: [] };
}
