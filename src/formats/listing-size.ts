import { Encoded } from "../cbor/value.js";
import { allowance, liftAllowance } from "../core/allowance.js";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { limits } from "../core/limits.js";
import { removeArmour } from "./armour.js";
import type { ReadTag } from "./tags.js";
import { holdsUswid } from "./uswid/container.js";

/** Each level of nesting counts as this many characters, for every entry below it. */
const LEVEL = 16;
/** The characters that are escaped in a page or on a terminal, and about how many characters each escape adds. */
const [escaped, ESCAPE] = [/[\p{Cc}\p{Cf}"&'<>]+/gu, 6];

/**
 * Refuses tags that would be too large to list. A listing has a row for each entry, and each row repeats its context: a
 * file's directories, or a measurement's environment. One long name above many entries could make gigabytes of rows.
 * `shared` is the text that every row repeats as well, such as the CoRIM's id.
 */
export function requireListable(
  tags: readonly ReadTag[],
  content: Content,
  maxSize: number,
  shared: readonly (string | undefined)[] = [],
): void {
  requireWithin(limits, tags, content, maxSize, shared.join("").length);
}

/** Refuses tags with too many entries to print as a template. Each entry is printed, and built again to check it. */
export function requirePrintable(
  tags: readonly (ReadTag | undefined)[],
  content: Content,
  maxSize: number,
): void {
  const perMiB = { entries: limits.printedEntries, repeated: Infinity };
  requireWithin(
    perMiB,
    tags.filter((tag) => tag !== undefined),
    content,
    maxSize,
    0,
  );
}

function requireWithin(
  perMiB: { readonly entries: number; readonly repeated: number },
  tags: readonly ReadTag[],
  { file, bytes }: Content,
  maxSize: number,
  shared: number,
): void {
  // The limits grow with the input. Tags larger than their file came from a detached payload, and then their own size
  // counts; or they were decompressed from uSWID, and then it must not.
  const tagBytes = tags.reduce((sum, tag) => sum + tag.bytes.length, 0);
  const size = tagBytes > bytes.length && !holdsUswid(removeArmour(bytes)) ? tagBytes : bytes.length;
  const mostEntries = allowance(perMiB.entries, size, maxSize);
  const mostRepeated = allowance(perMiB.repeated, size, maxSize);
  let [entries, repeated] = [0, 0];

  function refuse(what: string): never {
    throw failure("limit-count", `${what}, the limit for a file of its size; ${liftAllowance}`, { file });
  }

  function addEntry(entry: unknown, around: number): void {
    repeated += around;
    if (++entries > mostEntries) refuse(`this has more than ${mostEntries} entries in its lists`);
    if (repeated > mostRepeated) {
      refuse(`listing each entry with the names around it takes more than ${mostRepeated} characters`);
    }
    const lists: unknown[][] = [];
    const inside = around + LEVEL + sizeWithoutLists(entry, lists);
    for (const list of lists) {
      for (const item of list) if (typeof item === "object") addEntry(item, inside);
    }
  }

  for (const { model } of tags) addEntry(model, shared);
}

/** The length of the text and bytes in a value. The lists in it are not counted, but added to `lists`. */
function sizeWithoutLists(value: unknown, lists: unknown[][]): number {
  if (typeof value === "string")
    return value.length + ESCAPE * (value.length - value.replace(escaped, "").length);
  if (value instanceof Uint8Array) return value.length;
  if (typeof value !== "object" || value === null) return 0;
  if (value instanceof Encoded) return value.bytes.length;
  if (Array.isArray(value)) {
    lists.push(value);
    return 0;
  }
  let size = 0;
  for (const name in value) size += sizeWithoutLists(value[name as keyof object], lists);
  return size;
}
