import { SELF_DESCRIBED_TAG } from "../../cbor/key-identity.js";
import { CborReader } from "../../cbor/reader.js";
import { Encoded, Major } from "../../cbor/value.js";
import { type Finding, failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { Report } from "../../core/report.js";
import { describeOtherFile, removeArmour } from "../../formats/armour.js";
import { CORIM_TAG } from "../../formats/corim/corim.js";
import { openContent, readCoseMessage } from "../../formats/corim/cose-message.js";
import { envelopeOf, readCorim, warnOfDates } from "../../formats/corim/read.js";
import { readSignerClaims } from "../../formats/corim/signer-claims.js";
import {
  COSE_SIGN_TAG,
  COSE_SIGN1_TAG,
  COSWID_TAG,
  cborIn,
  type Document,
  identify,
  openDocument,
} from "../../formats/document.js";
import { type ReadOptions, type ReadTag, readingContext, readTag } from "../../formats/tags.js";
import { holdsUswid, readUswid } from "../../formats/uswid/container.js";
import type { VerifyOptions } from "../../signing/verify.js";

/** A software tag in the CoSWID model, from whichever format. The context places findings in its file. */
export type SoftwareTag = Pick<ReadTag, "kind" | "model" | "context">;

export interface Manifest {
  readonly tags: readonly SoftwareTag[];
  readonly signature: "verified" | "not-checked" | "none";
  readonly signedBy?: string;
}

/** A format that lists files. */
interface Source {
  recognises(content: Content): boolean;
  /** Without a look at any signature. A tag that cannot be read is an error in the report. */
  read(content: Content, report: Report): Manifest | Promise<Manifest>;
  /** Throws unless the signature holds, and reads only what it covers. */
  verify(content: Content, trust: VerifyOptions, report: Report): Promise<Manifest>;
}

const NEEDED = "a CoSWID, a CoRIM or a uSWID container";

const sources: readonly Source[] = [
  {
    recognises: ({ bytes }) => holdsUswid(removeArmour(bytes)),
    read: readContainers,
    verify({ file }) {
      const fix = "leave out --key and --trust-anchors, or use a signed manifest";
      throw failure("wrong-kind", `this is a uSWID container, which has no signature; ${fix}`, { file });
    },
  },
  { recognises: (content) => cborIn(content) !== undefined, read: readCbor, verify: verifyCbor },
];

export async function readManifest(
  content: Content,
  trust: VerifyOptions | undefined,
  report: Report,
): Promise<Manifest> {
  const source = sources.find(({ recognises }) => recognises(content));
  if (source) return trust ? source.verify(content, trust, report) : source.read(content, report);
  const found = describeOtherFile(content.bytes);
  throw failure("wrong-kind", `this is ${found}; ${NEEDED} is needed here`, { file: content.file });
}

/** What lets two readers see different files is an error. Other faults matter only where they touch a file. */
function reading(report: Report): ReadOptions {
  return { report, purpose: "verify", onlyTo: "check" };
}

async function readContainers({ file, bytes }: Content, report: Report): Promise<Manifest> {
  const containers = await readUswid({ file, bytes: removeArmour(bytes) }, report.maxSize);
  const tags: SoftwareTag[] = [];
  for (const [index, reader] of containers.flatMap((container) => container.tags).entries()) {
    const options = { ...reading(report), path: ["tags", index] };
    const tag = await report.attempt(() =>
      readTag("coswid", openDocument(reader, ["coswid"], readingContext(file, options), 0), file, options),
    );
    if (tag) tags.push(tag);
  }
  return { tags, signature: "none" };
}

function readCbor(content: Content, report: Report, warnOfExpiry = true): Manifest {
  const { file } = content;
  const options = reading(report);
  const context = readingContext(file, options);
  const kinds = ["coswid", "signed-coswid", "corim", "signed-corim"] as const;
  const document = openDocument(cborIn(content) as CborReader, kinds, context, 0, NEEDED);
  if (!document) return { tags: [], signature: "none" };
  const { tags, periods } = document.kind?.endsWith("corim")
    ? inCorim(document, file, options)
    : inCoswid(document, file, options);
  if (warnOfExpiry) warnOfDates(periods, file, new Date(), report);
  return { tags, signature: document.kind?.startsWith("signed") ? "not-checked" : "none" };
}

type Contents = { tags: SoftwareTag[]; periods: Parameters<typeof warnOfDates>[0] };

function inCoswid(document: Document, file: string, options: ReadOptions): Contents {
  const context = readingContext(file, options);
  const signed = document.kind === "signed-coswid";
  const message = signed ? readCoseMessage(document, context) : undefined;
  const unsigned = signed ? message && openContent(message, "coswid", context, document.depth) : document;
  const tag = readTag("coswid", unsigned, file, options);
  const claims = message && readSignerClaims(message, context, document.depth + 2, { needed: false });
  return { tags: tag ? [tag] : [], periods: claims?.periods ?? [] };
}

function inCorim(document: Document, file: string, options: ReadOptions): Contents {
  const { corim, tags, periods } = readCorim(envelopeOf(document, file, options), options);
  for (const index of tags.keys()) {
    const entry = corim.tags[index];
    if (!(entry instanceof Encoded) || !mayBeCoswid(new CborReader(entry.bytes))) continue;
    const message = "this may be a CoSWID, whose files would go unchecked; embed it as 505(<<CoSWID>>)";
    options.report.error("unchecked", message, { file, path: `tags[${index}]` });
  }
  return { tags: tags.flatMap((tag) => (tag?.kind === "coswid" ? tag : [])), periods };
}

function mayBeCoswid(entry: CborReader): boolean {
  const { tag = 0 } = entry.major === Major.bytes ? entry.embedded() : entry;
  return [COSWID_TAG, COSE_SIGN1_TAG, COSE_SIGN_TAG, SELF_DESCRIBED_TAG, CORIM_TAG].includes(tag);
}

async function verifyCbor(content: Content, trust: VerifyOptions, report: Report): Promise<Manifest> {
  const { file } = content;
  const { verifyCorim, verifyCoswid } = await import("../../signing/verify.js");
  const kind = identify(cborIn(content) as CborReader, readingContext(file, reading(new Report())), 0)?.kind;
  const verify = kind?.endsWith("coswid") ? verifyCoswid : verifyCorim;
  const { payload, signedBy, findings } = await verify(content, trust);

  // Verifying has judged the dates, and has reported the payload's faults at their places in the file.
  const again = new Report(report.options);
  const manifest = readCbor({ file, bytes: payload }, again, false);
  const identity = ({ code, path, message }: Finding): string => JSON.stringify([code, path, message]);
  const reported = new Set(findings.map(identity));
  for (const finding of findings) report.add(finding);
  for (const finding of again.findings) {
    if (finding.severity === "error" || !reported.has(identity(finding))) report.add(finding);
  }
  return { tags: manifest.tags, signature: "verified", signedBy };
}
