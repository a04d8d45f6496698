import { isUtf8 } from "node:buffer";
import { failure } from "../core/findings.js";
import { isOutput, protectInput, readEmbeddedInput, readInput } from "../core/input.js";
import { Report } from "../core/report.js";
import { measureFile } from "../fingerprint/measure.js";
import { modifiedOriginal } from "../fingerprint/original.js";
import { measureFiles } from "../fingerprint/threads.js";
import { excluding, walk } from "../fingerprint/walk.js";
import type {
  ArtifactRequest,
  DigestRequest,
  FolderRequest,
  ListedFile,
} from "../formats/common/artifacts.js";
import type { LaunchRequest } from "../formats/common/launch-digest.js";
import { digestOf } from "../formats/common/measured-digest.js";
import { describeCbor } from "../formats/document.js";
import { diskPath, exactPathText } from "../node/byte-path.js";
import { signals } from "../node/interruption.js";
import { besideFile } from "../node/paths.js";
import type { Context } from "../schema/context.js";
import { isChecksumList, supplyChecksumList } from "./checksum-payload.js";

/** Supplies what a template asked for by naming files. */
export async function supplyArtifacts(context: Context): Promise<void> {
  const { report, file: template } = context.options;
  const requests = context.deferred.filter(({ kind }) => kind !== "tag") as (
    | ArtifactRequest
    | LaunchRequest
  )[];
  for (const request of requests) {
    const own = new Report(report.options);
    await own.attempt(async () =>
      request.kind === "launch"
        ? (await import("./launch-digest.js")).supplyLaunch(request, context, own)
        : supply(request, besideFile(template, request.file), own),
    );
    // The place to fix is the line of the template that names the file.
    for (const { file, line, offset, code, severity, message } of own.findings) {
      const position = line ? `:${line}` : offset === undefined ? "" : `:byte ${offset}`;
      report.add({
        code,
        severity,
        message: file === undefined ? message : `${file}${position}: ${message}`,
        ...context.place(request.path),
      });
    }
  }
}

async function supply(request: ArtifactRequest, path: string, report: Report): Promise<void> {
  protectInput(path, report);
  await signals.beforeReading(path);
  if (request.kind === "digest") supplyDigest(request, path, report);
  else if (request.kind === "folder" && isChecksumList(path)) await supplyChecksumList(request, path, report);
  else if (request.kind === "folder") request.fill(await measureFolder(path, request, report));
  else {
    const { publicKeyPem, readKey } = await import("../signing/keys/keys.js");
    request.fill(publicKeyPem(await readKey(readInput(path, report))));
  }
}

function supplyDigest({ algorithm, version, type, fill }: DigestRequest, file: string, report: Report): void {
  const measured = measureFile(diskPath(file), false, {
    version,
    type,
    algorithms: algorithm ? [algorithm] : [],
    original: version !== 1 && type === "ordinary",
  });
  // No boot chain measures the digest that stands in for a broken file's.
  for (const finding of measured.findings ?? []) report.add({ ...finding, severity: "error", file });
  const modified = measured.original && modifiedOriginal(measured.original);
  if (modified) report.add({ ...modified, severity: "warning", file });
  if (typeof version !== "number" && measured.version === 1 && measured.kind !== "data") {
    report.warning(
      "fingerprint-version",
      `version 2 does not apply to this ${measured.kind} file, so all of it was hashed; check that the device does the same`,
      { file },
    );
  }
  const [used, digest] = [measured.algorithms?.[0], measured.digests?.[0]];
  if (used && digest) fill(used, Buffer.from(digest, "hex"));
}

async function measureFolder(
  folder: string,
  { exclude, algorithm = "sha-256" }: FolderRequest,
  report: Report,
): Promise<ListedFile[]> {
  const found = walk(folder, await excluding(exclude), report).filter(
    ({ path }) => !isEarlierOutput(exactPathText(path.toString("latin1")), report),
  );
  if (found.length === 0 && report.errors === 0) {
    throw failure("no-files", 'there is no file to list; check "from" and "exclude"', { file: folder });
  }
  const { measurements } = await measureFiles(
    found.map(({ path }) => path.toString("latin1")),
    { version: 1, type: "ordinary", algorithms: [algorithm] },
  );
  return found.flatMap(({ path, relative }, index) => {
    const { size = 0, digests: [digest] = [], findings = [] } = measurements[index] ?? {};
    for (const finding of findings) report.add(finding);
    if (!isUtf8(relative)) {
      report.error("file-name", "a tag can hold only names that are UTF-8; rename or exclude it", {
        file: path.toString(),
      });
    }
    return digest
      ? [
          {
            names: relative.toString().split("/"),
            size,
            hash: digestOf(algorithm, Buffer.from(digest, "hex")),
          },
        ]
      : [];
  });
}

/** A tag that listed the last run's copy of itself would differ on every run. Any other file there is an input. */
function isEarlierOutput(file: string, report: Report): boolean {
  if (!isOutput(file, report)) return false;
  const content = readEmbeddedInput(file, report);
  if (content.bytes.length > 0 && !describeCbor(content)) protectInput(file, report);
  return true;
}
