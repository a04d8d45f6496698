import type { Coverage } from "../container.js";
import type { Extent } from "../source.js";
import { PT_LOAD, PT_TLS, type Section, type Segment } from "./headers.js";

const [SHF_ALLOC, SHF_TLS] = [0x2, 0x400];

/** The zeros of a gap take no memory, but they take time. Any 32-bit address space fits. */
const MOST_GAP_GIB = 8;
/** Placing takes time by the square of these counts. */
const [MOST_SECTIONS, MOST_SEGMENTS] = [32_768, 1024];

interface Placed extends Required<Extent> {
  readonly loadAddress: bigint;
}

/**
 * What `objcopy -O binary` writes: each allocated section that has contents, at its load address, from the lowest to
 * the highest, with zeros between. A file without section headers goes by its segments.
 */
export function flatImage(segments: readonly Segment[], sections: readonly Section[] | undefined): Coverage {
  const allocated = sections?.filter(({ flags }) => flags & SHF_ALLOC);
  if (segments.length > MOST_SEGMENTS || (allocated?.length ?? 0) > MOST_SECTIONS) {
    return `it has more than ${MOST_SECTIONS} sections or ${MOST_SEGMENTS} segments to place; measure the flat image itself`;
  }
  const physical = hasPhysicalAddresses(segments);
  const parts: Placed[] = allocated
    ? allocated.map((section) => ({
        ...section,
        loadAddress: loadAddress(section, physical ? segments : []),
      }))
    : segments
        .filter(({ type, length }) => type === PT_LOAD && length > 0)
        .map((segment) => ({
          ...segment,
          loadAddress: physical ? segment.physicalAddress : segment.address,
        }));
  if (parts.length === 0) return "it has nothing to load; measure the linked program";

  const extents = layOut(parts);
  const gaps = extents.reduce((sum, { offset, length }) => (offset === undefined ? sum + length : sum), 0);
  return gaps <= MOST_GAP_GIB * 2 ** 30
    ? extents
    : `its load addresses leave more than ${MOST_GAP_GIB} GiB of gaps; check the linker script, or use version 2 and type ordinary`;
}

/** Some linkers leave every p_paddr zero, which would put all segments in one place. */
function hasPhysicalAddresses(segments: readonly Segment[]): boolean {
  return (
    segments.some(({ physicalAddress }) => physicalAddress !== 0n) ||
    segments.filter(({ type, memorySize }) => type === PT_LOAD && memorySize > 0n).length < 2
  );
}

/** A section header has only the address that it runs at. Where it is stored follows from its segment. */
function loadAddress({ flags, offset, length, address }: Section, segments: readonly Segment[]): bigint {
  const home = segments.find(
    (segment) =>
      segment.type === (flags & SHF_TLS ? PT_TLS : PT_LOAD) &&
      offset >= segment.offset &&
      offset + length <= segment.offset + segment.length &&
      address >= segment.address &&
      address + BigInt(length) <= segment.address + segment.memorySize,
  );
  return home ? home.physicalAddress + BigInt(offset - home.offset) : address;
}

/** Where parts overlap, the later one in the table is written over the earlier. */
function layOut(parts: readonly Placed[]): Extent[] {
  const endOf = ({ loadAddress, length }: Placed): bigint => loadAddress + BigInt(length);
  const edges = [...new Set(parts.flatMap((part) => [part.loadAddress, endOf(part)]))].sort((a, b) =>
    Number(a - b),
  );
  const indexOf = new Map(edges.map((edge, index) => [edge, index]));
  const owners = new Int32Array(edges.length - 1).fill(-1);
  for (const [index, part] of parts.entries()) {
    owners.fill(index, indexOf.get(part.loadAddress), indexOf.get(endOf(part)));
  }
  return Array.from(owners, (owner, index) => {
    const [from, to, part] = [edges[index] as bigint, edges[index + 1] as bigint, parts[owner]];
    return { offset: part && part.offset + Number(from - part.loadAddress), length: Number(to - from) };
  });
}
