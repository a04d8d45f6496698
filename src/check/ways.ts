// Matches the digests computed from a file with those that a manifest states. The viewer uses this too, so it must not
// touch the file system.
import type { Candidate } from "../containers/measure/candidates.js";
import type { Finding } from "../core/findings.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";
import type { ExpectedDigest } from "../manifest/files/expected-digest.js";

/** A stray ELF file may have sections that lie gigabytes apart. */
export const MOST_GAP_BYTES = 512 * 2 ** 20;

/** One way of measuring a file, with its result in hex. */
export interface MeasuredWay {
  /** Node's name for the function. */
  readonly hash: string;
  readonly digest: string;
  readonly choices: MeasuringChoices;
}

/**
 * The candidates that were really computed. An MCUboot image that is both compressed and encrypted only states its
 * digest, and nothing confirms it, so that candidate is left out.
 */
export function provenWays(candidates: readonly Candidate[], findings: readonly Finding[]): MeasuredWay[] {
  const isOnlyStated = findings.some(
    ({ code, message }) => code === "unchecked" && message.includes("is encrypted"),
  );
  return candidates
    .filter(({ choices }) => !isOnlyStated || choices.as !== "mcuboot")
    .map(({ algorithm, digest, choices }) => ({ hash: algorithm.replace("-", ""), digest, choices }));
}

export interface DigestIndex<Item> {
  /** The hash functions that the items use. */
  readonly hashes: readonly string[];
  givenBy(way: MeasuredWay): Item[];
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
