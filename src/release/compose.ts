import { encode } from "../cbor/encode.js";
import { Report } from "../core/report.js";
import { idToDerive, type TagId } from "../formats/common/tag-id.js";
import { type Generation, olderForms } from "../formats/generations/generations.js";
import { Context } from "../schema/context.js";
import type { Schema } from "../schema/schema.js";
import type { Source } from "../schema/syntax/source.js";
import { parseTemplate } from "../schema/template.js";

/** What all the documents of one run are made under. */
export interface Job {
  readonly report: Report;
  readonly generation: Generation;
}

export interface Draft<T> {
  readonly value: T;
  readonly context: Context;
}

/** From a template to a whole model: parses it, and measures the files that it names. */
export async function draft<T>(
  schema: Schema<T>,
  source: Source,
  { report, generation }: Job,
): Promise<Draft<T>> {
  const { errors } = report;

  const parsed = await parseTemplate(schema, source, {
    report,
    forms: olderForms,
    dialect: generation,
    onlyToWrite: true,
  });
  if (parsed.context.deferred.length > 0) {
    await (await import("./artifacts.js")).supplyArtifacts(parsed.context);
  }
  report.stopOnErrors(errors);
  return parsed;
}

/** From a model to its bytes. `id` is where the model keeps its id, which is derived if the template had none. */
export async function finish<T, K extends string>(
  schema: Schema<T>,
  { value, context }: Draft<T>,
  [holder, key]: [Record<K, TagId>, K],
): Promise<Uint8Array> {
  const { report } = context.options;
  const { errors } = report;
  const bytes = encode(schema.write(value, context));
  report.stopOnErrors(errors);
  if (holder[key] !== idToDerive) return bytes;
  holder[key] = (await import("./content-id.js")).contentId(bytes);
  // The first pass has reported all that there is.
  return encode(schema.write(value, new Context({ ...context.options, report: new Report(report.options) })));
}
