import { diagnose } from "../../cbor/diagnostic.js";
import { CborReader } from "../../cbor/reader.js";
import type { Report } from "../../core/report.js";
import { CORIM_TAG, corim } from "../../formats/corim/corim.js";
import { type EmbeddedTag, embeddedTag, type TagKind } from "../../formats/corim/embedded-tag.js";
import type { ReadCorim } from "../../formats/corim/read.js";
import { COSE_SIGN_TAG, COSE_SIGN1_TAG } from "../../formats/document.js";
import { changesFor } from "../../formats/generations/envelope.js";
import { earlyForms } from "../../formats/generations/generations.js";
import { type Target, targets } from "../../formats/generations/targets.js";
import type { ReadTag } from "../../formats/tags.js";
import { printItem } from "../../schema/item.js";
import type { Json } from "../../schema/schema.js";
import { bundle } from "../create-corim.js";
import {
  attemptTemplate,
  inMemory,
  type JsonMapping,
  sameData,
  trialJob,
  warnOfChange,
} from "./tag-template.js";

/** The CoRIM's own generation. If it fits none, this takes the nearest and warns of each change to the envelope. */
function envelopeTarget(read: ReadCorim, report: Report): Target {
  const holdsProfiles = (target: Target): boolean => read.profiles.length < 2 || target === "cocli-1.0";
  const distance = (target: Target): number => changesFor(read.form, target).length;
  const target =
    read.generations[0] ??
    (targets.filter(holdsProfiles).sort((a, b) => distance(a) - distance(b))[0] as Target);
  const kept = [CORIM_TAG, COSE_SIGN1_TAG, COSE_SIGN_TAG];
  const wrappers = [...(read.message ? read.document.wrappers : []), ...read.unsigned.wrappers];
  const changes = [
    ...wrappers
      .filter((tag, index) => !kept.includes(tag) || wrappers.indexOf(tag) < index)
      .map((tag) => `tag ${tag} is left out`),
    ...changesFor(read.form, target).map(([before, after]) => `${before} -> ${after}`),
  ];
  if (changes.length > 0) {
    const message = `no target writes this envelope, so it changes to that of ${target}: ${changes.join("; ")}`;
    report.warning("form-changed", message, { file: read.file });
  }
  return target;
}

/** A tag's template or, if no template can give the tag back, its bytes as they are written under `tags`. */
export type TagEntry = { readonly kind: TagKind; readonly template: Json } | { readonly bytes: Json };

interface CorimTemplates {
  readonly target: Target;
  /** The template of the CoRIM itself, with its tags as base64. */
  readonly outside: JsonMapping;
  readonly tags: readonly TagEntry[];
}

/**
 * Whether a tag is encoded deterministically and in current forms, so that its template should build the same bytes.
 */
function isRegular({ deterministic, context }: ReadTag): boolean {
  return deterministic && !earlyForms.some((form) => context.formsRead.has(form));
}

export async function corimTemplates(read: ReadCorim, report: Report): Promise<CorimTemplates> {
  const target = envelopeTarget(read, report);
  const outside = corim.print(read.corim) as JsonMapping;
  await warnOfOuterChanges(read, outside, target, report);
  const tags: TagEntry[] = [];
  for (const [index, tag] of read.tags.entries()) {
    const bytes = printItem(embeddedTag, read.corim.tags[index] as EmbeddedTag);
    const attempt = tag && (await attemptTemplate(tag, target, read.profiles));
    if (!tag || !attempt) tags.push({ bytes });
    else if (!attempt.same && (attempt.refusal ? tag.context.options.keepFaults : isRegular(tag))) {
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

/**
 * Builds the CoRIM without its tags, and warns of each field that comes out differently. `envelopeTarget` covers the
 * profile.
 */
async function warnOfOuterChanges(
  read: ReadCorim,
  outside: JsonMapping,
  target: Target,
  report: Report,
): Promise<void> {
  const job = trialJob(target, report, read.profiles);
  const made = await job.report.attempt(() => bundle(inMemory({ ...outside, tags: [] }), [], job));
  const place = { file: read.file, offset: read.unsigned.reader.offset };
  if (!made) {
    const cause = job.report.findings.find(({ severity }) => severity === "error");
    report.warning("form-changed", `the template builds only when this is mended: ${cause?.message}`, {
      ...place,
      path: cause?.path,
    });
    return;
  }
  const built = new CborReader(made.bytes);
  if (built.tag === CORIM_TAG) built.enter();
  const [before, after] = [entriesOf(read.unsigned.reader), entriesOf(built)];
  const { tags, profile, ...compared } = corim.fields;
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const [was, is] = [before.get(key), after.get(key)];
    if (key === String(tags.key) || key === String(profile.key) || (was && is && sameData(was, is))) continue;
    const name =
      Object.values(compared).find((field) => String(field.key) === key)?.name ?? `key ${key.slice(0, 80)}`;
    const change = was ? `builds ${name} in its usual form` : `adds ${name}, which is missing`;
    report.warning("form-changed", `the template ${change}`, place);
  }
}

function entriesOf(map: CborReader): Map<string, Uint8Array> {
  const entries = new Map<string, Uint8Array>();
  const cursor = map.fork();
  for (let left = cursor.enter(); cursor.more(left); left--) {
    entries.set(diagnose(cursor, { sorted: true }), cursor.encoded().bytes);
  }
  return entries;
}

/** One template for all of a CoRIM. */
export async function corimTemplate(read: ReadCorim, report: Report): Promise<Json> {
  const { target, outside, tags } = await corimTemplates(read, report);
  const entries = tags.map((tag) => ("bytes" in tag ? tag.bytes : { [tag.kind]: tag.template }));
  return { ...(target !== "ietf" && { target }), ...outside, ...(entries.length > 0 && { tags: entries }) };
}
