import { describeItem } from "../../cbor/diagnostic.js";
import { CborReader } from "../../cbor/reader.js";
import { Encoded, Major } from "../../cbor/value.js";
import { requireFewTags } from "../../core/allowance.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { Report } from "../../core/report.js";
import { cborLocator } from "../../schema/cbor-locator.js";
import { type Period, periodOf } from "../common/validity.js";
import { type Document, openFile } from "../document.js";
import { olderFormOfProfile } from "../generations/corim-forms.js";
import {
  describeEnvelope,
  type EnvelopeForm,
  envelopeFormOf,
  targetsOfEnvelope,
} from "../generations/envelope.js";
import { earlyForms, generationOf, writesAll } from "../generations/generations.js";
import type { Target } from "../generations/targets.js";
import { type Kind, valuesByKey } from "../kinds.js";
import { type ReadOptions, type ReadTag, readEmbeddedTag, readingContext } from "../tags.js";
import { type Corim, corim } from "./corim.js";
import { type CoseMessage, openContent, readCoseMessage } from "./cose-message.js";
import type { EmbeddedTag } from "./embedded-tag.js";
import { type ProfileId, profileNames } from "./profile.js";
import { readSignerClaims, type SignerClaims } from "./signer-claims.js";
import { checkTagSet, periodsOfTag } from "./tag-set.js";

/** The outside of a manifest: enough to check a signature before the content is looked at. */
export interface Envelope {
  readonly file: string;
  readonly document: Document;
  readonly message?: CoseMessage;
}

export interface UnsignedCorim {
  /** The CoRIM itself: the payload, where it is signed. */
  readonly unsigned: Document;
  readonly corim: Corim;
  /** One for each of `corim.tags`; missing for one that is unknown or cannot be read. */
  readonly tags: (ReadTag | undefined)[];
  /** Only the oldest generation has more than one. */
  readonly profiles: readonly string[];
  readonly form: EnvelopeForm;
  /**
   * The targets that could have written this file. The first is reported as its generation. The list is empty if the
   * file mixes the forms of several, or has an early form.
   */
  readonly generations: readonly Target[];
  readonly mediaType: string;
  /** The validity periods of the CoRIM and its CoTLs. One that could not be read is `undefined`. */
  readonly contentPeriods: (Period | undefined)[];
}

export interface ReadCorim extends Envelope, UnsignedCorim {
  readonly signer?: SignerClaims;
  /** The validity periods of the content and of the signature. */
  readonly periods: (Period | undefined)[];
}

type CorimKind = Extract<Kind, "corim" | "signed-corim">;
type Options = Omit<ReadOptions, "profiles" | "path">;

/** The options for checking a whole CoRIM without keeping its tags' content, for commands that use only its outside. */
export function validating(report: Report): Options {
  return { report, purpose: "validate", rules: true, onlyTo: "check" };
}

export function openCorim(
  content: Content,
  kinds: readonly CorimKind[],
  options: Options,
  depth = 0,
): Envelope {
  const context = readingContext(content.file, options);
  const { errors } = options.report;
  const document = openFile(content, kinds, context, depth);
  if (!document) options.report.stopOnErrors(errors);
  return envelopeOf(document as Document, content.file, options);
}

/** Reads a file that is a CoRIM, signed or not. */
export function readCorimFile(content: Content, options: Options): ReadCorim {
  return readCorim(openCorim(content, ["signed-corim", "corim"], options), options);
}

const coseKinds: readonly (Kind | undefined)[] = ["signed-corim", "signed-coswid", "cose"];

/** Reads the COSE message of any manifest that has one. Throws if its headers cannot be read. */
export function envelopeOf(document: Document, file: string, options: Options): Envelope {
  if (!coseKinds.includes(document.kind)) return { file, document };
  const { errors } = options.report;
  const message = readCoseMessage(document, readingContext(file, options));
  if (!message) options.report.stopOnErrors(errors);
  return { file, document, message };
}

export function readCorim(envelope: Envelope, options: Options): ReadCorim {
  const { unsigned, signer } = openUnsigned(envelope, options);
  const read = readUnsignedCorim(envelope, unsigned, options);
  const periods = read.contentPeriods.toSpliced(read.corim.validity ? 1 : 0, 0, ...(signer?.periods ?? []));
  return { ...envelope, ...read, signer, periods };
}

