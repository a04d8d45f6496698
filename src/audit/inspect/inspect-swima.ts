import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { readSwimaMessage, startsAsSwima } from "../../formats/swima/read.js";
import type { Inspection } from "./inspection.js";

export function isSwimaMessage(bytes: Uint8Array): boolean {
  return startsAsSwima(bytes);
}

export function inspectSwima(content: Content, report: Report): Inspection {
  const message = readSwimaMessage(content, report);
  const names = new Set(message.attributes.map(({ name }) => name));
  return { kind: "swima", description: `a PA-TNC message of SWIMA (${[...names].join(", ")})`, message };
}
