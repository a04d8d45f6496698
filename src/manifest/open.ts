import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import type { Report } from "../core/report.js";
import { describeOtherFile, removeArmour } from "../formats/armour.js";
import { warnOfDates } from "../formats/corim/read.js";
import { cborIn } from "../formats/document.js";
import { wrongKind } from "../formats/kinds.js";
import { requireListable } from "../formats/listing-size.js";
import { holdsUswid } from "../formats/uswid/container.js";
import { looksLikeXml } from "../formats/xml/encoding.js";
import { readCbor, verifyCbor } from "./cbor.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, neededFor, readingFor, type Source } from "./reading.js";
import { readSoftwareTags } from "./software-tags.js";
import type { ManifestTrust } from "./trust.js";

const sources: readonly Source[] = [
  {
    recognises: ({ bytes }) => holdsUswid(removeArmour(bytes)),
    read: readContainers,
    verify({ file }) {
      const fix = "leave out --key and --trust-anchors, or use a signed manifest";
      throw failure("wrong-kind", `this is a uSWID container, which has no signature; ${fix}`, { file });
    },
  },
  {
    recognises: ({ bytes }) => looksLikeXml(bytes),
    read: async (...given) => (await import("./xml.js")).readXml(...given),
    verify: async (...given) => (await import("./xml.js")).verifyXml(...given),
  },
  { recognises: (content) => cborIn(content) !== undefined, read: readCbor, verify: verifyCbor },
];

/** With `trust`, it throws unless the signature holds, and reads only what that covers. */
export async function openManifest(
  given: Content,
  trust: ManifestTrust | undefined,
  report: Report,
  options: ManifestOptions = {},
): Promise<Manifest> {
  // Decoded once here, since each later look at a large file in base64 would do it again.
  const decoded = looksLikeXml(given.bytes) ? undefined : cborIn(given);
  const content = decoded ? { file: given.file, bytes: decoded.source } : given;
  const { file, bytes } = content;
  const source = sources.find(({ recognises }) => recognises(content));
  if (!source) throw wrongKind(describeOtherFile(bytes), neededFor(options), { file });
  const { errors } = report;
  const manifest = await (trust
    ? source.verify(content, trust, report, options)
    : source.read(content, report, options));
  requireListable(manifest.tags, content, report.maxSize, [
    manifest.id,
    manifest.signedBy,
    ...manifest.profiles,
  ]);
  if (!trust && !options.ignoreDates) warnOfDates(manifest.periods, file, new Date(), report);
  if (!options.keepGoing) report.stopOnErrors(errors);
  if (!options.softwareOnly) return manifest;
  return { ...manifest, tags: manifest.tags.filter(({ kind }) => kind === "coswid") };
}

async function readContainers(content: Content, report: Report, options: ManifestOptions): Promise<Manifest> {
  const { tags } = await readSoftwareTags(content, readingFor(report, options));
  return manifestOfTags(content.file, "uswid", tags);
}
