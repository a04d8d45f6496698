import { lstatSync, statfsSync } from "node:fs";
import { findingsOf } from "../containers/measure/faults.js";
import { measuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import { counted } from "../core/progress.js";
import { Report } from "../core/report.js";
import { cannotRead } from "../core/system-errors.js";
import { fileCandidates } from "../fingerprint/containers.js";
import { type Excluded, filesBelow } from "../fingerprint/walk.js";
import { type BytePath, bytePath } from "../node/byte-path.js";
import { measure } from "./measure.js";
import { type Root, shownPath } from "./root.js";
import type { ComidDigest } from "./stated-digests.js";
import { indexOfDigests, type MeasuredWay, MOST_GAP_BYTES, provenWays } from "./ways.js";

/** The magic numbers of procfs and sysfs, whose files are not stored and may never end. */
const kernelFileSystems = [0x9fa0, 0x62656572];

/**
 * Measures each file under the root in every way that its kind allows, and marks the digests that match. It stops once
 * all are found, unless `isExhaustive`. Returns the files that matched, except archives that matched only through a
 * member.
 */
export function findDigests(
  digests: readonly ComidDigest[],
  root: Root,
  { isExcluded, isExhaustive }: { isExcluded: Excluded; isExhaustive: boolean },
  report: Report,
): BytePath[] {
  const { hashes, givenBy } = indexOfDigests(digests, ({ expected }) => expected);
  const passedOver = new Report();
  const giving: BytePath[] = [];
  let left = digests.filter(({ expected }) => expected).length;
  for (const path of counted(left > 0 ? filesUnder(root, isExcluded, passedOver) : [], "files")) {
    const { ways, findings, isArchive } = waysOf(path, root, hashes);
    const matches = ways.flatMap((way) =>
      givenBy(way).map(({ checked }) => ({ checked, choices: way.choices })),
    );
    for (const { checked, choices } of matches) {
      if (checked.status === "ok") continue;
      Object.assign(checked, { status: "ok", path: shownPath(path), choices });
      left--;
    }
    if (matches.some(({ choices }) => !isArchive || choices.member === undefined)) giving.push(path);
    // Damage is reported only for a file that matches a digest. Other files are not the manifest's concern.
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
): { ways: MeasuredWay[]; findings: readonly Finding[]; isArchive?: boolean } {
  const algorithms = hashes.flatMap((hash) => measuringAlgorithm(hash) ?? []);
  const {
    candidates = [],
    findings = [],
    container,
  } = algorithms.length > 0
    ? fileCandidates(root.onDisk(path), { algorithms, mostGapBytes: MOST_GAP_BYTES })
    : {};
  const ways = provenWays(candidates, findings);
  try {
    // Hash functions other than SHA-256, SHA-384 and SHA-512 are applied only to whole files.
    for (const hash of hashes.filter((one) => !measuringAlgorithm(one))) {
      const { hex } = measure(root.onDisk(path), lstatSync(root.onDisk(path)), hash, root.nameOf(path));
      ways.push({ hash, digest: hex, choices: { as: "file" } });
    }
  } catch (error) {
    return { ways, findings: [...findings, ...findingsOf(cannotRead(error, root.nameOf(path)))] };
  }
  return { ways, findings, isArchive: container?.archive };
}

/** Mentions the files that could not be measured, since one of them may have the digest that was not found. */
function noteUnread(findings: readonly Finding[], report: Report): void {
  const [first, ...others] = findings.filter(
    ({ severity, code }) => severity === "error" || code === "unchecked",
  );
  if (!first) return;
  const more = others.length > 0 ? `, and the same goes for ${others.length} more` : "";
  const message = `this was not measured in every way${more}: ${first.message}`;
  report.add({ ...first, severity: "notice", message });
}
