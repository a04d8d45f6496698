// What SEV-SNP and TDX share: the table at the end of an OVMF image, and the way that it points to their metadata.
import { bytesAt, InvalidFormat, type Source } from "../containers/source.js";
import { hexBytes, latin1Text, sameBytes, viewOf } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import type { OpenInput } from "./inputs.js";

export const PAGE_SIZE = 4096;

/** A GUID as UEFI stores it, with its first three fields little-endian. */
export function guidBytes(guid: string): Uint8Array {
  const fields = guid
    .split("-")
    .map((field, index) => (index < 3 ? hexBytes(field).reverse() : hexBytes(field)));
  return Buffer.concat(fields);
}

const footerGuid = guidBytes("96b582de-1fb2-45f7-baea-a366c55a082d");
/** The reset vector follows the table. */
const AFTER_TABLE = 32;
/** An entry ends with its length and its GUID, so the table is read backwards. */
const ENTRY_TRAILER = 18;
const METADATA_HEADER = 16;
/** A bound for damaged files. A real OVMF has fewer than ten sections. */
const MOST_SECTIONS = 1024;

/** A structure in the image, and where it starts. */
export interface OvmfStructure {
  readonly at: number;
  readonly view: DataView;
}

/** The entry of the footer table with this GUID. Each one that is used here starts with a 32-bit number. */
export function footerEntry({ file, source }: OpenInput, guid: string): OvmfStructure | undefined {
  const footerAt = source.size - AFTER_TABLE - ENTRY_TRAILER;
  const footer = footerAt < 0 ? undefined : bytesAt(source, footerAt, ENTRY_TRAILER, "the footer");
  if (!footer || !sameBytes(footer.subarray(2), footerGuid)) {
    const message =
      "this does not end with OVMF's table of GUIDs; name the whole firmware image, such as OVMF.fd";
    throw failure("wrong-kind", message, { file, offset: Math.max(footerAt, 0) });
  }
  const length = viewOf(footer).getUint16(0, true) - ENTRY_TRAILER;
  if (length < 0 || length > footerAt)
    throw new InvalidFormat("OVMF's table has an impossible length", footerAt);
  const start = footerAt - length;
  const table = bytesAt(source, start, length, "OVMF's table");
  const wanted = guidBytes(guid);
  let found: OvmfStructure | undefined;
  for (let end = length; end >= ENTRY_TRAILER; ) {
    const trailer = end - ENTRY_TRAILER;
    const size = viewOf(table).getUint16(trailer, true);
    const matches = sameBytes(table.subarray(trailer + 2, end), wanted);
    if (size < ENTRY_TRAILER + (matches ? 4 : 0) || size > end) {
      throw new InvalidFormat("an entry of OVMF's table has an impossible length", start + trailer);
    }
    if (matches && found) throw new InvalidFormat(`OVMF's table has ${guid} twice`, start + trailer);
    end -= size;
    if (matches) found = { at: start + end, view: viewOf(table.subarray(end, trailer)) };
  }
  return found;
}

export interface MetadataFormat {
  /** For messages. */
  readonly name: string;
  /**
   * The GUID of the footer entry that points to the metadata. It holds the metadata's distance from the end of the
   * image.
   */
  readonly guid: string;
  readonly signature: string;
  readonly sectionSize: number;
}

/** The descriptors of the sections of memory that the VMM prepares before the launch. */
export function metadataSections(firmware: OpenInput, format: MetadataFormat): OvmfStructure[] {
  const { file, source } = firmware;
  const what = `the ${format.name} metadata`;
  const pointer = footerEntry(firmware, format.guid);
  if (!pointer) {
    const message = `this OVMF has no ${format.name} metadata, so it cannot start such a VM; use a build with ${format.name} support`;
    throw failure("unsupported", message, { file, offset: source.size - AFTER_TABLE - ENTRY_TRAILER });
  }
  const at = source.size - pointer.view.getUint32(0, true);
  if (at < 0) throw new InvalidFormat(`${what} would start before the file does`, pointer.at);
  const header = bytesAt(source, at, METADATA_HEADER, what, pointer.at);
  if (latin1Text(header.subarray(0, 4)) !== format.signature) {
    throw new InvalidFormat(`${what} does not start with "${format.signature}"`, at);
  }
  const field = (offset: number): number => viewOf(header).getUint32(offset, true);
  const [length, version, count] = [field(4), field(8), field(12)];
  if (version !== 1) {
    throw failure("unsupported", `${what} has version ${version}, and only 1 is known`, {
      file,
      offset: at + 8,
    });
  }
  if (count === 0 || count > MOST_SECTIONS || length < METADATA_HEADER + count * format.sectionSize) {
    throw new InvalidFormat(`${what} cannot have ${count} sections in ${length} bytes`, at + 12);
  }
  return Array.from({ length: count }, (_, index) => {
    const sectionAt = at + METADATA_HEADER + index * format.sectionSize;
    return { at: sectionAt, view: viewOf(bytesAt(source, sectionAt, format.sectionSize, what, at + 12)) };
  });
}

/** A range of the guest's memory, and the offset of the descriptor that gives it. */
export interface GuestRange {
  readonly at: number;
  readonly address: number;
  readonly size: number;
}

/** The processor adds whole pages, and refuses to add one twice. */
export function requireSeparatePages(ranges: readonly GuestRange[]): void {
  let end = 0;
  for (const { at, address, size } of ranges.toSorted((a, b) => a.address - b.address)) {
    const what = `the memory at 0x${address.toString(16)}`;
    if (address % PAGE_SIZE || size % PAGE_SIZE)
      throw new InvalidFormat(`${what} is not made of whole pages`, at);
    if (size === 0) continue;
    if (address < end) throw new InvalidFormat(`${what} overlaps another section`, at);
    end = address + size;
  }
}

/** Calls `use` for each page of a part of the file. A page is valid only during its call. */
export function forEachPage(
  source: Source,
  offset: number,
  length: number,
  use: (page: Uint8Array, start: number) => void,
): void {
  const page = Buffer.alloc(PAGE_SIZE);
  for (let start = 0; start < length; start += PAGE_SIZE) {
    source.readInto(page, offset + start);
    use(page, start);
  }
}
