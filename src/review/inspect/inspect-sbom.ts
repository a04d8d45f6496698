import type { Report } from "../../core/report.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import { printTag } from "../../formats/tags.js";
import type { IdentifiedFile } from "../../manifest/identify.js";
import { sbomOf, tagsOfSbom } from "../../manifest/sbom.js";
import type { Inspection } from "./inspection.js";

/** Shows each component as the template of its CoSWID. */
export function inspectSbom(content: IdentifiedFile, report: Report): Inspection {
  const sbom = sbomOf(content);
  const { format: kind, description } = sbom;
  if (!sbom.source) {
    report.notice("unsupported", "this kind of file is only named; its content is not checked", {
      file: content.file,
    });
    return { kind, description };
  }
  const tags = tagsOfSbom(content, sbom, { report, purpose: "display" }, "reading").map((tag) => ({
    kind: "coswid" as const,
    id: identityOf(tag)?.id,
    template: printTag(tag),
  }));
  return { kind, description, tags };
}
