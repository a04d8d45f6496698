import type { Coverage, Image, StoredDigest } from "../containers/container.js";
import { type FileKind, kindOf, programOf } from "../containers/kind.js";
import {
  algorithmsOf,
  compareStored,
  encryptedImage,
  installedDigest,
  NOT_AVAILABLE,
  type Original,
} from "../containers/measure/original.js";
import { usualAlgorithms } from "../containers/measure/program.js";
import { type Extent, headOf, InvalidFormat, type Source } from "../containers/source.js";
import type { HashName } from "../core/crypto.js";
import { type MeasuringAlgorithm, measuringAlgorithms } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import type { FingerprintType } from "../core/fingerprint-choices.js";
import { hashExtents, type Meter } from "./hash-file.js";
import { type FileMeasurement, type FingerprintRequest, refusal } from "./measurement.js";
import { unknownOriginal } from "./original.js";

const plainData: Image = {
  ordinary: "it is not ELF, PE or MCUboot; use version 1, or latest for the newest that applies",
};

/** A file, with whatever could be read from its headers. */
interface ExaminedFile {
  readonly kind: FileKind;
  readonly whole: readonly Extent[];
  /** Missing if the headers are broken. */
  readonly image?: Image;
  readonly stored: readonly StoredDigest[];
  readonly findings: Finding[];
  /** Remembers its answers, so that a fingerprint and its original share one pass. */
  digests(extents: readonly Extent[], algorithms: readonly HashName[]): string[];
}

interface Choice {
  readonly version: 1 | 2;
  readonly type: FingerprintType;
  readonly extents: readonly Extent[];
}

/** Measures a file by a version and a type. */
export function measureSource(source: Source, request: FingerprintRequest, meter?: Meter): FileMeasurement {
  const subject = examine(source, request, meter);
  const { kind, image, stored, findings } = subject;
  const choice = choose(subject, request);
  const unknown = request.version === "original" ? unknownOriginal(stored) : undefined;
  let fingerprint: FileMeasurement = {};
  if ("code" in choice) findings.push(choice);
  else if (unknown) findings.push(unknown);
  else if (image?.installed !== undefined && choice.extents === image.ordinary) {
    const installed = installedDigest(image.installed, storedFormOf(subject), request.algorithms);
    if (typeof installed === "string")
      findings.push(refusal("fingerprint-version", `version 2 does not apply: ${installed}`));
    else {
      findings.push(...installed.findings);
      fingerprint = {
        version: 2,
        type: "ordinary",
        algorithms: [installed.algorithm as MeasuringAlgorithm],
        digests: [installed.digest],
      };
    }
  } else {
    const algorithms = algorithmsFor(subject, request, choice);
    const alongside = request.original && choice.extents === image?.ordinary ? algorithmsOf(stored) : [];
    const digests = subject
      .digests(choice.extents, [...algorithms, ...alongside])
      .slice(0, algorithms.length);
    fingerprint = { version: choice.version, type: choice.type, algorithms, digests };
  }
  const original = request.original ? originalOf(subject) : undefined;
  return { kind, size: source.size, ...fingerprint, original, findings };
}

function examine(source: Source, request: FingerprintRequest, meter?: Meter): ExaminedFile {
  const kind = kindOf(headOf(source));
  const findings: Finding[] = [];
  const unlessBroken = <T>(read: () => T, consequence: string): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InvalidFormat)) throw error;
      const message = `${error.message}, so this ${kind} file ${consequence}; check that it is complete`;
      if (request.type !== "invalid-format") {
        findings.push({ code: "invalid-format", severity: "warning", message, offset: error.offset });
      }
      return undefined;
    }
  };
  const image = unlessBroken(
    () => programOf(kind)?.read(source) ?? plainData,
    "has only the digest of all its bytes",
  );
  const wantsStored = request.original || request.version === "original" || kind === "mcuboot";
  const stored = wantsStored && unlessBroken(() => image?.storedDigests?.(), "has no original fingerprint");

  const known = new Map<readonly Extent[], Map<string, string>>();
  const digests: ExaminedFile["digests"] = (extents, algorithms) => {
    const found = known.get(extents) ?? new Map<string, string>();
    known.set(extents, found);
    const missing = [...new Set(algorithms)].filter((name) => !found.has(name));
    const computed = missing.length > 0 ? hashExtents(source, extents, missing, meter) : [];
    for (const [index, name] of missing.entries()) found.set(name, computed[index] as string);
    return algorithms.map((name) => found.get(name) as string);
  };
  return {
    kind,
    whole: [{ offset: 0, length: source.size }],
    image,
    stored: stored || [],
    findings,
    digests,
  };
}

