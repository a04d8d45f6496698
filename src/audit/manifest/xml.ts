import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { readSoftwareTags } from "../../formats/software-tags.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, neededFor, readingFor } from "./source.js";
import type { ManifestTrust } from "./trust.js";

export async function readXml(content: Content, report: Report, options: ManifestOptions): Promise<Manifest> {
  const { tags, signed } = await readSoftwareTags(content, readingFor(report, options), neededFor(options));
  return { ...manifestOfTags(content.file, "swid-xml", tags), signature: signed ? "not-checked" : "none" };
}

export async function verifyXml(
  { file }: Content,
  _trust: ManifestTrust,
  _report: Report,
  _options: ManifestOptions,
): Promise<Manifest> {
  throw failure("unsupported", "an XML signature cannot be verified here", { file });
}
