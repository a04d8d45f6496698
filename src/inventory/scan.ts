import { type Report, reporting, type WithFindings } from "../core/report.js";
import { signals } from "../node/interruption.js";
import { type ContentsBySource, collect } from "./collect.js";
import { RootImage } from "./image.js";
import {
  type InventoryPosition,
  type InventoryRecord,
  listedRecord,
  positionOf,
  targeting,
} from "./listing.js";
import { checkOptions, type InventoryOptions, type InventoryOutput, requireOneOf } from "./options.js";
import { sourceNames } from "./sources/source.js";
import { advance, baseline } from "./state/event-log.js";
import { lockFolder } from "./state/lock.js";
import { prepareFolder, readState, requireRoot, type State, stateFile, writeState } from "./state/state.js";

export interface ScanOptions extends InventoryOptions {
  /** The top of the file system to scan; `/` by default. */
  root?: string;
  /** Further folders of installed tags, as paths from the root. */
  tagDirs?: readonly string[];
  /**
   * Confirms that these sources were really removed or emptied, so that their records are deleted: `dpkg`, `rpm`, `apk`
   * or `tags`. Otherwise a source that has vanished is an error.
   */
  gone?: readonly string[];
  /** Drops the records and events so far, and starts again. */
  newEpoch?: boolean;
}

export interface Inventory extends InventoryPosition, InventoryOutput {
  /** Why this scan began an epoch, if it did. */
  newEpoch?: "no-state" | "damaged-state" | "overflow" | "requested";
  records: InventoryRecord[];
}

/**
 * Lists the installed software, and records the changes since the last scan in the folder `state`. If the scan fails,
 * the state is left as it was.
 */
export function scanInventory(state: string, options: ScanOptions = {}): Promise<WithFindings<Inventory>> {
  return reporting(options, async (report) => {
    checkOptions(options);
    for (const source of options.gone ?? []) requireOneOf(source, sourceNames, "source");
    const image = new RootImage(options.root ?? "/", report);
    prepareFolder(state);
    const lock = await lockFolder(state);
    try {
      const stored = readState(state);
      const [next, newEpoch] = await nextState(stored, state, image, options, report);
      const inventory = await inventoryOf(next, newEpoch, options, report);
      if (newEpoch) tellOfEpoch(newEpoch, next, state, report);
      report.stopOnErrors();
      await signals.allow();
      lock.confirm();
      writeState(state, next, stored === "damaged");
      return inventory;
    } finally {
      lock.release();
    }
  });
}

async function nextState(
  stored: ReturnType<typeof readState>,
  folder: string,
  image: RootImage,
  { gone = [], tagDirs = [], newEpoch }: ScanOptions,
  report: Report,
): Promise<[State, Inventory["newEpoch"]]> {
  const whole = typeof stored === "string" ? undefined : stored;
  const last = newEpoch ? undefined : whole;
  if (last) requireRoot(last, image.real, folder);
  const collections = await collect(image, last, { gone, tagDirs }, report);
  report.stopOnErrors();
  if (!last) warnOfEmptyRoot(collections, image, report);
  const now = Math.floor(Date.now() / 1000);
  if (last) {
    const next = advance(last, collections, now);
    return [next, next.epoch === last.epoch ? undefined : "overflow"];
  }
  const cause = newEpoch ? "requested" : stored === "damaged" ? "damaged-state" : "no-state";
  return [baseline(image.real, collections, now, whole), cause];
}

function warnOfEmptyRoot(collections: ContentsBySource, image: RootImage, report: Report): void {
  const place = { file: image.nameOf("") };
  if (collections.size === 0) {
    report.warning(
      "no-files",
      "it has no package database and no tags; give --root the top of a file system",
      place,
    );
  } else if ([...collections.values()].every(({ software }) => software.length === 0)) {
    report.notice(
      "no-files",
      "its package databases and tag folders list no software; check that they were copied whole",
      place,
    );
  }
}

function tellOfEpoch(
  cause: NonNullable<Inventory["newEpoch"]>,
  state: State,
  folder: string,
  report: Report,
): void {
  const why = {
    "no-state": "there was no state",
    "damaged-state": "the state was damaged",
    overflow: "the 32-bit ids ran out",
    requested: "as requested",
  }[cause];
  // Under --strict a warning fails the scan, and the epoch could then never change.
  const isExpected = cause === "no-state" || cause === "requested" || report.options.strict;
  report.add({
    code: "epoch-changed",
    severity: isExpected ? "notice" : "warning",
    message: `a new epoch, ${state.epoch}, begins (${why}); any consumer of the events must start again from this whole inventory`,
    file: stateFile(folder),
  });
}

async function inventoryOf(
  state: State,
  newEpoch: Inventory["newEpoch"],
  options: ScanOptions,
  report: Report,
): Promise<Inventory> {
  const records = state.records.filter(targeting(options.softwareIds));
  const plain = { ...positionOf(state), newEpoch, records: records.map(listedRecord) };
  if ((options.format ?? "json") === "json") return plain;
  const { render } = await import("./output/render.js");
  const items = records.map((record) => ({ record }));
  return { ...plain, ...(await render({ state, events: false, items }, options, report)) };
}
