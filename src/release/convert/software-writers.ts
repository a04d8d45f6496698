import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import type { Report } from "../../core/report.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import { writeSwidTag } from "../../formats/swid-xml/write.js";
import type { ReadTag } from "../../formats/tags.js";
import { writeUswid } from "../../formats/uswid/container.js";
import { inUswidForm } from "../../formats/uswid/writing.js";
import type { Json } from "../../schema/schema.js";
import { printText } from "./print-text.js";
import { deterministic, tagTemplate } from "./tag-template.js";

/** The software tags to write. There is at least one. */
export interface SoftwareOutput {
  readonly tags: readonly ReadTag[];
  /** The input, for findings. */
  readonly file: string;
  readonly created?: Date;
  /** The program that gets the tags. */
  readonly into?: Input;
  readonly report: Report;
}

export function asCoswid({ tags, file }: SoftwareOutput): Uint8Array {
  if (tags.length === 1) return cborOf(tags[0] as ReadTag);
  throw failure(
    "target-loss",
    `a CoSWID is one tag, and this has ${tags.length}; use --to uswid for all, or --tag with one of ${idsOf(tags)}`,
    { file },
  );
}

export async function asUswid({ tags }: SoftwareOutput): Promise<Uint8Array> {
  return writeUswid(tags.map(uswidBytesOf));
}

export function uswidBytesOf(tag: ReadTag): Uint8Array {
  return inUswidForm(cborOf(tag), tag.context);
}

export function asXml({ tags, file, report }: SoftwareOutput): Uint8Array {
  if (tags.length > 1) {
    const message = `the ${tags.length} tags are written as one document after another, which few tools read; --tag takes one`;
    report.warning("form-changed", message, { file });
  }
  return utf8Bytes(tags.map((tag) => writeSwidTag(tag, report)).join(""));
}

export async function asTemplates({ tags }: SoftwareOutput, notation: "json" | "yaml"): Promise<Uint8Array> {
  const templates: Json[] = [];
  for (const tag of tags) templates.push(await tagTemplate(tag));
  return printText(templates.length === 1 ? (templates[0] as Json) : templates, notation);
}

export function idsOf(tags: readonly ReadTag[]): string {
  const ids = tags.slice(0, 8).map((tag) => JSON.stringify(identityOf(tag)?.id ?? ""));
  return `${ids.join(", ")}${tags.length > ids.length ? ", …" : ""}`;
}

/** The depth is checked again, since a directory is one level of XML but up to three of CBOR. */
function cborOf({ bytes, context, deterministic: sorted }: ReadTag): Uint8Array {
  if (!scan(new CborReader(bytes)).fatal) return sorted ? bytes : deterministic(bytes);
  const message = `as CBOR, this tag is nested deeper than the limit of ${limits.depth} levels; use "location" for some of its directories`;
  throw failure("limit-depth", message, context.place());
}
