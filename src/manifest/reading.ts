import type { Report } from "../core/report.js";
import { readableTagId } from "../formats/common/tag-id.js";
import type { UnsignedCorim } from "../formats/corim/read.js";
import { identityOf } from "../formats/corim/tag-set.js";
import type { ReadOptions, ReadTag } from "../formats/tags.js";
import type { Manifest, ManifestKind, ManifestOptions } from "./manifest.js";

export function neededFor({ forFiles }: ManifestOptions): string {
  return forFiles
    ? "a CoSWID, a SWID tag, a CoRIM, a CoMID or a uSWID container"
    : "a CoRIM, a CoMID, a CoSWID, a CoTL, a CoTS store, a SWID tag or a uSWID container";
}

/** By default, a fault is an error only if it could make two readers see different content. Others are warnings. */
export function readingFor(report: Report, { purpose = "verify" }: ManifestOptions): ReadOptions {
  return { report, purpose };
}

/** A CoRIM, without regard to a signature around it. */
export function manifestOfCorim(file: string, read: UnsignedCorim): Manifest {
  const { corim, profiles } = read;
  return {
    file,
    kind: "corim",
    tags: read.tags.filter((tag) => tag !== undefined),
    corim,
    id: readableTagId(corim["corim-id"]),
    profiles,
    generation: read.generations[0],
    periods: read.contentPeriods,
    signature: "none",
    signers: [],
  };
}

/** Unsigned tags with no CoRIM around them. */
export function manifestOfTags(file: string, kind: ManifestKind, tags: readonly ReadTag[]): Manifest {
  const id = tags[0] && tags.length === 1 ? identityOf(tags[0])?.id : undefined;
  return { file, kind, tags, id, profiles: [], periods: [], signature: "none", signers: [] };
}
