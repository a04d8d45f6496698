import { latin1Text, toHex, viewOf } from "../core/bytes.js";
import type { Container, Image } from "./container.js";
import {
  type ElfHeader,
  type ElfPart,
  type ElfSection,
  type ElfSegment,
  PT_LOAD,
  PT_NOTE,
  PT_NULL,
  readElfHeader,
  SHT_NOBITS,
  SHT_NOTE,
  SHT_NULL,
} from "./elf/headers.js";
import { flatImage, loadedMemory } from "./elf/loaded.js";
import { segmentContents } from "./elf/segments.js";
import { bytesAt, type Source, within } from "./source.js";

const NT_GNU_BUILD_ID = 3;
/** Limits on the search for a build id. It is among the first notes, and a core dump has megabytes of them. */
const [MOST_NOTE_AREAS, MOST_NOTE_BYTES] = [64, 65_536];

export const elf: Container<"elf"> = {
  name: "elf",
  description: "an ELF file",
  recognises: (head) => head[0] === 0x7f && head[1] === 0x45 && head[2] === 0x4c && head[3] === 0x46,
  program: { way: "segments", read: readElf },
  memory(source) {
    const { segments, inFile, withContents, hasSections } = readTables(source);
    const memory = loadedMemory(source, segments, hasSections ? inFile : undefined);
    // With --gap-fill, objcopy also fills up to each empty section, which it otherwise ignores.
    return hasSections ? { ...memory, filled: () => loadedMemory(source, segments, withContents) } : memory;
  },
  parts: (source) =>
    readTables(source).segments.flatMap(({ type, offset, length, physicalAddress }, index) =>
      type === PT_LOAD ? [{ name: `segment ${index}`, offset, size: length, address: physicalAddress }] : [],
    ),
};

/** Reads and checks both tables. `withContents` has the sections that can have data, and `inFile` those that do. */
function readTables(source: Source): {
  header: ElfHeader;
  segments: ElfSegment[];
  withContents: ElfSection[];
  inFile: ElfSection[];
  hasSections: boolean;
} {
  const header = readElfHeader(source);
  const [segments, sections] = [header.segments(), header.sections()];
  const withContents = sections.filter(({ type }) => type !== SHT_NULL && type !== SHT_NOBITS);
  const inFile = withContents.filter(({ length }) => length > 0);
  for (const { type, offset, length, at } of segments) {
    if (length > 0 && type !== PT_NULL) within(source, offset, length, "a segment", at);
  }
  for (const { offset, length, at } of inFile) within(source, offset, length, "a section", at);
  return { header, segments, withContents, inFile, hasSections: sections.length > 0 };
}

export function readElf(source: Source): Image {
  const { header, segments, inFile, hasSections } = readTables(source);
  const loadable = segments.filter(({ type, length }) => type === PT_LOAD && length > 0);
  const notes = [
    ...segments.filter(({ type }) => type === PT_NOTE),
    ...inFile.filter(({ type }) => type === SHT_NOTE),
  ];
  return {
    ordinary: loadable[0]
      ? segmentContents(source, header, segments, inFile)
      : "it has no loadable segment; measure the linked program, or use version 1",
    loaded: () => flatImage(segments, hasSections ? inFile : undefined),
    buildId: () => buildIdIn(source, notes, header.little),
  };
}

/** Finds the build id in the first bytes of a file, which hold the program headers but not the section headers. */
export function buildIdInHead(head: Source): string | undefined {
  const header = readElfHeader(head);
  const notes = header.segments().filter(({ type }) => type === PT_NOTE);
  return buildIdIn(head, notes, header.little);
}

function buildIdIn(source: Source, areas: readonly ElfPart[], little: boolean): string | undefined {
  for (const { offset, length, alignment } of areas.slice(0, MOST_NOTE_AREAS)) {
    if (offset >= source.size) continue;
    const notes = bytesAt(source, offset, Math.min(length, source.size - offset, MOST_NOTE_BYTES), "a note");
    const view = viewOf(notes);
    const unit = alignment === 8 ? 8 : 4;
    const aligned = (position: number): number => Math.ceil(position / unit) * unit;
    for (let at = 0; at + 12 <= notes.length; ) {
      const nameEnd = at + 12 + view.getUint32(at, little);
      const start = aligned(nameEnd);
      const end = start + view.getUint32(at + 4, little);
      if (end > notes.length) break;
      const isBuildId =
        view.getUint32(at + 8, little) === NT_GNU_BUILD_ID &&
        latin1Text(notes.subarray(at + 12, nameEnd)) === "GNU\0";
      if (isBuildId && end > start) return toHex(notes.subarray(start, end));
      at = aligned(end);
    }
  }
  return undefined;
}
