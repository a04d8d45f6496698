import type { Finding } from "../../core/findings.js";
import { fields, type Slot } from "../fields.js";

/** The files in each slot. A new file is "on trial": it is taken out again if it makes the next report fail. */
export class Loaded {
  slots: Partial<Record<Slot, readonly File[]>> = {};
  /** Each file on trial, with the file that it replaced. */
  private readonly onTrial = new Map<File, File | undefined>();

  add(slot: Slot, files: readonly File[]): void {
    const before = this.slots[slot] ?? [];
    const isList = fields[slot].takes === "files";
    for (const file of files) this.onTrial.set(file, isList ? undefined : before[0]);
    this.slots = { ...this.slots, [slot]: isList ? [...before, ...files] : files };
  }

  remove(slot: Slot, file: File): void {
    this.slots = { ...this.slots, [slot]: this.slots[slot]?.filter((other) => other !== file) };
  }

  clear(): void {
    this.slots = {};
    this.accept();
  }

  accept(): void {
    this.onTrial.clear();
  }

  /**
   * Takes back the files on trial that the errors name, puts back what they replaced, and returns them.
   * Wrong usage is no fault of a file: a CRL may simply have been added before its trust anchor.
   */
  turnDown(errors: readonly Finding[]): File[] {
    const named = new Set(errors.filter(({ code }) => code !== "usage").map(({ file }) => file));
    const refused = Object.values(this.slots)
      .flat()
      .filter((file) => this.onTrial.has(file) && named.has(file.name));
    const kept = (file: File): File | File[] =>
      refused.includes(file) ? (this.onTrial.get(file) ?? []) : file;
    this.slots = Object.fromEntries(
      Object.entries(this.slots).map(([slot, files]) => [slot, files.flatMap(kept)]),
    );
    return refused;
  }
}
