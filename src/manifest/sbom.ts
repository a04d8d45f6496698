import type { Content } from "../core/input.js";
import type { Report } from "../core/report.js";
import { reportLeftOut } from "../formats/sbom/left-out.js";
import type { OpenedSbom } from "../formats/sbom/open.js";
import { readSbom } from "../formats/sbom/read.js";
import type { ReadOptions, ReadTag } from "../formats/tags.js";
import type { IdentifiedFile } from "./identify.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, readingFor } from "./reading.js";

/** Why an SBOM is read. What its tags leave out matters most when they are written in place of the SBOM. */
export type SbomUse = "reading" | "writing" | "checking";

/** Parses a file of the kind `sbom`. */
export function sbomOf({ sbom }: IdentifiedFile): OpenedSbom {
  return (sbom as () => OpenedSbom)();
}

export function tagsOfSbom(
  content: Content,
  sbom: OpenedSbom,
  options: ReadOptions,
  use: SbomUse,
): ReadTag[] {
  const { file } = content;
  const { tags, unnamedHashes } = readSbom(content, sbom, options);
  reportLeftOut(sbom.leftOut, file, options.report, use === "writing");
  if (use === "checking" && unnamedHashes > 0) {
    const message = `${unnamedHashes} of the components have a hash that names no file, so it is not compared; list their files in the SBOM`;
    options.report.warning("unchecked", message, { file });
  }
  return tags;
}

export function manifestOfSbom(content: IdentifiedFile, report: Report, options: ManifestOptions): Manifest {
  const use = options.forFiles ? "checking" : "reading";
  return manifestOfTags(
    content.file,
    "sbom",
    tagsOfSbom(content, sbomOf(content), readingFor(report, options), use),
  );
}
