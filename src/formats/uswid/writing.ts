import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { type CborMap, type CborValue, Tagged } from "../../cbor/value.js";
import { fromHex } from "../../core/bytes.js";
import type { FindingCode } from "../../core/codes.js";
import { measuringAlgorithm } from "../../core/digests.js";
import { type Context, scratchContext } from "../../schema/context.js";
import { notationOf } from "../../schema/item.js";
import { URI_TAG } from "../common/uri.js";
import { versionScheme } from "../common/version-scheme.js";
import { indexOf } from "../coswid/index-values.js";
import { PACKED_KEY, PACKED_SCHEME, packAttributes } from "../coswid/packed-attributes.js";
import { relations, roles, uswidRelations } from "../coswid/registries.js";
import { USWID_SHA_1 } from "../coswid/uswid-shapes.js";
import { hashLabel } from "../swid-xml/hashes.js";

// fwupd and python-uswid read less than RFC 9393 allows, and give up on a whole file for one value that they do not know.

const TIME_TAG = 1;
const knownRelations = new Map<CborValue, number>(Object.entries({ ...relations, ...uswidRelations }));
const knownRoles = new Map<CborValue, number>(Object.entries(roles));

/** How each kind of map is adapted, by the name of the field that holds it. */
const adaptations: Record<string, (map: CborMap, context: Context) => void> = {
  entity: adaptEntity,
  link: adaptLink,
  "software-meta": () => {},
  payload: adaptFiles,
  evidence: (evidence) => untag(evidence, "date", TIME_TAG),
  directory: (directory, context) => adaptFields(directory, ["path-elements"], context),
  "path-elements": adaptFiles,
  file: adaptFile,
};

/**
 * Rewrites a CoSWID so that fwupd, python-uswid and goswid can read it. What they still cannot read is kept, with a
 * notice.
 */
export function inUswidForm(bytes: Uint8Array, context: Context): Uint8Array {
  const tag = new CborReader(bytes).value();
  if (!(tag instanceof Map)) return bytes;
  adaptVersionScheme(tag);
  adaptFields(tag, ["entity", "link", "software-meta", "payload", "evidence"], context);
  adaptKeys(tag, context);
  return encode(tag);
}

function adaptFields(parent: CborMap, fields: readonly string[], context: Context): void {
  for (const field of fields) {
    for (const item of [parent.get(indexOf(field))].flat()) {
      if (!(item instanceof Map)) continue;
      adaptations[field]?.(item, context);
      adaptKeys(item, context);
    }
  }
}

function adaptKeys(map: CborMap, context: Context): void {
  if (packAttributes(map)) {
    const message = `fwupd reads no names as keys or as version schemes, so they are kept under key ${PACKED_KEY}, which only corimkit reads`;
    noticeOnce("form-changed", message, context);
  }
  for (const key of map.keys()) {
    if (typeof key !== "number" || key < 0 || key > PACKED_KEY)
      refusedBy("fwupd", `the extension ${shown(key)}`, context);
  }
}

function noticeOnce(code: FindingCode, message: string, context: Context): void {
  if (context.first(message)) context.options.report.notice(code, message, context.place());
}

function refusedBy(readers: string, what: string, context: Context): void {
  noticeOnce(
    "target-unknown",
    `${readers} cannot read uSWID that has ${what}; change that or leave it out`,
    context,
  );
}

function shown(value: CborValue): string {
  return notationOf(value).slice(0, 100);
}

function untag(map: CborMap, field: string, tag: number): void {
  const value = map.get(indexOf(field));
  if (value instanceof Tagged && value.tag === tag) map.set(indexOf(field), value.value);
}

/** The number of a registered value. RFC 9393 also allows its name as text, but these readers do not. */
function numberOf(value: CborValue, known: ReadonlyMap<CborValue, number>): number | undefined {
  return known.get(value) ?? [...known.values()].find((number) => number === value);
}

function adaptVersionScheme(tag: CborMap): void {
  const key = indexOf("version-scheme");
  const given = tag.get(key);
  if (typeof given !== "string") return;
  const scheme = versionScheme.parse(given, scratchContext());
  if (typeof scheme === "number") tag.set(key, scheme);
  else if (!tag.has(PACKED_SCHEME) && !tag.has(PACKED_KEY)) tag.set(PACKED_SCHEME, given).delete(key);
}

function adaptEntity(entity: CborMap, context: Context): void {
  untag(entity, "reg-id", URI_TAG);
  const adapt = (role: CborValue): CborValue => {
    const number = numberOf(role, knownRoles);
    if (number === undefined) refusedBy("fwupd and uswid", `the role ${shown(role)}`, context);
    return number ?? role;
  };
  const given = entity.get(indexOf("role"));
  if (given !== undefined)
    entity.set(indexOf("role"), Array.isArray(given) ? given.map(adapt) : adapt(given));
}

function adaptLink(link: CborMap, context: Context): void {
  untag(link, "href", URI_TAG);
  const rel = link.get(indexOf("rel"));
  if (rel === undefined) return;
  const number = numberOf(rel, knownRelations);
  if (number !== undefined) link.set(indexOf("rel"), number);
  else
    refusedBy(typeof rel === "string" ? "fwupd and uswid" : "uswid", `the relation ${shown(rel)}`, context);
}

function adaptFiles(holder: CborMap, context: Context): void {
  adaptFields(holder, ["file", "directory"], context);
}

/**
 * python-uswid needs a hash for each file. If a file has only a SHA-1, that becomes its hash, under python-uswid's
 * number.
 */
function adaptFile(file: CborMap, context: Context): void {
  const [key, sha1Label] = [indexOf("hash"), hashLabel("sha-1") as string];
  const hex = file.get(sha1Label);
  const sha1 = typeof hex === "string" && !file.has(key) ? fromHex(hex) : undefined;
  if (sha1?.length === 20) file.set(key, [USWID_SHA_1, sha1]).delete(sha1Label);

  const [algorithm] = [file.get(key)].flat();
  if (algorithm === undefined) refusedBy("uswid", "a file without a hash", context);
  else if (algorithm === USWID_SHA_1) refusedBy("fwupd and goswid", "a SHA-1 hash", context);
  else if (typeof algorithm === "number" && algorithm !== 0 && !measuringAlgorithm(algorithm))
    refusedBy("uswid", `the hash algorithm ${algorithm}`, context);
}
