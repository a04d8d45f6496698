import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { failure } from "../../core/findings.js";
import { cannotRead, cannotWrite } from "../../core/system-errors.js";
import type { Action } from "../../formats/swima/attributes.js";
import { type BytePath, diskPath } from "../../node/byte-path.js";
import { flushFolder, tidy } from "../../node/output.js";
import type { InstalledSoftware, SourceName } from "../sources/source.js";
import { hasShapeOfState } from "./shape.js";

export interface StoredRecord extends InstalledSoftware {
  readonly recordId: number;
  readonly source: SourceName;
  /** How often it has been altered. */
  readonly revision: number;
  /** When it was created or last altered. All times are seconds since 1970. */
  readonly time: number;
}

export interface StoredEvent {
  readonly eid: number;
  readonly time: number;
  readonly action: Action;
  readonly record: StoredRecord;
}

export interface SourceState {
  readonly name: SourceName;
  readonly paths: readonly BytePath[];
  readonly terminated?: boolean;
}

export interface State {
  readonly root: string;
  /** A UUID that stands for the machine in SACM. */
  readonly endpoint: string;
  readonly scanned: number;
  readonly epoch: number;
  readonly lastEid: number;
  readonly lastRecordId: number;
  readonly sources: readonly SourceState[];
  /** In the order of their sources. */
  readonly records: readonly StoredRecord[];
  readonly events: readonly StoredEvent[];
}

const [FORMAT, VERSION] = ["corimkit-inventory", 1];

export function stateFile(folder: string): string {
  return join(folder, "state.json");
}

/**
 * Throws if the state cannot be opened or has a later format version. Such a state may be intact, so it must not be
 * replaced as a damaged one is.
 */
export function readState(folder: string): State | "missing" | "damaged" {
  const file = stateFile(folder);
  let text: string;
  try {
    const stats = fs.statSync(diskPath(file), { throwIfNoEntry: false });
    if (!stats) return "missing";
    if (!stats.isFile()) throw failure("file-unreadable", "this is not a regular file; remove it", { file });
    text = fs.readFileSync(diskPath(file), "utf8");
  } catch (error) {
    throw cannotRead(error, file);
  }
  const { format, version, sha256, state } = parsed(text);
  if (typeof version === "number" && version > VERSION) {
    const message = `this state has format version ${version}, and this corimkit reads ${VERSION}; upgrade corimkit`;
    throw failure("format-version", message, { file });
  }
  const isWhole =
    format === FORMAT && version === VERSION && sha256 === checksum(JSON.stringify(state ?? null));
  return isWhole && hasShapeOfState(state) ? (state as State) : "damaged";
}

function parsed(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function checksum(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

export function requireRoot({ root }: State, real: string, folder: string): void {
  if (root === real) return;
  const message = `this is the state of ${root}, not of ${real}; give that as --root, use another --state, or scan with --new-epoch`;
  throw failure("output-conflict", message, { file: stateFile(folder) });
}

/** Creates the state's folder and makes it private to the user. A folder that also holds other files keeps its mode. */
export function prepareFolder(folder: string): void {
  try {
    fs.mkdirSync(diskPath(folder), { recursive: true, mode: 0o700 });
    const isOurs = fs.readdirSync(diskPath(folder)).every((name) => /^(?:state\.json|lock\.)/.test(name));
    if (isOurs && (fs.statSync(diskPath(folder)).mode & 0o077) !== 0) fs.chmodSync(diskPath(folder), 0o700);
  } catch (error) {
    throw cannotWrite(error, folder);
  }
}

/** One rename replaces the records and the events together. Only the holder of the lock may call this. */
export function writeState(folder: string, state: State, keepDamaged: boolean): void {
  const file = stateFile(folder);
  const body = JSON.stringify(state);
  const text = `{"format":"${FORMAT}","version":${VERSION},"sha256":"${checksum(body)}","state":${body}}\n`;
  const temporary = diskPath(`${file}.tmp`);
  try {
    fs.rmSync(temporary, { force: true });
    fs.writeFileSync(temporary, text, { flag: "wx", mode: 0o600, flush: true });
    if (keepDamaged) {
      fs.chmodSync(diskPath(file), 0o600);
      fs.renameSync(diskPath(file), diskPath(`${file}.damaged`));
    }
    fs.renameSync(temporary, diskPath(file));
    flushFolder(folder);
  } catch (error) {
    tidy(() => fs.unlinkSync(temporary));
    throw cannotWrite(error, file);
  }
}
