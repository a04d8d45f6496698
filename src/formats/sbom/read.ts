import { encode } from "../../cbor/encode.js";
import { allowance, liftAllowance } from "../../core/allowance.js";
import { toHex, utf8Bytes } from "../../core/bytes.js";
import { contentId } from "../../core/content-id.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { formatTagId, type TagId } from "../common/tag-id.js";
import { parseUuid } from "../common/uuid.js";
import { comparableId } from "../coswid/links.js";
import { type ReadOptions, type ReadTag, readConvertedCoswid } from "../tags.js";
import type { Bill, SbomComponent } from "./component.js";
import type { DraftMap } from "./draft.js";
import { addRelations, draftTag } from "./draft-tag.js";
import { SbomEntry } from "./entry.js";
import type { OpenedSbom } from "./open.js";
import { readCycloneDx } from "./read-cyclonedx.js";
import { readSpdx } from "./read-spdx.js";

interface ReadSbom {
  readonly tags: ReadTag[];
  /** The number of components whose hashes belong to no named file. */
  readonly unnamedHashes: number;
}

/** A CoSWID for each component. Findings about a tag are placed at its component. */
export function readSbom(content: Content, opened: OpenedSbom, options: ReadOptions): ReadSbom {
  const { file } = content;
  const { report } = options;
  const { source, leftOut, format, description } = opened;
  if (!source) {
    const fix = "have it written as CycloneDX 1.4 to 1.6 in JSON, or as SPDX 2.2 or 2.3 in JSON or tag-value";
    throw failure("unsupported", `this is ${description}, which corimkit does not read; ${fix}`, { file });
  }
  const document = new SbomEntry({ source, report, leftOut }, source.root, source.path);
  const bill = format === "spdx" ? readSpdx(document) : readCycloneDx(document);
  requireFewComponents(bill, content, report);

  const drafts = draftTags(bill, sizeGuard(content, report));
  const idOf = (component: SbomComponent): string =>
    formatTagId(drafts.get(component)?.get("tag-id") as TagId);
  const count = sizeGuard(content, report);
  const tags = [...drafts].map(([component, draft], index) => {
    addRelations(draft, component, idOf);
    const bytes = count(encode(draft.finish()));
    const { path } = component.entry;
    const reading = {
      ...options,
      path: ["tags", index],
      locate: () => source.locate(path),
      withoutTagRules: true,
    };
    return readConvertedCoswid(bytes, file, reading);
  });
  const unversioned = bill.components.filter(({ version }) => version === undefined);
  if (unversioned[0]) {
    const more = unversioned.length > 1 ? ` and ${unversioned.length - 1} more have` : " has";
    report.notice(
      "tag-type",
      `${quote(unversioned[0].name)}${more} no version, which RFC 9393 asks of a tag`,
      { file },
    );
  }
  const unnamedHashes = bill.components.filter(({ hashes }) => hashes.length > 0).length;
  return { tags, unnamedHashes };
}

/**
 * Drafts a tag for each component. Its id is the one that the SBOM gives, or else is derived from the tag's content and
 * the name of the main component. The SBOM's date and serial number are not used, so the same software always gets the
 * same ids.
 */
function draftTags({ components, author = "unknown" }: Bill, count: SizeGuard): Map<SbomComponent, DraftMap> {
  const scope = contentId(utf8Bytes(components[0]?.name ?? ""));
  const taken = new Set<unknown>();
  const copies = new Map<string, number>();
  const derive = (draft: DraftMap): TagId => {
    const id = contentId(count(encode([scope, draft.finish()])));
    const copy = copies.get(toHex(id)) ?? 0;
    copies.set(toHex(id), copy + 1);
    return copy === 0 ? id : contentId(encode([id, copy]));
  };
  return new Map(
    components.map((component) => {
      const draft = draftTag(component, author);
      const derived = derive(draft);
      const given = component.swid?.id;
      // RFC 9393 forbids "__" in an id.
      const isUsable = given && !given.includes("__") && !taken.has(comparableId(given));
      if (given !== undefined && !isUsable) component.entry.leaveOut("swid id that is repeated or invalid");
      taken.add(comparableId(given));
      return [component, draft.fill("tag-id", isUsable ? (parseUuid(given) ?? given) : derived)];
    }),
  );
}

/** A real component takes hundreds of bytes. This allows one for every 64. */
const COMPONENTS_PER_MIB = 16_384;

function requireFewComponents({ components }: Bill, { file, bytes }: Content, { maxSize }: Report): void {
  const most = allowance(COMPONENTS_PER_MIB, bytes.length, maxSize);
  if (components.length <= most) return;
  const message = `this has more than ${most} components, the limit for a file of its size; ${liftAllowance}`;
  throw failure("limit-count", message, { file });
}

type SizeGuard = (bytes: Uint8Array) => Uint8Array;

/**
 * Limits the total size of the tags. A small SBOM could make huge ones, since each tag repeats what its components
 * share.
 */
function sizeGuard({ file, bytes: { length } }: Content, { maxSize }: Report): SizeGuard {
  const most = Math.min(allowance(limits.unpacked, length, maxSize), maxSize * 2);
  let size = 0;
  return (bytes) => {
    size += bytes.length;
    if (size <= most) return bytes;
    const message = `its tags take more than ${most} bytes, the limit for a file of its size; ${liftAllowance}`;
    throw failure("limit-count", message, { file });
  };
}
