import type { Report } from "../../core/report.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import { printTag, type ReadTag } from "../../formats/tags.js";
import type { InspectedTag } from "./inspection.js";

export function shownTag(tag: ReadTag): InspectedTag {
  return { kind: tag.kind, id: identityOf(tag)?.id, template: printTag(tag) };
}

/** For a file of which `inspect` says what it is, and no more. */
export function noteOnlyNamed(file: string, report: Report): void {
  report.notice("unsupported", "this kind of file is only named; its content is not checked", { file });
}
