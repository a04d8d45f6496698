import { toHex } from "../../core/bytes.js";
import type { InspectedEvent } from "../summary.js";
import { describeEvent } from "./describe.js";
import { typeName } from "./event-types.js";
import type { EventLog } from "./read.js";
import { extendsRegister } from "./replay.js";

/** The events for `inspect`. `registerOf` names an event's index, such as "PCR 4". */
export function listEvents(log: EventLog, registerOf: (index: number) => string): InspectedEvent[] {
  return log.events.map((event) => {
    const description = describeEvent(event);
    const digests = extendsRegister(event) ? event.digests : [];
    return {
      index: event.number,
      register: extendsRegister(event) ? registerOf(event.index) : "none",
      type: typeName(event.type),
      ...(description && { description }),
      digests: Object.fromEntries(digests.map(({ bank, value }) => [bank.name, toHex(value)])),
    };
  });
}
