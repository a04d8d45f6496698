import { randomInt, randomUUID } from "node:crypto";
import type { ContentsBySource } from "../collect.js";
import { type InstalledSoftware, sourceNames } from "../sources/source.js";
import type { State, StoredEvent, StoredRecord } from "./state.js";

export const LARGEST_ID = 0xffff_ffff;

type Change = Omit<StoredEvent, "eid">;

/** The first inventory of an epoch. It is what EID 0 stands for (RFC 8412, section 3.7.1), so it has no events. */
export function baseline(root: string, collections: ContentsBySource, now: number, last?: State): State {
  const endpoint = last?.root === root ? last.endpoint : randomUUID();
  const { changes: _, ...inventory } = compare(
    { scanned: 0, lastRecordId: 0, records: [] },
    collections,
    now,
  );
  return { root, endpoint, epoch: newEpoch(last), lastEid: 0, ...inventory, events: [] };
}

/** Adds the net change since the last scan. Where the ids run out, the result has a new epoch. */
export function advance(last: State, collections: ContentsBySource, now: number): State {
  const { changes, ...inventory } = compare(last, collections, now);
  if (inventory.lastRecordId > LARGEST_ID) return baseline(last.root, collections, now, last);
  const { epoch, lastEid, events } =
    last.lastEid + changes.length > LARGEST_ID ? { epoch: newEpoch(last), lastEid: 0, events: [] } : last;
  const added = changes.map((change, index) => ({ eid: lastEid + index + 1, ...change }));
  return { ...last, ...inventory, epoch, lastEid: lastEid + added.length, events: [...events, ...added] };
}

/** Random, since a counter would repeat itself after a state is lost. */
function newEpoch(last: State | undefined): number {
  for (;;) {
    const epoch = randomInt(1, LARGEST_ID + 1);
    if (epoch !== last?.epoch) return epoch;
  }
}

function compare(
  last: Pick<State, "scanned" | "lastRecordId" | "records">,
  collections: ContentsBySource,
  now: number,
): Pick<State, "scanned" | "lastRecordId" | "records" | "sources"> & { changes: Change[] } {
  let { lastRecordId } = last;
  const records: StoredRecord[] = [];
  const changes: Change[][] = [];
  for (const source of sourceNames) {
    const { software = [], modified = now * 1000 } = collections.get(source) ?? {};
    // RFC 8412 wants the time at which the source changed. The file's modification time is believed only if it lies
    // between the two scans.
    const changed = Math.floor(modified / 1000);
    const time = changed >= last.scanned && changed <= now ? changed : now;
    const before = byInstance(last.records.filter((record) => record.source === source));
    const own: Change[] = [];
    for (const [key, found] of byInstance(software)) {
      const old = before.get(key);
      before.delete(key);
      if (old?.digest === found.digest) {
        records.push(old);
        continue;
      }
      const recordId = old?.recordId ?? ++lastRecordId;
      const record = { recordId, source, revision: old ? old.revision + 1 : 0, time, ...found };
      own.push({ time, action: old ? "alteration" : "creation", record });
      records.push(record);
    }
    // A new version is another product (section 3.6): the old record is deleted, and then a new one is created.
    const deletions = Array.from(before.values(), (record): Change => ({ time, action: "deletion", record }));
    changes.push(deletions, own);
  }
  const sources = Array.from(collections, ([name, { paths, terminated }]) => ({ name, paths, terminated }));
  return {
    scanned: now,
    lastRecordId,
    sources,
    records,
    changes: changes.flat().sort((a, b) => a.time - b.time),
  };
}

/** A product may be installed more than once: as tags in several files, or twice in one database. */
function byInstance<T extends InstalledSoftware>(items: readonly T[]): Map<string, T> {
  const counts = new Map<string, number>();
  return new Map(
    items.map((item) => {
      const key = `${item.path ?? ""}\0${item.softwareId}`;
      const count = counts.get(key) ?? 0;
      counts.set(key, count + 1);
      return [`${count} ${key}`, item];
    }),
  );
}
