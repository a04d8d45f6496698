import { CborReader } from "../../cbor/reader.js";
import { Encoded, Major } from "../../cbor/value.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import type { Context, Purpose } from "../../schema/context.js";
import type { Form } from "../../schema/dialect.js";
import { outsidePeriod, type Period, periodOf, type Validity } from "../common/validity.js";
import { type Document, openDocument, openFile } from "../document.js";
import { generationOf, targetsWith } from "../generations/generations.js";
import type { Target } from "../generations/targets.js";
import type { Kind } from "../kinds.js";
import { type ReadOptions, type ReadTag, readEmbeddedTag, readingContext } from "../tags.js";
import { type Corim, corim } from "./corim.js";
import { CORIM_CONTENT_TYPE, type CoseSign1, Label, readCoseSign1 } from "./cose-sign1.js";
import type { EmbeddedTag } from "./embedded-tag.js";
import { profileName } from "./profile.js";
import { readSignerClaims, type SignerClaims } from "./signer-claims.js";

/** The outside of a CoRIM file: enough to check a signature before the content is looked at. */
export interface Envelope {
  readonly file: string;
  readonly document: Document;
  readonly message?: CoseSign1;
}

export interface ReadCorim extends Envelope {
  readonly corim: Corim;
  /** One for each of `corim.tags`; missing for one that is unknown or cannot be read. */
  readonly tags: (ReadTag | undefined)[];
  readonly signer?: SignerClaims;
  readonly profile?: string;
  /** The targets that the file fits; it counts as the first. None, where it mixes their forms. */
  readonly generations: readonly Target[];
  readonly mediaType: string;
  /** The CoRIM's and the signature's. One that could not be read is `undefined`. */
  readonly periods: (Period | undefined)[];
}

export type CorimKind = Extract<Kind, "corim" | "signed-corim">;
type Options = { report: Report; purpose: Purpose };

export function openCorim(
  content: Content,
  kinds: readonly CorimKind[],
  options: Options,
  depth = 0,
): Envelope {
  const context = readingContext(content.file, options);
  const { errors } = options.report;
  const document = openFile(content, kinds, context, depth);
  const message = document?.kind === "signed-corim" ? readCoseSign1(document, context) : undefined;
  if (context.faults > 0) options.report.stopOnErrors(errors);
  return { file: content.file, document: document as Document, message };
}

export function readCorim(envelope: Envelope, options: Options): ReadCorim {
  const { file, message } = envelope;
  const context = readingContext(file, options);
  const { errors } = options.report;
  if (message) checkContentType(message, context);
  const signer = message && readSignerClaims(message.protected, context, envelope.document.depth + 2);
  const document = message
    ? openDocument(message.payload, ["corim"], context, envelope.document.depth + 1)
    : envelope.document;
  if (!document) options.report.stopOnErrors(errors);
  const { reader, tagged, depth } = document as Document;
  if (reader.major !== Major.map) {
    throw failure("wrong-type", "expected a CoRIM's map; fetch the file again", {
      file,
      offset: reader.offset,
    });
  }

  // A file is held to what the tools of its own time allowed.
  const { tolerates, mediaType } = generationOf(tagged ? "ietf" : "veraison-2511");
  const outer = readingContext(file, { ...options, tolerates });
  const model = corim.read(reader.fork(), outer);
  const embedded = Array.isArray(model.tags) ? model.tags : [];
  if (embedded.length === 0) outer.error("empty", "the CoRIM has no tags; add a CoMID or a CoSWID");
  if ((outer.faults > 0 || embedded.length === 0) && options.purpose === "verify") {
    options.report.error(
      "wrong-type",
      "the payload is not a CoRIM as the draft defines it; see the warnings",
      { file },
    );
  }
  const tags = readTags(embedded, file, { ...options, tolerates }, depth + 3, outer.formsRead);

  const generations = targetsWith(tagged, outer.formsRead);
  if (generations.length === 0) {
    options.report.warning(
      "deviation",
      "the CoRIM mixes the forms of several generations, so few tools read it",
      { file },
    );
  }
  const [profile] = Array.isArray(model.profile) ? model.profile.map(profileName) : [];
  const periods = [
    ...(model.validity ? [periodOf("the CoRIM", model.validity)] : []),
    ...(signer?.periods ?? []),
    ...tags.flatMap(periodsOfTag),
  ];
  return {
    ...envelope,
    corim: model,
    tags,
    signer,
    profile,
    generations,
    periods,
    mediaType: message ? "application/rim+cose" : mediaType,
  };
}

function periodsOfTag(tag: ReadTag | undefined): (Period | undefined)[] {
  if (tag?.kind !== "cotl") return [];
  const { validity } = tag.model as { validity?: Validity };
  return [validity && periodOf("the CoTL", validity)];
}

/** Reads every tag, so that a bad one does not hide the rest, and notes the older forms in them. */
export function readTags(
  tags: readonly (EmbeddedTag | Encoded)[],
  file: string,
  options: ReadOptions,
  depth: number,
  forms = new Set<Form>(),
): (ReadTag | undefined)[] {
  return tags.map((tag, index) => {
    const context = readingContext(file, { ...options, path: [...(options.path ?? []), "tags", index] });
    if (tag instanceof Encoded) {
      // An unknown tag is not understood, but the CBOR in it is held to the same rules.
      const item = new CborReader(tag.bytes);
      if (item.major === Major.bytes) context.admit(item.embedded(), depth);
      return undefined;
    }
    try {
      const read = readEmbeddedTag(tag, context, depth);
      for (const form of context.formsRead) forms.add(form);
      return read;
    } catch (error) {
      options.report.absorb(error);
      return undefined;
    }
  });
}

function checkContentType(message: CoseSign1, context: Context): void {
  const item = message.protected.get(Label.contentType) ?? message.unprotected.get(Label.contentType);
  context.offset = item?.offset;
  if (!message.protected.has(Label.contentType)) {
    context.warning("deviation", "the protected header has no content type");
  }
  if (item && item.fork().value() !== CORIM_CONTENT_TYPE) {
    context.ambiguity(
      "header",
      `the content type is not "${CORIM_CONTENT_TYPE}", so this was not signed as a CoRIM; sign it again`,
    );
  }
}

/** Outside `verify`, a date that has passed is only a warning. */
export function warnOfDates(
  periods: readonly (Period | undefined)[],
  file: string,
  at: Date,
  report: Report,
): void {
  for (const period of periods) {
    const outside = period && outsidePeriod(period, at);
    if (outside) report.warning(outside.code, `${outside.message}, so it does not verify now`, { file });
  }
}
