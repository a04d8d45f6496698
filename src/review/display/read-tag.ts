import { type Input, readInput } from "../../core/input.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import type { TagKind } from "../../formats/corim/embedded-tag.js";
import { periodsOfTag } from "../../formats/corim/tag-set.js";
import { printTag, type ReadOptions, type ReadTag, readTagFile } from "../../formats/tags.js";
import { identifyFile } from "../../manifest/identify.js";
import { isCollection, readSoftwareTags } from "../../manifest/software-tags.js";
import type { Json } from "../../schema/schema.js";

type Displayed = Promise<WithFindings<{ template: Json }>>;

/** Returns a template from which the same CoMID can be built. A fault in the tag is only a warning. */
export function displayComid(input: Input, options: CommonOptions = {}): Displayed {
  return display("comid", input, options);
}

/**
 * Returns a template from which the same CoSWID can be built. A fault in the tag is only a warning.
 * It also takes SWID XML and uSWID. For a file with several tags, the template is a list.
 */
export function displayCoswid(input: Input, options: CommonOptions = {}): Displayed {
  return reporting(options, async (report) => {
    const content = await identifyFile(readInput(input, report));
    const { tags, signed } = await readSoftwareTags(content, displaying(report));
    if (signed) {
      const message = `this ${isCollection(content) ? "file" : "CoSWID"} is signed; its signature is not checked`;
      report.notice("unsupported", message, { file: content.file });
    }
    const templates = tags.map(printTag);
    return { template: templates.length === 1 ? (templates[0] as Json) : templates };
  });
}

/** Returns a template from which the same CoTL can be built. A fault in the tag is only a warning. */
export function displayCotl(input: Input, options: CommonOptions = {}): Displayed {
  return display("cotl", input, options);
}

/** Returns the template of a CoTS store, or of a list of stores. A fault in a store is only a warning. */
export function displayCots(input: Input, options: CommonOptions = {}): Displayed {
  return display("cots", input, options);
}

function display(kind: TagKind, input: Input, options: CommonOptions): Displayed {
  return reporting(options, (report) => ({
    template: printTag(readTagInput(kind, input, displaying(report))),
  }));
}

function displaying(report: Report): ReadOptions {
  return { report, purpose: "display", exact: true, onlyTo: "print" };
}

/** Reads a file that holds one tag, warns if its dates have passed, and stops at any error. */
export function readTagInput(kind: TagKind, input: Input, options: ReadOptions): ReadTag {
  const { report } = options;
  const content = readInput(input, report);
  const tag = readTagFile(kind, content, options);
  warnOfDates(periodsOfTag(tag), content.file, new Date(), report);
  report.stopOnErrors();
  return tag as ReadTag;
}
