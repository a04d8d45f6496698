import { failure } from "../core/findings.js";
import { suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import type { CommonOptions } from "../core/report.js";
import { LARGEST_ID } from "./state/event-log.js";

export const inventoryFormats: readonly string[] = ["json", "coswid", "uswid", "swima", "sacm"];

export interface InventoryOptions extends CommonOptions {
  /** An extra form of the result. `coswid` adds `files` to it; `uswid`, `swima` and `sacm` add `bytes`. */
  format?: "json" | "coswid" | "uswid" | "swima" | "sacm";
  /** Lists only the records with these Software Identifiers. The state still tracks all software. */
  softwareIds?: readonly string[];
  /** For the format `swima`: lists the identifiers without their records. */
  idsOnly?: boolean;
  /** For the format `swima`: the id of the request that is being answered. It is also used as the message's id. */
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
    throw failure("usage", `${quote(word)} is not a known ${noun}; ${suggestion(word, known)}`);
}

export function requireId(value: number | undefined, flag: string): void {
  if (value === undefined || (Number.isInteger(value) && value >= 0 && value <= LARGEST_ID)) return;
  throw failure("usage", `${flag} is a whole number from 0 to ${LARGEST_ID}`);
}
