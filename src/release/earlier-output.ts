import { isOutput, protectInput, readEmbeddedInput } from "../core/input.js";
import type { Report } from "../core/report.js";
import { describeCbor } from "../formats/document.js";

/** An output that took in the last run's copy of itself would differ on every run. Any other file there is an input. */
export function isEarlierOutput(file: string, report: Report): boolean {
  if (!isOutput(file, report)) return false;
  const content = readEmbeddedInput(file, report);
  if (content.bytes.length > 0 && !describeCbor(content)) protectInput(file, report);
  return true;
}
