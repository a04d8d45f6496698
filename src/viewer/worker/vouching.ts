// Finds the digests in a manifest that match a file. Unlike `check`, it goes by the file's content and not by its path.
import { statedDigests } from "../../check/stated-digests.js";
import {
  type DigestIndex,
  indexOfDigests,
  type MeasuredWay,
  MOST_GAP_BYTES,
  provenWays,
} from "../../check/ways.js";
import { candidatesOf } from "../../containers/measure/candidates.js";
import { digestsOf } from "../../containers/measure/digests.js";
import { attempt } from "../../containers/measure/faults.js";
import { open } from "../../containers/measure/opened.js";
import type { Source } from "../../containers/source.js";
import { measuringAlgorithm } from "../../core/digests.js";
import { CorimkitError, type Finding } from "../../core/findings.js";
import type { MeasuringChoices } from "../../core/measuring-choices.js";
import { Report } from "../../core/report.js";
import type { ExpectedDigest } from "../../manifest/files/expected-digest.js";
import { type ExpectedFile, expectedFiles } from "../../manifest/files/expected-files.js";
import { findListedHash } from "../../manifest/files/other-hashes.js";
import type { Manifest } from "../../manifest/manifest.js";

/** Besides those that files are measured with, by Node's names. */
const olderHashes = new Map<string, "sha-1" | "md5">([
  ["sha1", "sha-1"],
  ["md5", "md5"],
]);

/** A digest in a CoMID, or a file in a CoSWID. */
export interface ListedItem {
  readonly what: string;
  readonly where?: string;
  /** A file must give them all. */
  readonly digests: readonly ExpectedDigest[];
  /** Only for a CoSWID, which lists files as they are stored. */
  readonly stored?: { readonly name: string; readonly size?: ExpectedFile["size"] };
}

export interface Listing {
  readonly entries: readonly ListedItem[];
  readonly index: DigestIndex<ListedItem>;
  /** How many entries have a digest that a file could give, but that cannot be read or computed here. */
  readonly unusable: number;
}

export interface Match {
  readonly entry: ListedItem;
  readonly choices: MeasuringChoices;
}

export interface Sighting {
  readonly sha256: string;
  readonly matches: readonly Match[];
  /** About the file's own format. */
  readonly findings: readonly Finding[];
}

export function listingOf({ tags, profiles }: Manifest): Listing {
  const faults = new Report();
  const stated = statedDigests(
    tags.filter(({ kind }) => kind === "comid"),
    profiles,
    findListedHash,
  );
  const measured = stated.flatMap(({ checked: { name, key, environment }, expected }) =>
    expected ? { what: name ?? key ?? "A measurement", where: environment, digests: [expected] } : [],
  );
  const listed = tags.flatMap((tag) =>
    tag.kind === "coswid" ? expectedFiles(tag, faults, findListedHash) : [],
  );
  const unreadable = new Set(listed.filter(({ fault }) => fault).map(({ place }) => place));
  const all = [...measured, ...storedEntries(listed.filter(({ place }) => !unreadable.has(place)))];
  const entries = all.filter(({ digests }) =>
    digests.every(({ hash }) => measuringAlgorithm(hash) ?? olderHashes.has(hash)),
  );
  const unusable = stated.filter(({ isUnusable }) => isUnusable).length + unreadable.size + faults.errors;
  return {
    entries,
    index: indexOfDigests(entries, ({ digests }) => digests[0]),
    unusable: unusable + all.length - entries.length,
  };
}

/** `expectedFiles` gives an item for each digest of a file. */
function storedEntries(listed: readonly ExpectedFile[]): ListedItem[] {
  const entries = new Map<unknown, ListedItem>();
  for (const { place, path, tagId, size, digest } of listed) {
    if (!digest) continue;
    entries.set(place, {
      what: path.start + path.text,
      where: tagId,
      digests: [...(entries.get(place)?.digests ?? []), digest],
      stored: { name: path.text.slice(path.text.lastIndexOf("/") + 1), size },
    });
  }
  return [...entries.values()];
}

export function lookFor(source: Source, { entries, index }: Listing): Sighting {
  const hashes = new Set(entries.flatMap(({ digests }) => digests.map(({ hash }) => hash))).add("sha256");
  const { ways, findings } = waysOf(source, [...hashes]);
  const whole = ways.filter(({ choices }) => choices.as === "file" && choices.member === undefined);
  const isWhole = ({ digests, stored }: ListedItem): boolean =>
    (stored?.size === undefined || BigInt(stored.size) === BigInt(source.size)) &&
    digests.every(({ hash, hex }) => whole.some((way) => way.hash === hash && way.digest.startsWith(hex)));
  const matches = ways.flatMap((way) =>
    index
      .givenBy(way)
      .filter((entry) => !entry.stored || (whole.includes(way) && isWhole(entry)))
      .map((entry) => ({ entry, choices: way.choices })),
  );
  return { sha256: whole.find(({ hash }) => hash === "sha256")?.digest ?? "", matches, findings };
}

function waysOf(source: Source, hashes: readonly string[]): { ways: MeasuredWay[]; findings: Finding[] } {
  const findings: Finding[] = [];
  const note = (finding: Finding): void => void findings.push(finding);
  const options = {
    algorithms: hashes.flatMap((hash) => measuringAlgorithm(hash) ?? []),
    mostGapBytes: MOST_GAP_BYTES,
  };
  const ways = provenWays(attempt(note, () => candidatesOf(open(source), options, note)) ?? [], findings);
  const unread = findings.find(({ code }) => code === "file-unreadable");
  if (unread) throw new CorimkitError([unread]);
  for (const [hash, name] of olderHashes) {
    if (hashes.includes(hash))
      ways.push({ hash, digest: digestsOf(source, [name])[0] ?? "", choices: { as: "file" } });
  }
  return { ways, findings };
}
