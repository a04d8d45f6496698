import { failure } from "../../core/findings.js";
import type { Coverage, Memory } from "../container.js";
import { addressText } from "../memory.js";
import { MOST_GAP_BYTES, MOST_GAP_GIB, runsOf } from "../placed.js";
import type { Extent, Source } from "../source.js";
import { type ElfSection, type ElfSegment, PT_LOAD, PT_TLS } from "./headers.js";

const [SHF_ALLOC, SHF_TLS] = [0x2, 0x400];

/** The time for placing sections grows with the product of these counts. */
const [MOST_SECTIONS, MOST_SEGMENTS] = [32_768, 1024];

interface Layout {
  /** Extent i covers the addresses from edge i to edge i + 1. */
  readonly edges: readonly bigint[];
  readonly extents: readonly Extent[];
}

interface Placed extends Required<Extent> {
  readonly loadAddress: bigint;
}

/**
 * What `objcopy -O binary` writes: each allocated section that has contents, at its load address, from the lowest to
 * the highest, with zeros between. A file without section headers goes by its segments.
 */
export function flatImage(
  segments: readonly ElfSegment[],
  sections: readonly ElfSection[] | undefined,
): Coverage {
  const layout = place(segments, sections);
  if (typeof layout === "string") return layout;
  return widestGap(layout)
    ? `its load addresses leave more than ${MOST_GAP_GIB} GiB of gaps; check the linker script, or use version 2 and type ordinary`
    : layout.extents;
}

/** The same image as `flatImage`, as memory whose gaps the caller fills. */
export function loadedMemory(
  data: Source,
  segments: readonly ElfSegment[],
  sections: readonly ElfSection[] | undefined,
): Memory {
  const refusal = (why: string): Error =>
    failure("fingerprint-type", `it cannot be measured as flat: ${why}`);
  const layout = place(segments, sections);
  if (typeof layout === "string") throw refusal(layout);
  const gap = widestGap(layout);
  if (!gap) return { base: layout.edges[0] as bigint, ...runsOf(layout.extents), data };
  throw refusal(
    `its load addresses leave more than ${MOST_GAP_GIB} GiB of gaps, the widest from ${gap.map(addressText).join(" to ")}; check the linker script, or use segments`,
  );
}

/** The start and end of the widest gap, if all gaps together exceed the limit. */
function widestGap({ edges, extents }: Layout): bigint[] | undefined {
  const gaps = extents.map(({ offset, length }) => (offset === undefined ? length : 0));
  if (gaps.reduce((sum, length) => sum + length, 0) <= MOST_GAP_BYTES) return undefined;
  const index = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)));
  return edges.slice(index, index + 2);
}

function place(
  segments: readonly ElfSegment[],
  sections: readonly ElfSection[] | undefined,
): Layout | string {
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
  return parts.length > 0 ? layOut(parts) : "it has nothing to load; measure the linked program";
}

/** Some linkers leave every p_paddr zero, which would put all segments in one place. */
function hasPhysicalAddresses(segments: readonly ElfSegment[]): boolean {
  return (
    segments.some(({ physicalAddress }) => physicalAddress !== 0n) ||
    segments.filter(({ type, memorySize }) => type === PT_LOAD && memorySize > 0n).length < 2
  );
}

/** A section's load address. Its header has only the run-time address, so this is worked out from its segment. */
function loadAddress(
  { flags, offset, length, address }: ElfSection,
  segments: readonly ElfSegment[],
): bigint {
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
function layOut(parts: readonly Placed[]): Layout {
  const endOf = ({ loadAddress, length }: Placed): bigint => loadAddress + BigInt(length);
  const edges = [...new Set(parts.flatMap((part) => [part.loadAddress, endOf(part)]))].sort((a, b) =>
    Number(a - b),
  );
  const indexOf = new Map(edges.map((edge, index) => [edge, index]));
  const owners = new Int32Array(edges.length - 1).fill(-1);
  for (const [index, part] of parts.entries()) {
    owners.fill(index, indexOf.get(part.loadAddress), indexOf.get(endOf(part)));
  }
  const extents = Array.from(owners, (owner, index) => {
    const [from, to, part] = [edges[index] as bigint, edges[index + 1] as bigint, parts[owner]];
    return { offset: part && part.offset + Number(from - part.loadAddress), length: Number(to - from) };
  });
  return { edges, extents };
}
