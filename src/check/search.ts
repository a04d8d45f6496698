import { lstatSync, statfsSync } from "node:fs";
import { findingsOf } from "../containers/measure/faults.js";
import { type MeasuringAlgorithm, measuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";
import { Report } from "../core/report.js";
import { cannotRead } from "../core/system-errors.js";
import { fileCandidates } from "../fingerprint/containers.js";
import { type Excluded, filesBelow } from "../fingerprint/walk.js";
import { type BytePath, bytePath } from "../node/byte-path.js";
import type { ComidDigest } from "./comid-digests.js";
import { measure } from "./measure.js";
import { type Root, shownPath } from "./root.js";

/** A stray ELF file may have sections that lie gigabytes apart. */
const MOST_GAP_BYTES = 512 * 2 ** 20;
/** The magic numbers of procfs and sysfs, whose files are not stored and may never end. */
const kernelFileSystems = [0x9fa0, 0x62656572];

interface Way {
  /** Node's name for the function. */
  readonly hash: string;
  readonly digest: string;
  readonly choices: MeasuringChoices;
}

/**
 * Measures the files under the root in every way that their kinds allow, and marks the digests that they give. It stops
 * once all are found, unless `isExhaustive`. It returns the files that gave one, other than from inside an archive.
 */
export function findDigests(
  digests: readonly ComidDigest[],
  root: Root,
  { isExcluded, isExhaustive }: { isExcluded: Excluded; isExhaustive: boolean },
  report: Report,
): BytePath[] {
  const wanted = new Map<string, ComidDigest[]>();
  const expected = digests.flatMap((digest) => digest.expected ?? []);
  for (const digest of digests) {
    const key = digest.expected && `${digest.expected.hash} ${digest.expected.hex}`;
    if (key) (wanted.get(key) ?? wanted.set(key, []).get(key))?.push(digest);
  }
  const hashes = [...new Set(expected.map(({ hash }) => hash))];
  // A truncated algorithm keeps only the start of its function's output.
  const lengths = [...new Set(expected.map(({ hex }) => hex.length))];
  const passedOver = new Report();
  const giving: BytePath[] = [];
  let left = expected.length;
  for (const path of left > 0 ? filesUnder(root, isExcluded, passedOver) : []) {
    const { ways, findings, isArchive } = waysOf(path, root, hashes);
    const matches = ways.flatMap(({ hash, digest, choices }) =>
      lengths
        .flatMap((length) => wanted.get(`${hash} ${digest.slice(0, length)}`) ?? [])
        .map(({ checked }) => ({ checked, choices })),
    );
    for (const { checked, choices } of matches) {
      if (checked.status === "ok") continue;
      Object.assign(checked, { status: "ok", path: shownPath(path), choices });
      left--;
    }
    if (matches.some(({ choices }) => !isArchive || choices.member === undefined)) giving.push(path);
    // A file that has nothing to do with the manifest may be as damaged as it likes.
    for (const finding of findings) {
      const isAboutMatch = matches.length > 0 && finding.code === "original-modified";
      (isAboutMatch ? report : passedOver).add({ ...finding, file: root.nameOf(path) });
    }
    if (left === 0 && !isExhaustive) break;
  }
  if (left > 0) noteUnread(passedOver.findings, report);
  return giving;
}

function filesUnder(root: Root, isExcluded: Excluded, report: Report): BytePath[] {
  const isPassedOver: Excluded = (path, isFolder) =>
    isExcluded(path, isFolder) || (isFolder === true && isOfKernel(root.onDisk(bytePath(path))));
  const start = bytePath(root.folder.replace(/\/?$/, "/")).length;
  return filesBelow(root.folder, isPassedOver, report).map((path) => path.slice(start));
}

function isOfKernel(folder: Buffer): boolean {
  try {
    return kernelFileSystems.includes(statfsSync(folder).type);
  } catch {
    // Listing it gives the finding.
    return false;
  }
}

function waysOf(
  path: BytePath,
  root: Root,
  hashes: readonly string[],
): { ways: Way[]; findings: readonly Finding[]; isArchive?: boolean } {
  const algorithms = hashes.flatMap((hash) => measuringAlgorithm(hash) ?? []);
  const {
    candidates = [],
    findings = [],
    container,
  } = algorithms.length > 0
    ? fileCandidates(root.onDisk(path), { algorithms, mostGapBytes: MOST_GAP_BYTES })
    : {};
  const nodeName = (algorithm: MeasuringAlgorithm): string => algorithm.replace("-", "");
  // An image that is both compressed and encrypted only states its digest, and nothing shows that it is true.
  const isOnlyStated = findings.some(
    ({ code, message }) => code === "unchecked" && message.includes("is encrypted"),
  );
  const ways = candidates
    .filter(({ choices }) => !isOnlyStated || choices.as !== "mcuboot")
    .map(({ algorithm, digest, choices }): Way => ({ hash: nodeName(algorithm), digest, choices }));
  try {
    // With any other function, corimkit hashes only whole files.
    for (const hash of hashes.filter((one) => !measuringAlgorithm(one))) {
      const { hex } = measure(root.onDisk(path), lstatSync(root.onDisk(path)), hash, root.nameOf(path));
      ways.push({ hash, digest: hex, choices: { as: "file" } });
    }
  } catch (error) {
    return { ways, findings: [...findings, ...findingsOf(cannotRead(error, root.nameOf(path)))] };
  }
  return { ways, findings, isArchive: container?.archive };
}

/** What could not be looked into may be what has a digest that was not found. */
function noteUnread(findings: readonly Finding[], report: Report): void {
  const [first, ...others] = findings.filter(
    ({ severity, code }) => severity === "error" || code === "unchecked",
  );
  if (!first) return;
  const more = others.length > 0 ? `, and the same goes for ${others.length} more` : "";
  const message = `this was not measured in every way${more}: ${first.message}`;
  report.add({ ...first, severity: "notice", message });
}
