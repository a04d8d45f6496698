import { type Input, readInput } from "../../core/input.js";
import { type CommonOptions, reporting, type WithFindings } from "../../core/report.js";
import { identifyFile } from "../../manifest/identify.js";
import { readSoftwareTags } from "../../manifest/software-tags.js";
import type { ExtractedTag } from "./read-corim.js";

/** The payload of a signed CoSWID, or each tag of a uSWID container, as it was embedded. No signature is checked. */
export function extractCoswids(
  input: Input,
  options: CommonOptions = {},
): Promise<WithFindings<{ tags: ExtractedTag[] }>> {
  return reporting(options, async (report) => {
    const content = await identifyFile(readInput(input, report));
    const { tags } = await readSoftwareTags(content, { report, purpose: "display", onlyTo: "check" });
    report.stopOnErrors();
    if (tags.length === 0) report.error("empty", "there is no tag to extract", { file: content.file });
    return { tags: tags.map(({ kind, bytes }) => ({ kind, bytes })) };
  });
}