/** Reads the CoRIM that `openUnsigned` found. Nothing here depends on who signed it. */
export function readUnsignedCorim(envelope: Envelope, unsigned: Document, options: Options): UnsignedCorim {
  const { file, message } = envelope;
  const { report } = options;
  const profiles = peekProfiles(unsigned);

  // The file may have the faults that the tools of its own generation let through.
  const { tolerates, mediaType } = generationOf(unsigned.tagged ? "ietf" : "veraison-2511");
  const form = envelopeFormOf(unsigned);
  const candidates = targetsOfEnvelope(form);
  const inner = { ...options, tolerates, profiles, origin: candidates[0] && generationOf(candidates[0]) };
  const outer = readingContext(file, inner);
  outer.deterministic = unsigned.deterministic;
  const model = corim.read(unsigned.reader.fork(), outer);
  const embedded = Array.isArray(model.tags) ? model.tags : [];
  requireFewTags(embedded.length, envelope.document.bytes.length, report.maxSize, { file });
  if (embedded.length === 0) outer.error("empty", "the CoRIM has no tags; add a CoMID or a CoSWID");
  if ((outer.faults > 0 || embedded.length === 0) && options.purpose === "verify") {
    report.error("wrong-type", "the payload is not a CoRIM as the draft defines it; see the warnings", {
      file,
    });
  }
  const tags = embedded.map((tag, index) => readTagAt(index, tag, file, inner, unsigned.depth + 3));
  outer.locate = cborLocator(corim, unsigned.reader, outer.options);
  if (options.rules) checkTagSet(tags, profiles, outer);

  const older = [...new Set(tags.flatMap((tag) => [...(tag?.context.formsRead ?? [])]))];
  // An early form has had its own warning.
  const early = [...outer.formsRead, ...older].some((read) => earlyForms.includes(read));
  const generations = early ? [] : candidates.filter((target) => writesAll(target, older));
  if (generations.length === 0 && !early) {
    const forms = [describeEnvelope(form), ...older.map(({ name }) => name)].join(", ");
    report.warning(
      "deviation",
      `the CoRIM mixes the forms of several generations, so few tools read it: ${forms}`,
      {
        file,
        offset: unsigned.reader.offset,
      },
    );
  }
  const contentPeriods = [
    ...(model.validity ? [periodOf("the CoRIM", model.validity, () => outer.placeOf("validity"))] : []),
    ...tags.flatMap(periodsOfTag),
  ];
  return {
    unsigned,
    corim: model,
    tags,
    profiles,
    form,
    generations,
    contentPeriods,
    mediaType: message ? "application/rim+cose" : mediaType,
  };
}

/** Finds the CoRIM's map, and reads what the headers around it claim. */
export function openUnsigned(
  { file, document, message }: Envelope,
  options: Options,
): { unsigned: Document; signer?: SignerClaims } {
  const context = readingContext(file, options);
  const { errors } = options.report;
  const unsigned = message ? openContent(message, "corim", context, document.depth) : document;
  const signer = message && readSignerClaims(message, context, document.depth + 2);
  if (!unsigned) options.report.stopOnErrors(errors);
  if (unsigned?.reader.major === Major.map) return { unsigned, signer };
  throw failure(
    "wrong-type",
    `expected a CoRIM's map, found ${describeItem((unsigned as Document).reader)}; ask its maker for a CoRIM as the draft defines it`,
    {
      file,
      offset: unsigned?.reader.offset,
    },
  );
}

/** The profile says what other keys mean, so it is needed before the map is read. */
function peekProfiles({ reader }: Document): string[] {
  const field = corim.fields.profile;
  const item = valuesByKey(reader).get(field.key);
  if (!item) return [];
  const scratch = readingContext("", { report: new Report() });
  return profileNames((olderFormOfProfile(item) ?? field).schema.read(item, scratch) as ProfileId[]);
}

/** Reads one of a CoRIM's tags. An unreadable one is reported without throwing, so that the others are still read. */
export function readTagAt(
  index: number,
  tag: EmbeddedTag | Encoded,
  file: string,
  options: ReadOptions,
  depth: number,
): ReadTag | undefined {
  const own = { ...options, path: [...(options.path ?? []), "tags", index] };
  if (tag instanceof Encoded) {
    // A tag of unknown kind cannot be read, but its CBOR must still be well-formed and within the limits.
    const item = new CborReader(tag.bytes);
    if (item.major === Major.bytes) readingContext(file, own).admit(item.embedded(), depth);
    return undefined;
  }
  try {
    return readEmbeddedTag(tag, file, own, depth);
  } catch (error) {
    options.report.absorb(error);
    return undefined;
  }
}
