import { isOutput, protectInput, readEmbeddedInput } from "../core/input.js";
import type { Report } from "../core/report.js";
import { describeCbor } from "../formats/document.js";

/**
 * Whether a file is at the path of this run's output. It must then be left out, or the output would differ on every
 * run. If it is not CBOR, an earlier run did not write it, so it is protected from being overwritten.
 */
export function isEarlierOutput(file: string, report: Report): boolean {
  if (!isOutput(file, report)) return false;
  const content = readEmbeddedInput(file, report);
  if (content.bytes.length > 0 && !describeCbor(content)) protectInput(file, report);
  return true;
}
