import { printableJson } from "../../core/printable.js";
import { progress } from "../../core/progress.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { sacmEvents, sacmInventory } from "../../formats/sacm/statement.js";
import { writeSwimaMessage } from "../../formats/swima/write.js";
import { readingContext } from "../../formats/tags.js";
import { writeUswid } from "../../formats/uswid/container.js";
import { inUswidForm } from "../../formats/uswid/writing.js";
import { pathText } from "../../node/byte-path.js";
import { Context } from "../../schema/context.js";
import type { InventoryOptions, InventoryOutput } from "../options.js";
import { sourceIds } from "../sources/source.js";
import type { State, StoredEvent, StoredRecord } from "../state/state.js";
import { coswidOf, withIdentifierAsId } from "./record-tag.js";

interface Item {
  readonly record: StoredRecord;
  readonly event?: StoredEvent;
}

/** The records or the events that were asked for. */
export interface InventorySelection {
  readonly state: State;
  readonly events: boolean;
  readonly items: readonly Item[];
}

export async function render(
  selection: InventorySelection,
  options: InventoryOptions,
  report: Report,
): Promise<InventoryOutput> {
  progress.step("Converting to", options.format);
  if (options.format === "swima") return { bytes: await swimaMessage(selection, options, report) };
  if (options.format === "sacm") return { bytes: sacmStatement(selection) };
  const files = selection.items.map((item) => ({
    name: fileName(item),
    bytes: coswidOf(item.record, report),
  }));
  if (options.format === "coswid") return { files };
  const context = new Context({ report, file: "the inventory" });
  return { bytes: writeUswid(files.map(({ bytes }) => inUswidForm(bytes, context))) };
}

/**
 * The record id or EID makes each name unique, so the software's name can be reduced to characters that every file
 * system allows.
 */
function fileName({ record, event }: Item): string {
  const start = event ? `${event.eid}-${event.action}` : record.recordId;
  return `${start}-${record.name.replace(/[^\w.+-]/g, "_").slice(0, 100)}.cbor`;
}

async function swimaMessage(
  { state, events, items }: InventorySelection,
  { idsOnly = false, requestId = 0 }: InventoryOptions,
  report: Report,
): Promise<Uint8Array> {
  const { writeSwidTag } = await import("../../formats/swid-xml/write.js");
  const xmlOf = (record: StoredRecord): string => {
    const context = readingContext(record.path ? `/${pathText(record.path)}` : record.tagId, { report });
    return writeSwidTag({ bytes: withIdentifierAsId(coswidOf(record, report), record), context }, report);
  };
  const entries = items.map(({ record, event }) => ({
    ...record,
    sourceId: sourceIds[record.source],
    record: idsOnly ? undefined : xmlOf(record),
    event: event && { ...event, timestamp: formatTime(event.time) },
  }));
  const { epoch, lastEid } = state;
  return writeSwimaMessage({
    events,
    full: !idsOnly,
    messageId: requestId,
    requestId,
    epoch,
    lastEid,
    entries,
  });
}

function sacmStatement({ state, events, items }: InventorySelection): Uint8Array {
  const origin = { ...state, published: Math.floor(Date.now() / 1000) };
  const records = items.map(({ record }) => record);
  const changes = items.flatMap(({ event }) => event ?? []);
  const statement = events ? sacmEvents(origin, changes) : sacmInventory(origin, records);
  return Buffer.from(`${printableJson(statement)}\n`);
}
