import { encode } from "../cbor/encode.js";
import { failure } from "../core/findings.js";
import { Report } from "../core/report.js";
import { idToDerive, type TagId } from "../formats/common/tag-id.js";
import { olderForms } from "../formats/generations/generations.js";
import { haveRules, vocabularyFor } from "../formats/profiles/registry.js";
import { Context } from "../schema/context.js";
import { writeValue } from "../schema/item.js";
import type { Schema } from "../schema/schema.js";
import type { ParsedFile } from "../schema/syntax/source.js";
import { parseTemplate } from "../schema/template.js";
import type { Job } from "./job.js";

export interface DraftModel<T> {
  readonly value: T;
  readonly context: Context;
  /** The number of errors that the report had before the template was parsed. */
  readonly errors: number;
}

/**
 * Parses a template into a model, and measures the files that it names. Errors go to the report, and are not thrown.
 */
export async function draft<T>(schema: Schema<T>, source: ParsedFile, job: Job): Promise<DraftModel<T>> {
  const { report, generation, profiles, converting } = job;
  const { errors } = report;
  const parsed = await parseTemplate(schema, source, {
    report,
    forms: olderForms,
    dialect: generation,
    vocabulary: vocabularyFor(profiles, report),
    onlyTo: converting || !haveRules(profiles, report) ? "write" : undefined,
    keepFaults: converting,
  });
  if (parsed.context.deferred.some(({ kind }) => kind !== "tag")) {
    if (job.alone) throw failure("unsupported", "this template names other files", { file: source.file });
    await (await import("./artifacts.js")).supplyArtifacts(parsed.context);
  }
  return { errors, ...parsed };
}

/** Where a model keeps its id. */
export type IdPlace = readonly [holder: object | undefined, key: string];

/**
 * Encodes a model, or throws if its template had an error. If the template gave no id, one is derived from the
 * content.
 */
export async function finish<T>(
  schema: Schema<T>,
  { value, context, errors }: DraftModel<T>,
  [holder = {}, key]: IdPlace,
): Promise<Uint8Array> {
  const { report } = context.options;
  report.stopOnErrors(errors);
  const bytes = encode(writeValue(schema, value, context));
  report.stopOnErrors(errors);
  const ids = holder as Record<string, TagId>;
  if (ids[key] !== idToDerive) return bytes;
  ids[key] = (await import("../core/content-id.js")).contentId(bytes);
  // The findings of the second pass are dropped, since they repeat those of the first.
  return encode(schema.write(value, new Context({ ...context.options, report: new Report(report.options) })));
}
