import { Encoded } from "../../cbor/value.js";
import { type Input, readInput } from "../../core/input.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import { corim } from "../../formats/corim/corim.js";
import type { TagKind } from "../../formats/corim/embedded-tag.js";
import { type ReadCorim, readCorimFile } from "../../formats/corim/read.js";
import type { Target } from "../../formats/generations/targets.js";
import { printTag } from "../../formats/tags.js";
import { printEscaped } from "../../schema/item.js";
import type { Json } from "../../schema/schema.js";

export interface DisplayedCorim {
  /** The signer's own claims, for a signed CoRIM. */
  meta?: Json;
  corim: Json;
  /** With `showTags`: the template of each tag. */
  tags?: Json[];
  /** The CoRIM's generation. Missing if the file mixes the forms of several generations. */
  generation?: Target;
}

export interface ExtractedTag {
  /** The kind of tag. For an `unknown` one, `bytes` is the whole CBOR item, including its tag number. */
  kind: TagKind | "unknown";
  bytes: Uint8Array;
}

/** Decodes a signed or unsigned CoRIM into its template. No signature is verified. */
export function displayCorim(
  input: Input,
  options: CommonOptions & { showTags?: boolean } = {},
): Promise<WithFindings<DisplayedCorim>> {
  return reporting(options, (report) => {
    const read = readAny(input, report, options.showTags ?? false);
    const tags = (): Json[] =>
      read.tags.map((tag, index) => (tag ? printTag(tag) : printEscaped(read.corim.tags[index] as Encoded)));
    return {
      meta: read.signer?.template,
      corim: corim.print(read.corim),
      tags: options.showTags ? tags() : undefined,
      generation: read.generations[0],
    };
  });
}

/** The tags of a signed or unsigned CoRIM, in order, as they were embedded. No signature is checked. */
export function extractTags(
  input: Input,
  options: CommonOptions = {},
): Promise<WithFindings<{ tags: ExtractedTag[] }>> {
  return reporting(options, (report) => {
    const {
      corim: { tags },
      file,
    } = readAny(input, report, false);
    if (!Array.isArray(tags) || tags.length === 0) {
      report.error("empty", "there is no tag to extract", { file });
    }
    report.stopOnErrors();
    return {
      tags: tags.map(
        (tag): ExtractedTag => ({ kind: tag instanceof Encoded ? "unknown" : tag.kind, bytes: tag.bytes }),
      ),
    };
  });
}

function readAny(input: Input, report: Report, showTags: boolean): ReadCorim {
  const options = { report, purpose: "display", exact: true, onlyTo: showTags ? "print" : "check" } as const;
  const read = readCorimFile(readInput(input, report), options);
  warnOfDates(read.periods, read.file, new Date(), report);
  report.stopOnErrors();
  return read;
}
