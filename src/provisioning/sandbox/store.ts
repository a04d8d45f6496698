import { hash } from "node:crypto";
import { accessSync, constants, mkdirSync } from "node:fs";
import { join } from "node:path";
import { cannotWrite } from "../../core/system-errors.js";
import { diskPath } from "../../node/byte-path.js";
import { writeFiles } from "../../node/output.js";

const STORE_VERSION = 1;

export function openStore(folder: string): void {
  try {
    mkdirSync(diskPath(folder), { recursive: true });
    accessSync(diskPath(folder), constants.W_OK);
  } catch (error) {
    throw cannotWrite(error, folder);
  }
}

/** Keeps a CoRIM and its receipt on the disk. It is named by its digest, so no sender chooses a path. */
export function storeCorim(
  folder: string,
  bytes: Uint8Array,
  details: { corimId: string; mediaType: string },
): string {
  const sha256 = hash("sha256", bytes);
  const receipt = {
    version: STORE_VERSION,
    "corim-id": details.corimId,
    "media-type": details.mediaType,
    received: new Date().toISOString(),
  };
  const file = join(folder, `${sha256}.cbor`);
  writeFiles(
    [
      { file, bytes },
      { file: join(folder, `${sha256}.json`), bytes: Buffer.from(`${JSON.stringify(receipt, null, 2)}\n`) },
    ],
    { durable: true },
  );
  return file;
}
