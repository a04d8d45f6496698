import { failure } from "../core/findings.js";
import { reporting, type WithFindings } from "../core/report.js";
import { pathText } from "../node/byte-path.js";
import { canonicalPath } from "../node/paths.js";
import {
  type InventoryEvent,
  type InventoryPosition,
  listedEvent,
  positionOf,
  targeting,
} from "./listing.js";
import { checkOptions, type InventoryOptions, type InventoryOutput, requireId } from "./options.js";
import { readState, requireRoot, type State, stateFile } from "./state/state.js";

export interface EventsOptions extends InventoryOptions {
  /** The first EID to list, as RFC 8412's Earliest EID. The whole epoch by default. */
  since?: number;
  /** The epoch that `since` belongs to. It is an error if the state has another. */
  epoch?: number;
  /** The root that the state is expected to describe. It is an error if the state was made from another. */
  root?: string;
}

export interface InventoryEvents extends InventoryPosition, InventoryOutput {
  events: InventoryEvent[];
}

/** Returns the changes that scans have recorded in the folder `state`. It writes nothing, so it needs no lock. */
export function inventoryEvents(
  state: string,
  options: EventsOptions = {},
): Promise<WithFindings<InventoryEvents>> {
  return reporting(options, async (report) => {
    const { since = 0, format = "json" } = options;
    checkOptions(options);
    requireId(since, "--since");
    requireId(options.epoch, "--epoch");
    if (format === "uswid")
      throw failure("usage", "a uSWID container cannot hold events; use another format");
    const stored = openState(state, options);
    if (since > stored.lastEid + 1) {
      const message = `epoch ${stored.epoch} has only reached EID ${stored.lastEid}; if ${since} is of another epoch, take a whole inventory`;
      report.notice("epoch-changed", message, { file: stateFile(state) });
    }
    const isTarget = targeting(options.softwareIds);
    const events = stored.events.filter(({ eid, record }) => eid >= since && isTarget(record));
    const plain = { ...positionOf(stored), events: events.map(listedEvent) };
    if (format === "json") return plain;
    const { render } = await import("./output/render.js");
    const items = events.map((event) => ({ record: event.record, event }));
    return { ...plain, ...(await render({ state: stored, events: true, items }, options, report)) };
  });
}

function openState(folder: string, { root, epoch }: EventsOptions): State {
  const state = readState(folder);
  const place = { file: stateFile(folder) };
  const fix = "run inventory scan, which begins a new epoch";
  if (state === "missing")
    throw failure("file-missing", `there is no state; check --state, or ${fix}`, place);
  if (state === "damaged") throw failure("state-damaged", `the state is damaged; ${fix}`, place);
  if (root !== undefined) requireRoot(state, pathText(canonicalPath(root)), folder);
  if (epoch === undefined || epoch === state.epoch) return state;
  const message = `the epoch is now ${state.epoch}, and the events of ${epoch} are gone; take a whole inventory`;
  throw failure("epoch-changed", message, place);
}
