import { Report } from "../core/report.js";
import type { SoftwareEvidence, SoftwareTriple } from "../evidence/claims.js";
import { readableTagId } from "../formats/common/tag-id.js";
import { identityOf } from "../formats/corim/tag-set.js";
import type { ReadTag } from "../formats/tags.js";
import { type ExpectedFile, expectedFiles } from "../manifest/files/expected-files.js";
import { findListedHash } from "../manifest/files/other-hashes.js";
import type { AppraisedEnvironment, Difference } from "./appraisal.js";
import { attributesOf, describeEnvironment } from "./claims.js";
import { addTo, ConditionEnvironments } from "./lookup.js";
import type { Relations, SoftwareLink, SoftwareReference } from "./relations.js";
import { countSteps } from "./steps.js";
import { isWeakHash } from "./weak.js";

type SoftwareOutcome = Omit<AppraisedEnvironment, "environment" | "kind">;

/** The file entries by path. Undefined if an entry cannot be read, since that entry could be about any file. */
type Listing = Map<string, ExpectedFile[]> | undefined;

/** Compares CoSWID evidence with the software tag that it names, or else with those that a CoMID links to its environment. */
export function appraiseSoftware(
  triples: readonly SoftwareTriple[],
  relations: Relations,
): AppraisedEnvironment[] {
  if (triples.length === 0) return [];
  const links = new ConditionEnvironments(relations.softwareLinks);
  const byId = new Map<string | undefined, SoftwareReference[]>();
  for (const reference of relations.software) addTo(byId, identityOf(reference.tag)?.id, reference);
  const idsOfGroups = new Map<readonly SoftwareLink[], Set<string>>();
  const idsLinkedBy = (group: readonly SoftwareLink[]): Set<string> => {
    const ids = idsOfGroups.get(group) ?? new Set(group.flatMap(({ tagIds }) => tagIds));
    idsOfGroups.set(group, ids);
    return ids;
  };

  return triples.flatMap(({ environment, found, context }) => {
    const attributes = attributesOf(environment);
    const linked = links.applyingTo(attributes).map(idsLinkedBy);
    return found.map((item): AppraisedEnvironment => {
      const named = readableTagId(item.tagId);
      const result = { environment: describeEnvironment(attributes), kind: "software" as const };
      if (
        named !== undefined &&
        linked.some(({ size }) => size > 0) &&
        !linked.some((ids) => ids.has(named))
      ) {
        const reason = `the tag ${JSON.stringify(named)} is not among those that are linked to this environment`;
        return { ...result, ...nothingCompared("mismatch", reason) };
      }
      const ids = named === undefined ? [...new Set(linked.flatMap((own) => [...own]))] : [named];
      countSteps(ids.length);
      const tags = ids.flatMap((id) => byId.get(id) ?? []);
      if (tags.length > 0) return { ...result, ...compareWithTags(item, context, tags) };
      const which =
        named === undefined ? "is linked to this environment" : `has the id ${JSON.stringify(named)}`;
      return { ...result, ...nothingCompared("not-appraised", `no software tag that was given ${which}`) };
    });
  });
}

function nothingCompared(status: SoftwareOutcome["status"], reason: string): SoftwareOutcome {
  return { status, reason, matched: [], nearest: [], notCompared: [] };
}

function listingOf(tag: Pick<ReadTag, "kind" | "model" | "context">): Listing {
  const report = new Report();
  const listing = new Map<string, ExpectedFile[]>();
  for (const file of expectedFiles(tag, report, findListedHash))
    if (!file.isDirectory) addTo(listing, file.path.text, file);
  return report.errors === 0 ? listing : undefined;
}

/** What comparing one file counts as. */
const FILE_STEPS = 8;

const listings = new WeakMap<ReadTag, Listing>();

