import { Encoded } from "../cbor/value.js";
import { allowance, liftAllowance } from "../core/allowance.js";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { limits } from "../core/limits.js";
import { removeArmour } from "./armour.js";
import type { ReadTag } from "./tags.js";
import { holdsUswid } from "./uswid/container.js";

/** What a level costs each entry below it, as a number of characters. */
const LEVEL = 16;
/** A page or a terminal spells these characters out, with about this many more. */
const [escaped, ESCAPE] = [/[\p{Cc}\p{Cf}"&'<>]+/gu, 6];

/**
 * For work that gives each entry of a tag a row of its own, with all that is around it: a file with the names of its
 * directories, and a measurement with its environment. One long name over many entries would make gigabytes of rows.
 * `shared` is what every row repeats besides, such as the id of the CoRIM.
 */
export function requireListable(
  tags: readonly ReadTag[],
  content: Content,
  maxSize: number,
  shared: readonly (string | undefined)[] = [],
): void {
  requireWithin(limits, tags, content, maxSize, shared.join("").length);
}

/** A template repeats nothing, but each of its entries is printed and built again. */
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
  // Tags that are larger than their file were unpacked from it, or came from another, such as a detached payload.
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
