import { toHex } from "../core/bytes.js";
import type { EvidenceSection } from "./summary.js";

/** Shows bytes in hex, and leaves out the values that the evidence does not have. */
export function sectionOf(
  title: string,
  values: Record<string, Uint8Array | string | number | bigint | undefined>,
): EvidenceSection {
  const shown = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, value instanceof Uint8Array ? toHex(value) : String(value)]],
  );
  return { title, values: Object.fromEntries(shown) };
}
