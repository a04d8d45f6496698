import { diagnose } from "../../cbor/diagnostic.js";
import { CborReader } from "../../cbor/reader.js";
import type { Finding } from "../../core/findings.js";
import { Report } from "../../core/report.js";
import { CORIM_TAG, corim } from "../../formats/corim/corim.js";
import type { TagKind } from "../../formats/corim/embedded-tag.js";
import type { ReadCorim } from "../../formats/corim/read.js";
import { COSE_SIGN_TAG, COSE_SIGN1_TAG } from "../../formats/document.js";
import { changesFor } from "../../formats/generations/envelope.js";
import { generationOf, writesAll } from "../../formats/generations/generations.js";
import { type Target, targets } from "../../formats/generations/targets.js";
import { printTag, type ReadTag } from "../../formats/tags.js";
import type { Json } from "../../schema/schema.js";
import { composeTag } from "../create-tag.js";

// From what was read to the templates that build it again. Each is built once, to find out whether it does.

type Mapping = { [name: string]: Json };

interface Attempt {
  readonly target: Target;
  readonly template: Json;
  readonly same: boolean;
  /** Why it does not build. */
  readonly refusal?: Finding;
}

/** The template names a target only where the one around it would give other data. */
async function attemptTemplate(tag: ReadTag, around: Target, profiles?: readonly string[]): Promise<Attempt> {
  const printed = printTag(tag);
  const fitting = [...new Set([around, ...targets])].filter((target) =>
    writesAll(target, tag.context.formsRead),
  );
  let first: Attempt | undefined;
  for (const target of tag.kind === "comid" && fitting.length > 0 ? fitting : [around]) {
    const report = new Report();
    const source = { root: printed, file: "", path: [], text: "", locate: () => ({}) };
    const job = { report, generation: generationOf(target), fixed: true, converting: true, profiles };
    const made = await report.attempt(() => composeTag(tag.kind, source, job));
    const attempt = {
      target,
      template: target === around ? printed : { target, ...(printed as Mapping) },
      same: made !== undefined && sameData(made.bytes, tag.bytes),
      refusal: report.findings.find(({ severity }) => severity === "error"),
    };
    if (attempt.same) return attempt;
    if (!first || (first.refusal && made)) first = attempt;
  }
  return first as Attempt;
}

function sameData(a: Uint8Array, b: Uint8Array): boolean {
  const data = (bytes: Uint8Array): string => diagnose(new CborReader(bytes), { sorted: true });
  return Buffer.compare(a, b) === 0 || data(a) === data(b);
}

function warnOfChange({ same, refusal }: Attempt, { context }: ReadTag): void {
  if (same) return;
  const cause = refusal && [refusal.path, refusal.message].filter(Boolean).join(": ");
  context.warning(
    "form-changed",
    cause
      ? `the template shows all of this tag, but builds only when this is mended: ${cause}`
      : "the template builds the same content in its usual form, without the deviations of this tag",
  );
}

/** The target that a tag on its own is written again for. */
export async function ownTarget(tag: ReadTag): Promise<Target> {
  return (await attemptTemplate(tag, "ietf")).target;
}

export async function tagTemplate(tag: ReadTag): Promise<Json> {
  const attempt = await attemptTemplate(tag, "ietf");
  warnOfChange(attempt, tag);
  return attempt.template;
}

/** The CoRIM's own generation, or else the nearest, with each change of the envelope named. */
export function envelopeTarget(read: ReadCorim, report: Report): Target {
  const holdsProfiles = (target: Target): boolean => read.profiles.length < 2 || target === "cocli-1.0";
  const distance = (target: Target): number => changesFor(read.form, target).length;
  const target =
    read.generations[0] ??
    (targets.filter(holdsProfiles).sort((a, b) => distance(a) - distance(b))[0] as Target);
  const kept = [CORIM_TAG, COSE_SIGN1_TAG, COSE_SIGN_TAG];
  const changes = [
    ...[...new Set([...read.document.wrappers, ...read.unsigned.wrappers])]
      .filter((tag) => !kept.includes(tag))
      .map((tag) => `tag ${tag} is left out`),
    ...changesFor(read.form, target).map(([before, after]) => `${before} -> ${after}`),
  ];
  if (changes.length > 0) {
    const message = `no target writes this envelope, so it changes to that of ${target}: ${changes.join("; ")}`;
    report.warning("form-changed", message, { file: read.file });
  }
  return target;
}

/** A tag as its template, or else as the entry of `tags` that holds its bytes. */
export type TagEntry = { readonly kind: TagKind; readonly template: Json } | { readonly bytes: Json };

export interface CorimTemplates {
  readonly target: Target;
  /** With its tags as base64. */
  readonly outside: Mapping;
  readonly tags: readonly TagEntry[];
}

export async function corimTemplates(read: ReadCorim, report: Report): Promise<CorimTemplates> {
  const target = envelopeTarget(read, report);
  const outside = corim.print(read.corim) as Mapping;
  const tags: TagEntry[] = [];
  for (const [index, tag] of read.tags.entries()) {
    const bytes = (outside.tags as Json[])[index] as Json;
    const attempt = tag && (await attemptTemplate(tag, target, read.profiles));
    if (!tag || !attempt) tags.push({ bytes });
    else if (!attempt.same && (attempt.refusal ? tag.context.options.keepFaults : tag.deterministic)) {
      const message = "no template gives this tag back, so it is kept as base64; inspect shows what is in it";
      report.notice("form-changed", message, tag.context.place());
      tags.push({ bytes });
    } else {
      warnOfChange(attempt, tag);
      tags.push({ kind: tag.kind, template: attempt.template });
    }
  }
  return { target, outside, tags };
}

/** One template for all of a CoRIM. */
export async function corimTemplate(read: ReadCorim, report: Report): Promise<Json> {
  const { target, outside, tags } = await corimTemplates(read, report);
  const entries = tags.map((tag) => ("bytes" in tag ? tag.bytes : { [tag.kind]: tag.template }));
  return { ...(target !== "ietf" && { target }), ...outside, ...(entries.length > 0 && { tags: entries }) };
}
