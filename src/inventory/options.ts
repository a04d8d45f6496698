import { failure } from "../core/findings.js";
import { suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import type { CommonOptions } from "../core/report.js";
import { LARGEST_ID } from "./state/event-log.js";

export const inventoryFormats: readonly string[] = ["json", "coswid", "uswid", "swima", "sacm"];

export interface InventoryOptions extends CommonOptions {
  /** Beside the plain result, `coswid` gives `files`, and `uswid`, `swima` and `sacm` give `bytes`. */
  format?: "json" | "coswid" | "uswid" | "swima" | "sacm";
  /** Lists only the records with these Software Identifiers. The state always follows all. */
  softwareIds?: readonly string[];
  /** For `swima`: identifiers without the records. */
  idsOnly?: boolean;
  /** For `swima`: the request that is answered. It is the message's identifier too. */
  requestId?: number;
}

export interface InventoryOutput {
  bytes?: Uint8Array;
  files?: { name: string; bytes: Uint8Array }[];
}

export function checkOptions({ format = "json", idsOnly, requestId }: InventoryOptions): void {
  requireOneOf(format, inventoryFormats, "format");
  requireId(requestId, "--request-id");
  if (format !== "swima" && (idsOnly || requestId !== undefined)) {
    throw failure("usage", `${idsOnly ? "--ids-only" : "--request-id"} needs --format swima`);
  }
}

export function requireOneOf(word: string, known: readonly string[], noun: string): void {
  if (!known.includes(word))
    throw failure("usage", `${quote(word)} is no ${noun}; ${suggestion(word, known)}`);
}

export function requireId(value: number | undefined, flag: string): void {
  if (value === undefined || (Number.isInteger(value) && value >= 0 && value <= LARGEST_ID)) return;
  throw failure("usage", `${flag} is a whole number from 0 to ${LARGEST_ID}`);
}
