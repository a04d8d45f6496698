import { isUtf8 } from "node:buffer";
import { compareBytes, utf8Bytes } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import { archiveFiles, examine } from "../fingerprint/containers.js";
import { measureFiles } from "../fingerprint/threads.js";
import { excluding, walk } from "../fingerprint/walk.js";
import type { FolderRequest, ListedFile } from "../formats/common/artifacts.js";
import { digestOf } from "../formats/common/measured-digest.js";
import { diskPath, exactPathText } from "../node/byte-path.js";
import { isRegularFile, supplyChecksumList } from "./checksum-payload.js";
import { isEarlierOutput } from "./earlier-output.js";

const notUtf8 = "a tag can hold only names that are UTF-8; rename or exclude it";

/** Fills a CoSWID's payload from a folder, an archive or a checksum list. */
export async function supplyPayload(request: FolderRequest, path: string, report: Report): Promise<void> {
  const isFile = isRegularFile(path);
  if (isFile && !examine(diskPath(path), () => ({})).container)
    return supplyChecksumList(request, path, report);
  const files = await (isFile ? measureArchive : measureFolder)(path, request, report);
  if (files.length === 0 && report.errors === 0)
    throw failure("no-files", 'there is no file to list; check "from" and "exclude"', { file: path });
  request.fill(files);
}

/** Gives what `measureFolder` would for the unpacked archive. */
async function measureArchive(
  file: string,
  { exclude, algorithm = "sha-256" }: FolderRequest,
  report: Report,
): Promise<ListedFile[]> {
  const excluded = await excluding(exclude);
  // An archive need not have entries for its folders, and a folder that matches is left out whole.
  const isWanted = (name: string): boolean =>
    exclude.length === 0 ||
    !name.split("/").some((_, index, names) => excluded(names.slice(0, index + 1).join("/")));
  const { files, findings } = archiveFiles(diskPath(file), [algorithm], isWanted);
  for (const finding of findings) report.add({ ...finding, file });
  for (const { name, latin1Name } of files) {
    if (latin1Name !== undefined) report.error("file-name", `${quote(name)}: ${notUtf8}`, { file });
  }
  return files
    .map((member) => ({ ...member, order: utf8Bytes(member.name) }))
    .sort((a, b) => compareBytes(a.order, b.order))
    .map(({ name, size, digests: [digest = ""] }) => ({
      names: name.split("/"),
      size,
      hash: digestOf(algorithm, Buffer.from(digest, "hex")),
    }));
}

async function measureFolder(
  folder: string,
  { exclude, algorithm = "sha-256" }: FolderRequest,
  report: Report,
): Promise<ListedFile[]> {
  const found = walk(folder, await excluding(exclude), report).filter(
    ({ path }) => !isEarlierOutput(exactPathText(path.toString("latin1")), report),
  );
  const { measurements } = await measureFiles(
    found.map(({ path }) => path.toString("latin1")),
    { version: 1, type: "ordinary", algorithms: [algorithm] },
  );
  return found.flatMap(({ path, relative }, index) => {
    const { size = 0, digests: [digest] = [], findings = [] } = measurements[index] ?? {};
    for (const finding of findings) report.add({ file: path.toString(), ...finding });
    if (!isUtf8(relative)) report.error("file-name", notUtf8, { file: path.toString() });
    if (!digest) return [];
    return {
      names: relative.toString().split("/"),
      size,
      hash: digestOf(algorithm, Buffer.from(digest, "hex")),
    };
  });
}
