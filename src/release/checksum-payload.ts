import { statSync } from "node:fs";
import { basename } from "node:path";
import { failure } from "../core/findings.js";
import { readInput } from "../core/input.js";
import type { Report } from "../core/report.js";
import { excluding } from "../fingerprint/walk.js";
import type { FolderRequest } from "../formats/common/artifacts.js";
import { readChecksumList } from "../formats/coswid/checksum-list.js";
import { diskPath } from "../node/byte-path.js";

/** A path that cannot be read gives false. It is then taken for a folder, and walking it reports the error. */
export function isRegularFile(path: string): boolean {
  try {
    return statSync(diskPath(path)).isFile();
  } catch {
    return false;
  }
}

/** Fills a CoSWID's payload with digests that were measured elsewhere. */
export async function supplyChecksumList(
  { algorithm: chosen, exclude, fill }: FolderRequest,
  file: string,
  report: Report,
): Promise<void> {
  const excluded = await excluding(exclude);
  const files = readChecksumList(readInput(file, report), { chosen, excluded }, report);
  report.stopOnErrors();
  if (files.length === 0) {
    throw failure("no-files", 'there is no file in this list; check "from" and "exclude"', { file });
  }
  if (files.some(({ names }) => names.join("/") === basename(file))) {
    const message = 'the list names itself, and cannot hold its own digest; add its name to "exclude"';
    report.warning("file-name", message, { file });
  }
  fill(files);
}
