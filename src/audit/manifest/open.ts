import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { describeOtherFile, removeArmour } from "../../formats/armour.js";
import { warnOfDates } from "../../formats/corim/read.js";
import { cborIn, openDocument } from "../../formats/document.js";
import { type ReadTag, readingContext, readTag } from "../../formats/tags.js";
import { holdsUswid, readUswid } from "../../formats/uswid/container.js";
import { readCbor, verifyCbor } from "./cbor.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, neededFor, readingFor, type Source } from "./source.js";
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
  { recognises: (content) => cborIn(content) !== undefined, read: readCbor, verify: verifyCbor },
];

/** With `trust`, it throws unless the signature holds, and reads only what that covers. */
export async function openManifest(
  content: Content,
  trust: ManifestTrust | undefined,
  report: Report,
  options: ManifestOptions = {},
): Promise<Manifest> {
  const { file, bytes } = content;
  const source = sources.find(({ recognises }) => recognises(content));
  if (!source) {
    const message = `this is ${describeOtherFile(bytes)}; ${neededFor(options)} is needed here`;
    throw failure("wrong-kind", message, { file });
  }
  const { errors } = report;
  const manifest = await (trust
    ? source.verify(content, trust, report, options)
    : source.read(content, report, options));
  if (!trust && !options.ignoreDates) warnOfDates(manifest.periods, file, new Date(), report);
  if (!options.keepGoing) report.stopOnErrors(errors);
  if (!options.softwareOnly) return manifest;
  return { ...manifest, tags: manifest.tags.filter(({ kind }) => kind === "coswid") };
}

async function readContainers(
  { file, bytes }: Content,
  report: Report,
  given: ManifestOptions,
): Promise<Manifest> {
  const containers = await readUswid({ file, bytes: removeArmour(bytes) }, report.maxSize);
  const tags: ReadTag[] = [];
  for (const [index, reader] of containers.flatMap((container) => container.tags).entries()) {
    const options = { ...readingFor(report, given), path: ["tags", index] };
    const tag = await report.attempt(() =>
      readTag("coswid", openDocument(reader, ["coswid"], readingContext(file, options), 0), file, options),
    );
    if (tag) tags.push(tag);
  }
  return manifestOfTags(file, "uswid", tags);
}
