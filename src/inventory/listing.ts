import { formatTime } from "../core/time.js";
import { networkIdentifier } from "../formats/swima/text.js";
import { pathText } from "../node/byte-path.js";
import { sourceIds } from "./sources/source.js";
import type { State, StoredEvent, StoredRecord } from "./state/state.js";

/** One installed instance of a product. */
export interface InventoryRecord {
  recordId: number;
  /** `dpkg`, `rpm`, `apk` or `tags`. More may come. */
  source: string;
  sourceId: number;
  /** RFC 8412's Software Identifier. It names a product in one version, on any machine. */
  softwareId: string;
  name: string;
  /** Only a tag may lack it. */
  version?: string;
  architecture?: string;
  /** dpkg's three words. */
  status?: string;
  summary?: string;
  supplier?: string;
  /** Where it is installed, as a `file:` URI from the root. */
  locator?: string;
  /** An installed tag's own file, from the root. */
  tagFile?: string;
}

/** A change, with the record as it was left. A deletion has the record as it last was. */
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
  /** EIDs of different epochs cannot be compared. */
  epoch: number;
  /** 0 before the epoch's first event. */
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

/** The test of a targeted request (RFC 8412, section 3.5). Without identifiers, every record passes. */
export function targeting(softwareIds: readonly string[] = []): (record: StoredRecord) => boolean {
  const wanted = new Set(softwareIds.map(networkIdentifier));
  return ({ softwareId }) => wanted.size === 0 || wanted.has(networkIdentifier(softwareId));
}
