import type { MeasuringAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import type { MeasuringChoices, Way } from "../../core/measuring-choices.js";
import { quote } from "../../core/printable.js";
import type { Container, ContainerMember, Note } from "../container.js";
import { flatSource } from "../memory.js";
import { MOST_GAP_BYTES, MOST_GAP_GIB, placed, slice } from "../placed.js";
import type { Source } from "../source.js";
import { coverCarried, warnOfModifiedImages } from "./carried.js";
import { digestsOf } from "./digests.js";
import { inside } from "./faults.js";
import { compareChecksums, memberNamed, seekable } from "./members.js";
import { descriptionOf, type Opened, open } from "./opened.js";
import { type Covered, coverProgram, usualAlgorithms } from "./program.js";

export interface Digests {
  readonly algorithms: readonly MeasuringAlgorithm[];
  /** In hex; one for each algorithm. */
  readonly digests: readonly string[];
}

/** A member that has passed its container's checksums. */
export interface OpenedMember extends Opened {
  readonly member: ContainerMember;
  /** The digests of the whole member. */
  readonly whole: Digests;
}

/**
 * Measures a file or one of its members. If `wanted` is empty, it uses an MCUboot image's own algorithm, or else
 * SHA-256.
 */
export function measure(
  opened: Opened,
  choices: MeasuringChoices,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
): Digests {
  if (choices.member === undefined) return measureContent(opened, choices, wanted, note);
  return measureMember(openMember(memberNamed(opened, choices.member), wanted, note), choices, wanted, note);
}

export function openMember(
  member: ContainerMember,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
): OpenedMember {
  const { source: stored, checksums = [] } = member.open(note);
  const source = seekable(stored);
  const algorithms = wanted.length > 0 ? wanted : usualAlgorithms;
  const digests = digestsOf(source, [...algorithms, ...checksums.map(({ algorithm }) => algorithm)]);
  compareChecksums(member, checksums, digests.slice(algorithms.length));
  return { ...open(source), member, whole: { algorithms, digests: digests.slice(0, algorithms.length) } };
}

export function measureMember(
  opened: OpenedMember,
  choices: MeasuringChoices,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
): Digests {
  return inside(`the member ${quote(opened.member.name)}`, note, (inner) =>
    measureContent(opened, choices, wanted, inner, opened.whole),
  );
}

function measureContent(
  opened: Opened,
  choices: MeasuringChoices,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
  whole?: Digests,
): Digests {
  const { source, algorithms, digests } = cover(opened, choices, wanted, note, whole);
  const isCut = [choices.offset, choices.length, choices.padTo].some((choice) => choice !== undefined);
  if (digests && !isCut) return { algorithms, digests };
  if (!source) {
    throw failure(
      "fingerprint-version",
      "the image is compressed, so only its whole digest is known; leave out offset, length and pad-to",
    );
  }
  return { algorithms, digests: digestsOf(padded(range(source, choices), choices), algorithms) };
}

/** The ways that apply to a kind of file. */
export function waysOf(container: Container | undefined): Way[] {
  const ways: (Way | false | undefined)[] = [
    "file",
    container?.memory && "flat",
    container?.program?.way,
    container?.transport && "mcuboot",
  ];
  return ways.filter((way): way is Way => Boolean(way));
}

function cover(
  opened: Opened,
  { as = "file", gapFill }: MeasuringChoices,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
  whole?: Digests,
): Covered {
  const { source, container } = opened;
  const ways = waysOf(container);
  if (!ways.includes(as)) {
    const fix = `use ${ways.join(" or ")}${container?.members ? ", or name a member" : ""}`;
    throw failure(
      "wrong-kind",
      `it cannot be measured as ${as}, since it is ${descriptionOf(opened)}; ${fix}`,
    );
  }
  if (as === container?.program?.way) return coverProgram(container.program, source, wanted, note);
  const memory = as === "file" ? undefined : opened.memory(note);
  if (memory && as === "mcuboot") return coverCarried(memory, gapFill, wanted, note);
  warnOfModifiedImages(opened, gapFill, note);
  const algorithms = wanted.length > 0 ? wanted : usualAlgorithms;
  if (!memory) return { source, algorithms, ...whole };
  return { source: flatSource((gapFill !== undefined && memory.filled?.()) || memory, gapFill), algorithms };
}

function range(source: Source, { as = "file", offset = 0, length }: MeasuringChoices): Source {
  const { size } = source;
  if (offset + (length ?? 0) <= size && (offset < size || offset === 0 || length === 0))
    return slice(source, offset, length ?? size - offset);
  const hex = (count: number): string => `${count} (0x${count.toString(16)})`;
  const reach =
    length === undefined ? `starts at byte ${hex(offset)}` : `ends at byte ${hex(offset + length)}`;
  const what = as === "file" ? "the file" : as === "flat" ? "the flat image" : `what ${as} covers`;
  const hint = as === "flat" ? "; an offset counts from the lowest address" : "";
  throw failure(
    "invalid-value",
    `the range ${reach}, past the end of ${what}, which has ${hex(size)} bytes; correct offset and length${hint}`,
  );
}

function padded(source: Source, { padTo, gapFill }: MeasuringChoices): Source {
  const { size } = source;
  if (padTo === undefined) return source;
  if (padTo < size)
    throw failure(
      "invalid-value",
      `pad-to is ${padTo}, and there are ${size} bytes already; raise it, or cut them with length`,
    );
  if (padTo - size > MOST_GAP_BYTES)
    throw failure(
      "limit-size",
      `pad-to would add more than ${MOST_GAP_GIB} GiB; it is a length, and not an address`,
    );
  return placed(source, [{ start: 0, offset: 0, length: size }], padTo, gapFill);
}
