import type { MeasuringAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import type { Memory, Note } from "../container.js";
import { mcuboot, mcubootProgram } from "../mcuboot.js";
import { addressText, ERASED, flatSource, gapBytesOf, regionsOf } from "../memory.js";
import { slice } from "../placed.js";
import type { Source } from "../source.js";
import { containers } from "../table.js";
import { attempt, inside } from "./faults.js";
import type { Opened } from "./opened.js";
import { type Covered, coverProgram } from "./program.js";

/** More than any flash layout has slots. */
const MOST_IMAGES = 16;

/** An MCUboot image in a HEX, S-record or UF2 file. */
export interface Carried {
  readonly address: string;
  readonly source: Source;
}

/**
 * Finds the MCUboot images in memory. One may start at the lowest address, or after a gap, such as behind a boot
 * loader.
 */
export function carriedImages(memory: Memory, fill = 0): Carried[] {
  const flat = flatSource(memory, fill);
  const images: Carried[] = [];
  const magic = new Uint8Array(4);
  for (const { start, length } of regionsOf(memory)) {
    if (length < magic.length) continue;
    flat.readInto(magic, start);
    if (!mcuboot.recognises(magic)) continue;
    const image = {
      address: addressText(memory.base + BigInt(start)),
      source: slice(flat, start, flat.size - start),
    };
    if (images.push(image) === MOST_IMAGES) break;
  }
  return images;
}

function coverImage(
  { address, source }: Carried,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
): Covered {
  return inside(`the MCUboot image at ${address}`, note, (inner) =>
    coverProgram(mcubootProgram, source, wanted, inner),
  );
}

export function coverCarried(
  memory: Memory,
  fill: number | undefined,
  wanted: readonly MeasuringAlgorithm[],
  note: Note,
): Covered {
  const images = carriedImages(memory, fill);
  if (images.length === 1) return coverImage(images[0] as Carried, wanted, note);
  const message =
    images.length === 0
      ? `no MCUboot image starts at its lowest address, ${addressText(memory.base)}, or after a gap; measure the signed image, or use flat`
      : `it has MCUboot images at ${images.map(({ address }) => address).join(" and ")}; measure each image's own file`;
  throw failure("wrong-kind", `it cannot be measured as mcuboot: ${message}`);
}

const carriers = containers.filter((container) => container.transport || container === mcuboot);

/** Tells from its start whether `warnOfModifiedImages` could have something to say of a file. */
export function mayCarryMcuboot(head: Uint8Array): boolean {
  return carriers.some((container) => container.recognises(head));
}

/**
 * Warns of MCUboot images that no longer match their own hash, in a file that is measured in some other way. The loader
 * refuses such an image, so no device will report its digest.
 */
export function warnOfModifiedImages(opened: Opened, fill: number | undefined, note: Note): void {
  const onlyModified: Note = (finding) => finding.code === "original-modified" && note(finding);
  if (opened.container === mcuboot)
    attempt(onlyModified, () => coverProgram(mcubootProgram, opened.source, [], onlyModified));
  const memory = opened.container?.transport && attempt(onlyModified, () => opened.memory(onlyModified));
  if (!memory) return;
  for (const image of carriedImages(memory, fill ?? neededFill(memory)))
    attempt(onlyModified, () => coverImage(image, [], onlyModified));
}

/**
 * Returns 0xff if the images match their hashes only with the gaps filled so. Some tools leave runs of 0xff out of a
 * file.
 */
export function neededFill(memory: Memory): number | undefined {
  const areSound = (fill: number): boolean => {
    let sound = true;
    const note: Note = ({ severity }) => {
      sound &&= severity === "notice";
    };
    for (const image of carriedImages(memory, fill)) attempt(note, () => coverImage(image, [], note));
    return sound;
  };
  return gapBytesOf(memory) > 0 && !areSound(0) && areSound(ERASED) ? ERASED : undefined;
}
