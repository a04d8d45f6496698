import type { WithFindings } from "../core/report.js";
import type { EventsOptions, InventoryEvents } from "../inventory/events.js";
import * as events from "../inventory/events.js";
import type { InventoryOptions } from "../inventory/options.js";
import type { Inventory, ScanOptions } from "../inventory/scan.js";
import * as scanning from "../inventory/scan.js";
import { call } from "./arguments/call.js";
import { path } from "./arguments/inputs.js";
import { common } from "./arguments/shared-options.js";
import { flag, integer, listOf, type OptionRows, optionsOf, text } from "./arguments/values.js";

const listing: OptionRows<InventoryOptions> = {
  ...common,
  format: text,
  softwareIds: listOf(text),
  idsOnly: flag,
  requestId: integer,
};
const scanOptions = optionsOf<ScanOptions>({
  ...listing,
  root: path,
  tagDirs: listOf(path),
  gone: listOf(text),
  newEpoch: flag,
});
const eventsOptions = optionsOf<EventsOptions>({ ...listing, since: integer, epoch: integer, root: path });

/**
 * Lists the installed software, and records the changes since the last scan in the folder `state`. If the scan fails,
 * the state is left as it was.
 *
 * @example
 * ```ts
 * import { scanInventory } from "corimkit";
 *
 * const { records, lastEid } = await scanInventory("state", { root: "rootfs" });
 * console.log(records.map(({ name, version }) => [name, version]), lastEid);
 * ```
 */
export function scanInventory(state: string, options?: ScanOptions): Promise<WithFindings<Inventory>> {
  return call(scanning.scanInventory, { state, options }, [path, scanOptions]);
}

/**
 * Returns the changes that scans have recorded in the folder `state`. It writes nothing, and so takes no
 * lock.
 *
 * @example
 * ```ts
 * import { inventoryEvents } from "corimkit";
 *
 * const { epoch, events } = await inventoryEvents("state");
 * console.log(epoch, events.map(({ action, name }) => [action, name]));
 * ```
 */
export function inventoryEvents(
  state: string,
  options?: EventsOptions,
): Promise<WithFindings<InventoryEvents>> {
  return call(events.inventoryEvents, { state, options }, [path, eventsOptions]);
}
