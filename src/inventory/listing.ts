import { formatTime } from "../core/time.js";
import { networkIdentifier } from "../formats/swima/text.js";
import { pathText } from "../node/byte-path.js";
import { sourceIds } from "./sources/source.js";
import type { State, StoredEvent, StoredRecord } from "./state/state.js";

/** One installed instance of a product. */
export interface InventoryRecord {
  recordId: number;
  /** Where the record comes from: `dpkg`, `rpm`, `apk` or `tags`. Later releases may add more sources. */
  source: string;
  sourceId: number;
  /** RFC 8412's Software Identifier. It names a product in one version, on any machine. */
  softwareId: string;
  name: string;
  /** Always present for a package. An installed tag may have no version. */
  version?: string;
  architecture?: string;
  /** The package's `Status` field in dpkg, such as `install ok installed`. */
  status?: string;
  summary?: string;
  supplier?: string;
  /** Where it is installed, as a `file:` URI in which `/` is the scanned root. */
  locator?: string;
  /** For an installed tag: the path of its file under the scanned root. */
  tagFile?: string;
}

/**
 * A change to the inventory, with the record as it was after the change. For a deletion, it is the record as it was
 * last seen.
 */
export interface InventoryEvent extends InventoryRecord {
  eid: number;
  timestamp: string;
  action: "creation" | "deletion" | "alteration";
}

export interface InventoryPosition {
  formatVersion: 1;
  root: string;
  /** The time of the last scan. */
  scanned: string;
  /** Identifies the current event log. Event ids (EIDs) from different epochs cannot be compared. */
  epoch: number;
  /** The id of the latest event, or 0 if this epoch has none yet. */
  lastEid: number;
}

export function positionOf({ root, scanned, epoch, lastEid }: State): InventoryPosition {
  return { formatVersion: 1, root, scanned: formatTime(scanned), epoch, lastEid };
}

export function listedRecord(record: StoredRecord): InventoryRecord {
  const { recordId, source, softwareId, name, version, architecture, status, summary, supplier } = record;
  const { locator, path } = record;
  return {
    recordId,
    source,
    sourceId: sourceIds[source],
    softwareId,
    name,
    version,
    architecture,
    status,
    summary,
    supplier,
    locator,
    tagFile: path && `/${pathText(path)}`,
  };
}

export function listedEvent({ eid, time, action, record }: StoredEvent): InventoryEvent {
  return { eid, timestamp: formatTime(time), action, ...listedRecord(record) };
}

/**
 * A filter for the records that a targeted request asks for (RFC 8412, section 3.5). Without identifiers, every record
 * passes.
 */
export function targeting(softwareIds: readonly string[] = []): (record: StoredRecord) => boolean {
  const wanted = new Set(softwareIds.map(networkIdentifier));
  return ({ softwareId }) => wanted.size === 0 || wanted.has(networkIdentifier(softwareId));
}
