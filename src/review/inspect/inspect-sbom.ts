import type { Report } from "../../core/report.js";
import type { IdentifiedFile } from "../../manifest/identify.js";
import { sbomOf, tagsOfSbom } from "../../manifest/sbom.js";
import type { Inspection } from "./inspection.js";
import { noteOnlyNamed, shownTag } from "./shown.js";

/** Shows each component as the template of its CoSWID. */
export function inspectSbom(content: IdentifiedFile, report: Report): Inspection {
  const sbom = sbomOf(content);
  const { format: kind, description } = sbom;
  if (!sbom.source) {
    noteOnlyNamed(content.file, report);
    return { kind, description };
  }
  const tags = tagsOfSbom(content, sbom, { report, purpose: "display" }, "reading").map(shownTag);
  return { kind, description, tags };
}
