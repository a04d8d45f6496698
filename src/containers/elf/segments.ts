import { boundedOverlap, bytesAt, type Extent, InvalidFormat, type Literal, type Source } from "../source.js";
import { type ElfHeader, type ElfPart, type ElfSection, type ElfSegment, PT_LOAD } from "./headers.js";

/** Each segment is compared with each section and field, so the work grows with their product. */
const MOST_SEGMENTS = 512;
const MOST_PADDING = 65_536;

/** A range of the file, and what is hashed in its place: zeros, unless it has bytes. */
type Patch = Required<Extent> & Partial<Literal>;

/**
 * The bytes that the way `segments` hashes. The digest must not change when `strip` repacks the segments and rewrites
 * the headers in the first one. So the headers are hashed as they would be after repacking. For most linkers' output
 * that changes nothing.
 */
export function segmentContents(
  source: Source,
  header: ElfHeader,
  segments: readonly ElfSegment[],
  sections: readonly ElfSection[],
): Extent[] {
  const at = segments[0]?.at ?? 0;
  if (segments.length > MOST_SEGMENTS) throw new InvalidFormat(`there are ${segments.length} segments`, at);
  const loadable = segments.filter(({ type }) => type === PT_LOAD);
  boundedOverlap(source, loadable, "the segments", at);
  const patches: Patch[] = header.sectionTableParts();
  const contents: ElfPart[] = [];
  const others = new Set(segments.filter(({ type }) => type !== PT_LOAD));
  let end: number | undefined;
  for (const segment of loadable) {
    const length = withoutPadding(source, segment, sections);
    const offset = end === undefined ? segment.offset : nextOffset(end, segment);
    end = offset + length;
    contents.push({ ...segment, length });
    patches.push(...header.placeOf(segment, offset, length));
    for (const inner of others) {
      const distance = inner.offset - segment.offset;
      if (distance < 0 || distance > segment.length || inner.address - segment.address !== BigInt(distance))
        continue;
      patches.push(...header.placeOf(inner, offset + distance, inner.length));
      others.delete(inner);
    }
  }
  // An empty segment outside all loadable ones has no meaningful offset, so that is hashed as 0.
  for (const other of others) if (other.length === 0) patches.push(...header.placeOf(other, 0, 0));
  patches.sort((a, b) => a.offset - b.offset);
  return contents.flatMap((segment) => patched(segment, patches));
}

/** The first offset from `end` on where a segment can start. It must equal the address modulo the alignment. */
function nextOffset(end: number, { address, alignment }: ElfSegment): number {
  const unit = BigInt(Math.max(alignment, 1));
  return end + Number((((address - BigInt(end)) % unit) + unit) % unit);
}

/** The length up to the end of the segment's last section, if only a few zeros follow that. */
function withoutPadding(
  source: Source,
  { offset, length }: ElfSegment,
  sections: readonly ElfSection[],
): number {
  const used = sections.reduce((most, section) => {
    const distance = section.offset - offset;
    return distance >= 0 && distance < length ? Math.max(most, distance + section.length) : most;
  }, 0);
  if (used === 0 || used >= length || length - used > MOST_PADDING) return length;
  return bytesAt(source, offset + used, length - used, "a segment").some(Boolean) ? length : used;
}

function patched({ offset, length }: ElfPart, patches: readonly Patch[]): Extent[] {
  const extents: (Extent | Literal)[] = [];
  const end = offset + length;
  let at = offset;
  for (const patch of patches) {
    const [from, to] = [Math.max(patch.offset, at), Math.min(patch.offset + patch.length, end)];
    if (from >= to) continue;
    const bytes = patch.bytes?.subarray(from - patch.offset, to - patch.offset);
    extents.push({ offset: at, length: from - at }, { length: to - from, ...(bytes && { bytes }) });
    at = to;
  }
  return [...extents, { offset: at, length: end - at }];
}
