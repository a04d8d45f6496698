import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { jsonBytes } from "../../core/json-bytes.js";
import { limits } from "../../core/limits.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import type { AnyFile } from "../../formats/any-file.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import { requireListable } from "../../formats/listing-size.js";
import { writeSwidTag } from "../../formats/swid-xml/write.js";
import type { ReadTag } from "../../formats/tags.js";
import { writeUswid } from "../../formats/uswid/container.js";
import type { Json } from "../../schema/schema.js";
import { type ConvertOptions, printText, takesNoProfile } from "./notations.js";
import { hasId, softwareTagsIn } from "./software-input.js";
import { deterministic, tagTemplate } from "./tag-template.js";

/** Converts where the input or the output is a format of software tags alone. */
export async function convertSoftwareTags(
  content: Content,
  opened: AnyFile | undefined,
  options: ConvertOptions,
  report: Report,
): Promise<Uint8Array> {
  const { file } = content;
  if (options.profile !== undefined) throw takesNoProfile(file);
  const found = await softwareTagsIn(content, opened, options, report);
  report.stopOnErrors();
  if (found.length === 0)
    throw failure("empty", "this holds no software tag; convert a file that has one", { file });
  if (options.to !== "cbor" && options.to !== "uswid") requireListable(found, content, report.maxSize);
  return write(options.tag === undefined ? found : [chosen(found, options.tag, file)], file, options, report);
}

function idsOf(tags: readonly ReadTag[]): string {
  const ids = tags.slice(0, 8).map((tag) => JSON.stringify(identityOf(tag)?.id ?? ""));
  return `${ids.join(", ")}${tags.length > ids.length ? ", …" : ""}`;
}

function chosen(tags: readonly ReadTag[], id: string, file: string): ReadTag {
  const [tag, ...others] = tags.filter((candidate) => hasId(candidate, id));
  if (tag && others.length === 0) return tag;
  throw tag
    ? failure(
        "duplicate-tag",
        `several tags have the id ${quote(id)}; convert them all to json, and choose there`,
        { file },
      )
    : failure("invalid-value", `no software tag has the id ${quote(id)}; use one of ${idsOf(tags)}`, {
        file,
      });
}

async function write(
  tags: readonly ReadTag[],
  file: string,
  { to, created }: ConvertOptions,
  report: Report,
): Promise<Uint8Array> {
  switch (to) {
    case "cbor":
      if (tags.length === 1) return cborOf(tags[0] as ReadTag);
      throw failure(
        "target-loss",
        `a CoSWID is one tag, and this has ${tags.length}; use --to uswid for all, or --tag with one of ${idsOf(tags)}`,
        { file },
      );
    case "uswid":
      return writeUswid(tags.map(cborOf));
    case "xml":
      if (tags.length > 1) {
        const message = `the ${tags.length} tags are written as one document after another, which few tools read; --tag takes one`;
        report.warning("form-changed", message, { file });
      }
      return Buffer.from(tags.map((tag) => writeSwidTag(tag, report)).join(""));
    case "cyclonedx":
      return jsonBytes((await import("../../formats/sbom/cyclonedx.js")).toCycloneDx(tags, report));
    case "spdx":
      return jsonBytes((await import("../../formats/sbom/spdx.js")).toSpdx(tags, report, { created }));
    default: {
      const templates: Json[] = [];
      for (const tag of tags) templates.push(await tagTemplate(tag));
      return printText(templates.length === 1 ? (templates[0] as Json) : templates, to);
    }
  }
}

/** A directory is one level of XML, and up to three of CBOR. */
function cborOf({ bytes, context, deterministic: sorted }: ReadTag): Uint8Array {
  if (!scan(new CborReader(bytes)).fatal) return sorted ? bytes : deterministic(bytes);
  const message = `as CBOR, this tag is nested deeper than the limit of ${limits.depth} levels; use "location" for some of its directories`;
  throw failure("limit-depth", message, context.place());
}