function compareWithTags(
  { evidence }: SoftwareEvidence,
  context: ReadTag["context"],
  tags: readonly SoftwareReference[],
): SoftwareOutcome {
  const actual = listingOf({ kind: "coswid", model: { evidence }, context });
  if (!actual) return nothingCompared("mismatch", "the evidence has a file entry that cannot be read");
  const compared = tags.map(({ tag, defect, place }) => {
    if (!listings.has(tag)) listings.set(tag, listingOf(tag));
    const expected = listings.get(tag);
    countSteps(FILE_STEPS * (1 + (expected?.size ?? 0)));
    const fault = defect ?? faultOf(expected);
    const differences = fault
      ? [{ field: "tag", reason: `${fault}, so it never matches` }]
      : [...(expected ?? [])].flatMap(([path, files]) => pathDifferences(path, files, actual.get(path)));
    return { place, expected, differences };
  });
  const matches = compared.filter(({ differences }) => differences.length === 0);
  const matched = matches.map(({ place }) => place);
  const inMatches = new Map<string, ExpectedFile[]>();
  for (const [path, files] of matches.flatMap(({ expected }) => [...(expected as NonNullable<Listing>)])) {
    for (const file of files) addTo(inMatches, path, file);
  }
  const isVouchedFor = (file: ExpectedFile): boolean =>
    (inMatches.get(file.path.text) ?? []).some((other) => hasDigest(other) && isOn(volumeOf(other), file));
  const rest = [...actual].filter(([, files]) => !files.every(isVouchedFor)).map(([path]) => path);
  const unmatched = new Set(rest);
  // A file that one linked tag has with another digest is a changed file, even if some other tag matches.
  const misses = compared
    .filter(
      ({ differences }) =>
        matches.length === 0 ||
        differences.some((item) => item.actual && unmatched.has(item.measurement ?? "")),
    )
    .sort((a, b) => a.differences.length - b.differences.length);
  if (misses[0]) {
    const nearest = [{ ...misses[0].place, differences: misses[0].differences }];
    return {
      status: "mismatch",
      reason: "the files differ from the software tag",
      matched,
      nearest,
      notCompared: [],
    };
  }
  const notCompared = [
    ...rest.map((path) => `file ${JSON.stringify(path)}`),
    ...(evidence.process ?? []).map((entry) => `process ${JSON.stringify(entry["process-name"])}`),
    ...(evidence.resource ?? []).map(({ type }) => `resource ${JSON.stringify(type)}`),
  ];
  const weak = [...actual].flatMap(([path, files]) => {
    const algorithms = weakAlgorithms(inMatches.get(path) ?? [], files);
    return algorithms.length > 0 ? `hash of the file ${JSON.stringify(path)} (${algorithms.join(", ")})` : [];
  });
  return { status: "match", matched, nearest: [], notCompared, ...(weak.length > 0 && { weak }) };
}

/** The algorithms in which a file agrees with its tag, if all of them are weak. */
function weakAlgorithms(expected: readonly ExpectedFile[], actual: readonly ExpectedFile[]): string[] {
  const wanted = new Set(expected.map(({ digest }) => digest?.hex));
  const common = actual.flatMap(({ digest }) => (digest && wanted.has(digest.hex) ? digest : []));
  const isWeak = common.every(({ algorithm, hex }) => isWeakHash(algorithm, hex.length / 2));
  return isWeak ? [...new Set(common.map(({ algorithm }) => algorithm))] : [];
}

function hasDigest({ digest }: ExpectedFile): boolean {
  return digest !== undefined;
}

function faultOf(expected: Listing): string | undefined {
  if (!expected) return "it has a file entry that cannot be read";
  return [...expected.values()].some((files) => files.some(hasDigest))
    ? undefined
    : "it has no file with a hash";
}

/** A drive, or a variable such as `%programdata%`. Empty where the path names none. */
function volumeOf({ path: { start } }: ExpectedFile): string {
  return start === "/" ? "" : start.toLowerCase();
}

function isOn(volume: string, file: ExpectedFile): boolean {
  return !volume || ["", volume].includes(volumeOf(file));
}

/** One path on two volumes is two files. */
function pathDifferences(
  path: string,
  expected: readonly ExpectedFile[],
  actual: readonly ExpectedFile[] = [],
): Difference[] {
  countSteps(expected.length * actual.length);
  const byVolume = new Map<string, ExpectedFile[]>();
  for (const file of expected) addTo(byVolume, volumeOf(file), file);
  return [...byVolume].flatMap(([volume, files]) => {
    const found = actual.filter((file) => isOn(volume, file));
    if (found.length > 0 || !actual[0]) return fileDifferences(path, files, found);
    return [
      { measurement: path, field: "root", expected: files[0]?.path.start, actual: actual[0].path.start },
    ];
  });
}

function fileDifferences(
  path: string,
  expected: readonly ExpectedFile[],
  actual: readonly ExpectedFile[],
): Difference[] {
  const digestsOf = (files: readonly ExpectedFile[]): string | undefined =>
    files.flatMap(({ digest }) => (digest ? `${digest.algorithm} ${digest.hex}` : [])).join(", ") ||
    undefined;
  const sizesOf = (files: readonly ExpectedFile[]): string | undefined =>
    [...new Set(files.flatMap(({ size }) => size ?? []))].join(", ") || undefined;
  const hash = { measurement: path, field: "hash", expected: digestsOf(expected), actual: digestsOf(actual) };
  const size = { measurement: path, field: "size", expected: sizesOf(expected), actual: sizesOf(actual) };
  if (actual.length === 0) return [{ ...hash, reason: "the evidence has no such file" }];
  const fault = [...expected, ...actual].find((file) => file.fault)?.fault;
  if (fault) return [{ ...hash, reason: fault }];

  const byAlgorithm = new Map<string, string[]>();
  for (const { digest } of actual) if (digest) addTo(byAlgorithm, digest.algorithm, digest.hex);
  const agreements = expected.flatMap(
    ({ digest }) => byAlgorithm.get(digest?.algorithm ?? "")?.map((hex) => hex === digest?.hex) ?? [],
  );
  const sameHash = !hash.expected || (agreements.length > 0 && agreements.every(Boolean));
  const sameSize = !size.expected || !size.actual || size.expected === size.actual;
  return [...(sameHash ? [] : [hash]), ...(sameSize ? [] : [size])];
}
