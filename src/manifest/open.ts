import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { progress } from "../core/progress.js";
import type { Report } from "../core/report.js";
import { warnOfDates } from "../formats/common/validity.js";
import { wrongKind } from "../formats/kinds.js";
import { requireListable } from "../formats/listing-size.js";
import { describeOtherFile } from "../formats/other-file.js";
import { readCbor, verifyCbor } from "./cbor.js";
import { type FileEncoding, type IdentifiedFile, identifyFile } from "./identify.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, neededFor, readingFor } from "./reading.js";
import { readSoftwareTags } from "./software-tags.js";
import type { ManifestTrust } from "./trust.js";

/** How the manifests in one kind of file are opened. */
interface ManifestFormat {
  /** Reads the file without checking any signature. A tag that cannot be read is an error in the report. */
  read(file: IdentifiedFile, report: Report, options: ManifestOptions): Manifest | Promise<Manifest>;
  /** Throws unless the signature holds, and returns the model that it judged. */
  verify(
    file: IdentifiedFile,
    trust: ManifestTrust,
    report: Report,
    options: ManifestOptions,
  ): Promise<Manifest>;
}

const manifestFormats: Partial<Record<FileEncoding, ManifestFormat>> = {
  cbor: { read: readCbor, verify: verifyCbor },
  xml: {
    read: async (...given) => (await import("./xml.js")).readXml(...given),
    verify: async (...given) => (await import("./xml.js")).verifyXml(...given),
  },
  sbom: {
    read: async (...given) => (await import("./sbom.js")).manifestOfSbom(...given),
    verify({ file }) {
      const fix = "leave out --key and --trust-anchors, or build a signed CoRIM from it";
      throw failure(
        "wrong-kind",
        `this is an SBOM, which has no signature that corimkit can verify; ${fix}`,
        { file },
      );
    },
  },
  uswid: {
    read: readContainers,
    verify({ file }) {
      const fix = "leave out --key and --trust-anchors, or use a signed manifest";
      throw failure("wrong-kind", `this is uSWID, whose tags have no signature; ${fix}`, { file });
    },
  },
};

/** With `trust`, it throws unless the signature holds, and reads only what that covers. */
export async function openManifest(
  given: Content,
  trust: ManifestTrust | undefined,
  report: Report,
  options: ManifestOptions = {},
): Promise<Manifest> {
  const { file } = given;
  progress.step(trust ? "Verifying" : "Reading", file);
  const identified = await identifyFile(given);
  const format = manifestFormats[identified.kind];
  if (!format) throw wrongKind(describeOtherFile(given.bytes), neededFor(options), { file });
  const { errors } = report;
  const manifest = await (trust
    ? format.verify(identified, trust, report, options)
    : format.read(identified, report, options));
  requireListable(manifest.tags, identified, report.maxSize, [
    manifest.id,
    manifest.signedBy,
    ...manifest.profiles,
  ]);
  if (!trust && !options.ignoreDates) warnOfDates(manifest.periods, file, new Date(), report);
  if (!options.keepGoing) report.stopOnErrors(errors);
  return manifest;
}

async function readContainers(
  file: IdentifiedFile,
  report: Report,
  options: ManifestOptions,
): Promise<Manifest> {
  const { tags } = await readSoftwareTags(file, readingFor(report, options));
  return manifestOfTags(file.file, "uswid", tags);
}
