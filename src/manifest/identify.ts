import { CborReader } from "../cbor/reader.js";
import { latin1Text } from "../core/bytes.js";
import { CorimkitError } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { Report } from "../core/report.js";
import { removeArmour } from "../formats/armour.js";
import { looksLikeCbor } from "../formats/cbor-start.js";
import type { OpenedSbom } from "../formats/sbom/open.js";
import { sbomSigns } from "../formats/sbom/signs.js";
import { startsAsSwima } from "../formats/swima/read.js";
import {
  type BareTags,
  holdsUswid,
  lengthOfFirstCoswid,
  startsAsCoswid,
} from "../formats/uswid/container.js";
import { looksLikeXml } from "../formats/xml/encoding.js";

/**
 * How a file is encoded. `cbor` covers every CBOR document, and `other` includes JSON and YAML. `uswid` covers every
 * way in which firmware holds CoSWIDs: a container, a `.sbom` section, or one tag after another.
 */
export type FileEncoding = "sbom" | "xml" | "uswid" | "swima" | "cbor" | "other";

/** A file whose kind is known. Unless the kind is `other`, its `bytes` are decoded from any hex, base64 or PEM. */
export interface IdentifiedFile extends Content {
  readonly kind: FileEncoding;
  /** The CMS message that the XML was taken out of. Its signature has not been checked. */
  readonly cms?: Content;
  /** Only for `sbom`. It throws where the text is damaged. */
  readonly sbom?: () => OpenedSbom;
  /** Only for `uswid`. */
  readonly bareTags?: readonly BareTags[];
}

interface KindOfFile {
  readonly kind: FileEncoding;
  /** The content, if the file is of this kind. `bare` gives its bytes without armour. */
  find(given: Content, bare: () => Uint8Array): Found | Promise<Found>;
}

type Found = Pick<IdentifiedFile, "bytes" | "cms" | "sbom" | "bareTags"> | undefined;

function whereBare(test: (bytes: Uint8Array) => boolean): KindOfFile["find"] {
  return (_, bare) => (test(bare()) ? { bytes: bare() } : undefined);
}

/** The first row that fits a file decides its kind. */
const kindsOfFile: readonly KindOfFile[] = [
  { kind: "sbom", find: sbomIn },
  { kind: "xml", find: ({ bytes }) => (looksLikeXml(bytes) ? { bytes } : undefined) },
  { kind: "xml", find: xmlInsideCms },
  { kind: "xml", find: whereBare(looksLikeXml) },
  { kind: "uswid", find: (_, bare) => severalCoswids(bare()) },
  { kind: "uswid", find: (_, bare) => sbomSections(bare()) },
  { kind: "uswid", find: whereBare(holdsUswid) },
  { kind: "swima", find: whereBare(startsAsSwima) },
  { kind: "cbor", find: whereBare(isCbor) },
];

/**
 * Tells a file's kind from its bytes. It also decodes hex, base64 and PEM, which is slow for a large file and so is
 * done once.
 */
export async function identifyFile(given: Content): Promise<IdentifiedFile> {
  const { file, bytes } = given;
  let decoded: Uint8Array | undefined;
  const bare = (): Uint8Array => (decoded ??= removeArmour(bytes));
  for (const { kind, find } of kindsOfFile) {
    const found = await find(given, bare);
    if (found) return { kind, file, ...found };
  }
  return { kind: "other", file, bytes };
}

function isCbor(bytes: Uint8Array): boolean {
  return looksLikeCbor(new CborReader(bytes));
}

function severalCoswids(bytes: Uint8Array): Found {
  const first = lengthOfFirstCoswid(bytes);
  const hasMore = first !== undefined && startsAsCoswid(bytes.subarray(first));
  return hasMore ? { bytes, bareTags: [{ offset: 0, length: bytes.length }] } : undefined;
}

/** A section that holds a container is found by the container's magic, like any other. */
async function sbomSections(bytes: Uint8Array): Promise<Found> {
  if (latin1Text(bytes.subarray(0, 2)) !== "MZ") return undefined;
  const { sbomSectionsOf } = await import("../containers/pe/sbom-section.js");
  const bareTags = sbomSectionsOf(bytes).filter(({ offset, length }) =>
    startsAsCoswid(bytes.subarray(offset, offset + length)),
  );
  return bareTags.length > 0 ? { bytes, bareTags } : undefined;
}

/**
 * JSON that only mentions an SBOM's keys deep inside is not one. A file that looks like an SBOM but cannot be parsed
 * counts as a damaged SBOM.
 */
async function sbomIn(given: Content): Promise<Found> {
  const { bytes } = given;
  const signs = sbomSigns(bytes);
  if (!signs) return undefined;
  const { openSbom } = await import("../formats/sbom/open.js");
  const report = new Report();
  const opened = await report.attempt(() => openSbom(given, signs));
  if (opened) return { bytes, sbom: () => opened };
  const refuse = (): never => {
    throw new CorimkitError(report.findings);
  };
  return report.errors > 0 ? { bytes, sbom: refuse } : undefined;
}

const DER_SEQUENCE = 0x30;
const CMS_AS_TEXT = /application\/(?:x-)?pkcs7-mime|-----BEGIN (?:CMS|PKCS)/i;
const TEXT_HEAD = 16 * 1024;

/**
 * Finds a SWID tag inside attached CMS. Detached or damaged CMS is not of this kind, and is described like any other
 * DER.
 */
async function xmlInsideCms(given: Content, bare: () => Uint8Array): Promise<Found> {
  // Anyone can put S/MIME into the unprotected header of a signed CoRIM, so CBOR is never searched for it.
  if (isCbor(bare())) return undefined;
  // A first look, so that other files do not load the code for signatures.
  const head = bare().subarray(0, TEXT_HEAD);
  if (head[0] !== DER_SEQUENCE && !CMS_AS_TEXT.test(latin1Text(head))) return undefined;
  const { tagInsideCms } = await import("../signing/swid/signature-file.js");
  const inside = await new Report().attempt(() => tagInsideCms(given));
  return inside && looksLikeXml(inside.bytes) ? { bytes: inside.bytes, cms: given } : undefined;
}
