// Matching the digests that a file gives with those that a manifest states. It needs no file system.
import type { Candidate } from "../containers/measure/candidates.js";
import type { Finding } from "../core/findings.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";
import type { ExpectedDigest } from "../manifest/files/expected-digest.js";

/** A stray ELF file may have sections that lie gigabytes apart. */
export const MOST_GAP_BYTES = 512 * 2 ** 20;

/** One way of measuring a file, with its result in hex. */
export interface Way {
  /** Node's name for the function. */
  readonly hash: string;
  readonly digest: string;
  readonly choices: MeasuringChoices;
}

/** An image that is both compressed and encrypted only states its digest, so that candidate is left out. */
export function provenWays(candidates: readonly Candidate[], findings: readonly Finding[]): Way[] {
  const isOnlyStated = findings.some(
    ({ code, message }) => code === "unchecked" && message.includes("is encrypted"),
  );
  return candidates
    .filter(({ choices }) => !isOnlyStated || choices.as !== "mcuboot")
    .map(({ algorithm, digest, choices }) => ({ hash: algorithm.replace("-", ""), digest, choices }));
}

export interface DigestIndex<Item> {
  /** The functions that the items need. */
  readonly hashes: readonly string[];
  givenBy(way: Way): Item[];
}

export function indexOfDigests<Item>(
  items: readonly Item[],
  expectedOf: (item: Item) => ExpectedDigest | undefined,
): DigestIndex<Item> {
  const wanted = new Map<string, Item[]>();
  for (const item of items) {
    const digest = expectedOf(item);
    const key = digest && `${digest.hash} ${digest.hex}`;
    if (key) (wanted.get(key) ?? wanted.set(key, []).get(key))?.push(item);
  }
  const expected = items.flatMap((item) => expectedOf(item) ?? []);
  // A truncated algorithm keeps only the start of its function's output.
  const lengths = [...new Set(expected.map(({ hex }) => hex.length))];
  return {
    hashes: [...new Set(expected.map(({ hash }) => hash))],
    givenBy: ({ hash, digest }) =>
      lengths
        .filter((length) => length <= digest.length)
        .flatMap((length) => wanted.get(`${hash} ${digest.slice(0, length)}`) ?? []),
  };
}