/** Chooses the bytes to hash for a version and a type. Returns an error if they do not apply to this file. */
function choose(subject: ExaminedFile, { version: asked, type }: FingerprintRequest): Choice | Finding {
  const { kind, image, whole } = subject;
  const wrongType = (why: string): Finding =>
    refusal("fingerprint-type", `type ${type} does not apply: ${why}`);
  const version = typeof asked === "number" ? asked : kind === "data" ? 1 : 2;

  if (type === "invalid-format") {
    if (kind === "data" || !image) return { version, type, extents: whole };
    return wrongType(`it is a well-formed ${kind} file; use type ordinary`);
  }
  if (type === "loaded" && kind !== "elf") return wrongType(`it is ${kind}, not ELF; use type ordinary`);
  if (type === "ordinary" && asked === 1) return { version: 1, type, extents: whole };
  if (!image) return { version, type: "invalid-format", extents: whole };
  if (type === "loaded") {
    const extents = image.loaded?.() as Coverage;
    return typeof extents === "string" ? wrongType(extents) : { version, type, extents };
  }
  const extents =
    image.installed === undefined && isCipherText(subject)
      ? `${encryptedImage}, or use version 1`
      : image.ordinary;
  if (typeof extents !== "string") return { version: 2, type, extents };
  if (asked === 2) return refusal("fingerprint-version", `version 2 does not apply: ${extents}`);
  return { version: 1, type, extents: whole };
}

/** MCUboot measures with the algorithm of the image's hash TLV, whereas UEFI's does not depend on the signature. */
function algorithmsFor(
  { kind, stored }: ExaminedFile,
  request: FingerprintRequest,
  choice: Choice,
): readonly MeasuringAlgorithm[] {
  if (request.algorithms.length > 0) return request.algorithms;
  const followsOriginal = choice.version === 2 && (kind === "mcuboot" || request.version === "original");
  const own = algorithmsOf(stored).find((name) => (measuringAlgorithms as readonly string[]).includes(name));
  return followsOriginal && own ? [own as MeasuringAlgorithm] : usualAlgorithms;
}

function recompute({ image, stored, digests }: ExaminedFile): Original {
  const extents = image?.ordinary as readonly Extent[];
  digests(extents, algorithmsOf(stored));
  return compareStored(stored, (algorithm) => digests(extents, [algorithm])[0]);
}

/** `imgtool --clear` sets the flag on a body that it leaves plain, which then matches its hash. */
function isCipherText(subject: ExaminedFile): boolean {
  return subject.image?.encrypted === true && recompute(subject).verdict !== "intact";
}

function originalOf(subject: ExaminedFile): Original {
  const original = storedFormOf(subject);
  const installed = subject.image?.installed;
  if (installed === undefined) return original;
  // The hash TLV of a compressed image shows damage, but no device reports it.
  if (typeof installed !== "string") return { ...original, stored: installed };
  return original.verdict === "modified" ? original : { verdict: NOT_AVAILABLE };
}

/** Compares the file, as it is stored, with the digests that it carries of those bytes. */
function storedFormOf(subject: ExaminedFile): Original {
  const { image, stored } = subject;
  if (stored.length === 0) return { verdict: image?.buildId?.() ?? NOT_AVAILABLE };
  return isCipherText(subject) ? { verdict: NOT_AVAILABLE, stored: stored[0] } : recompute(subject);
}
