// What the window and its worker send each other.
import type { Finding } from "../core/findings.js";
import type { Setting, Slot } from "./fields.js";

export interface Question {
  readonly slots: Partial<Record<Slot, readonly File[]>>;
  /** Only those that are set. */
  readonly settings: Partial<Record<Setting, string>>;
}

export interface Progress {
  readonly kind: "progress";
  readonly step: string;
  /** From 0 to 1, where that is known. */
  readonly share?: number;
}

export interface Drawn {
  readonly kind: "report";
  /** The whole page, as `corimkit report` writes it. */
  readonly html: string;
}

export interface Refusal {
  readonly kind: "refusal";
  readonly errors: readonly Finding[];
}

export type Answer = Drawn | Refusal;

export function refusalForFault(error: unknown): Refusal {
  const message = `${error instanceof Error ? error.message : error}; this is a fault in corimkit, please report it`;
  return { kind: "refusal", errors: [{ code: "internal", severity: "error", message }] };
}
