import { type Input, readInput } from "../../core/input.js";
import { printableJson } from "../../core/printable.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import { extractedName } from "../../formats/corim/embedded-tag.js";
import {
  type Envelope,
  type ReadCorim,
  readCorim,
  readCorimFile,
  validating,
} from "../../formats/corim/read.js";
import type { Target } from "../../formats/generations/targets.js";
import { requirePrintable } from "../../formats/listing-size.js";
import type { Json } from "../../schema/schema.js";
import { printYaml } from "../../schema/syntax/print-yaml.js";
import { tagLists } from "../create-corim.js";
import { RELEASE_FILE, RELEASE_VERSION } from "../release-file.js";
import { withoutVariables } from "../variables.js";
import { corimTemplates, type TagEntry } from "./corim-template.js";

export interface ExtractedRelease {
  /** The templates and, last, `corimkit.yaml`. They belong in one folder. */
  files: { name: string; bytes: Uint8Array }[];
  target: Target;
}

/** The first line of an extracted release file. It shows that no person wrote the file. */
export const EXTRACTED_HEADING = "# Written by corimkit corim extract.";

const CORIM_TEMPLATE = "corim.json";

/** The templates and the release file from which `buildRelease` makes a CoRIM again. No signature is checked. */
export function extractRelease(
  input: Input,
  options: CommonOptions = {},
): Promise<WithFindings<ExtractedRelease>> {
  return reporting(options, async (report) => {
    const reading = { report, purpose: "display", exact: true, onlyTo: "print" } as const;
    const read = readCorimFile(readInput(input, report), reading);
    const { file } = read;
    if (read.tags.length === 0) report.error("empty", "there is no tag to extract", { file });
    warnOfDates(read.periods, file, new Date(), report);
    report.stopOnErrors();
    requirePrintable(read.tags, { file, bytes: read.document.bytes }, report.maxSize);

    const { target, outside, tags } = await corimTemplates(read, report);
    const { tags: _, ...template } = outside;
    const names = tags.map((tag, index) => ("kind" in tag ? extractedName(index, tag.kind, "json") : ""));
    const lists = listsOf(tags, names);
    if (!lists)
      template.tags = tags.map((tag, index) =>
        "kind" in tag ? { [tag.kind]: names[index] as string } : tag.bytes,
      );
    const release = {
      version: RELEASE_VERSION,
      target,
      corim: CORIM_TEMPLATE,
      ...lists,
      ...signingOf(read, report),
    };
    await warnIfInvalid({ file, document: read.unsigned }, report);

    const json = (name: string, value: Json): ExtractedRelease["files"][number] => ({
      name,
      bytes: Buffer.from(`${printableJson(asLiteral(value))}\n`),
    });
    const files = [
      ...tags.flatMap((tag, index) => ("kind" in tag ? [json(names[index] as string, tag.template)] : [])),
      json(CORIM_TEMPLATE, template),
      { name: RELEASE_FILE, bytes: Buffer.from(`${EXTRACTED_HEADING}\n${printYaml(asLiteral(release))}`) },
    ];
    return { files, target };
  });
}

/** The release file's lists, unless they would put the tags in another order. */
function listsOf(tags: readonly TagEntry[], names: readonly string[]): Record<string, string[]> | undefined {
  const lists = tagLists
    .map(
      ([list, kind]) =>
        [list, names.filter((_, index) => (tags[index] as { kind?: string }).kind === kind)] as const,
    )
    .filter(([, files]) => files.length > 0);
  const listed = lists.flatMap(([, files]) => files);
  return names.every((name, index) => name === listed[index]) ? Object.fromEntries(lists) : undefined;
}

function signingOf({ message, signer, file }: ReadCorim, report: Report): { sign?: Json } {
  if (!message) return {};
  report.notice(
    "form-changed",
    "the signature is not carried over; build signs again when it is given a key",
    { file },
  );
  return signer?.meta === undefined ? {} : { sign: { meta: signer.meta } };
}

async function warnIfInvalid(envelope: Envelope, report: Report): Promise<void> {
  const own = report.aside();
  await own.attempt(() => readCorim(envelope, validating(own)));
  if (own.errors > 0) {
    const message =
      "the CoRIM is not valid, so build may refuse these templates until they are mended; corim validate lists the faults";
    report.warning("form-changed", message, { file: envelope.file });
  }
}

/** Keeps `build` from taking a part of the content for a variable. */
export function asLiteral(value: Json): Json {
  if (typeof value === "string") return withoutVariables(value);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(asLiteral);
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, asLiteral(item)]));
}
