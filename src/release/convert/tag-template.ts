import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { Encoded } from "../../cbor/value.js";
import type { Finding } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { generationOf, writesAll } from "../../formats/generations/generations.js";
import { type Target, targets } from "../../formats/generations/targets.js";
import { printTag, type ReadTag, tagSchemas } from "../../formats/tags.js";
import type { Json } from "../../schema/schema.js";
import { membersOf } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import { composeTag } from "../create-tag.js";
import type { Job } from "../job.js";

// Prints a tag as a template, and builds that template to check that it gives the same tag.

export type JsonMapping = { [name: string]: Json };

interface Attempt {
  readonly template: Json;
  /** Whether the template builds the same data as the tag has. */
  readonly same: boolean;
  /** The first error, if the template does not build. */
  readonly refusal?: Finding;
}

/** `around` is the target of the enclosing CoRIM. The template names its own only if that one would give other data. */
export async function attemptTemplate(
  tag: ReadTag,
  around: Target,
  profiles?: readonly string[],
): Promise<Attempt> {
  const printed = withMissingKeys(printTag(tag), tag);
  const fitting = [...new Set([around, ...targets])].filter((target) =>
    writesAll(target, tag.context.formsRead),
  );
  let first: Attempt | undefined;
  for (const target of tag.kind === "comid" && fitting.length > 0 ? fitting : [around]) {
    const job = trialJob(target, tag.context.options.report, profiles);
    const made = await job.report.attempt(() => composeTag(tag.kind, inMemory(printed), job));
    const attempt = {
      template: target === around ? printed : { target, ...(printed as JsonMapping) },
      same: made !== undefined && sameData(made.bytes, tag.bytes),
      refusal: job.report.findings.find(({ severity }) => severity === "error"),
    };
    if (attempt.same) return attempt;
    if (!first || (first.refusal && made)) first = attempt;
  }
  return first as Attempt;
}

/**
 * Prints a missing top-level key as null. If a deeper key is missing, the field around it is printed as `{cbor: …}`.
 */
function withMissingKeys(printed: Json, { kind, model }: ReadTag): Json {
  if (!isMapping(printed) || model instanceof Encoded) return printed;
  const missing = membersOf(tagSchemas[kind].shape).filter(
    ({ name, always, fallback }) => always && !fallback && !(name in printed),
  );
  return { ...(printed as JsonMapping), ...Object.fromEntries(missing.map(({ name }) => [name, null])) };
}

export function sameData(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0 || Buffer.compare(deterministic(a), deterministic(b)) === 0;
}

export function deterministic(bytes: Uint8Array): Uint8Array {
  return encode(new CborReader(bytes).value());
}

export function inMemory(root: Json): ParsedFile {
  return { root, file: "", path: [], text: "", locate: () => ({}) };
}

export function trialJob(target: Target, outer: Report, profiles?: readonly string[]): Job {
  return { report: outer.aside(), generation: generationOf(target), fixed: true, converting: true, profiles };
}

export function warnOfWrappers({ wrappers, context }: ReadTag): void {
  for (const tag of wrappers) context.warning("form-changed", `tag ${tag} around this is left out`);
}

export function warnOfChange({ same, refusal }: Attempt, { context }: ReadTag): void {
  if (same) return;
  const cause = refusal && [refusal.path, refusal.message].filter(Boolean).join(": ");
  context.warning(
    "form-changed",
    cause
      ? `the template shows all of this tag, but builds only when this is mended: ${cause}`
      : "the template builds the same content in its usual form, without the deviations of this tag",
  );
}

export async function tagTemplate(tag: ReadTag): Promise<Json> {
  const attempt = await attemptTemplate(tag, "ietf");
  warnOfWrappers(tag);
  warnOfChange(attempt, tag);
  return attempt.template;
}
