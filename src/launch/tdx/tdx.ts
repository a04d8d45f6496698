import { createHash } from "node:crypto";
import type { Input } from "../../core/input.js";
import { pageOrders } from "../../core/launch-options.js";
import { type OpenInput, withInput } from "../inputs.js";
import { choiceOption } from "../options.js";
import { forEachPage, PAGE_SIZE } from "../ovmf.js";
import { type Computed, type LaunchRun, once } from "../run.js";
import { readTdxSections } from "./firmware.js";

export interface TdxOptions {
  /** The firmware that the TD starts with. */
  firmware: Input;
  /** `page`, the default, measures each page as it is added. `two-pass` first adds all the pages of a section. */
  order?: "page" | "two-pass";
}

/** TDH.MR.EXTEND measures this many bytes at a time. */
const CHUNK_SIZE = 256;

/** MRTD: one hash over every call with which the VMM builds the TD's first memory. */
export function measureTdx({ firmware, order = "page" }: TdxOptions, run: LaunchRun): Computed {
  const twoPass = choiceOption("order", order, pageOrders) === "two-pass";
  const digest = once(run, ["tdx", firmware, twoPass], () =>
    withInput(firmware, run, (open) => mrtd(open, twoPass)),
  );
  return { algorithm: "sha-384", values: [{ digest }] };
}

function mrtd(firmware: OpenInput, twoPass: boolean): Uint8Array {
  const hash = createHash("sha384");
  const record = Buffer.alloc(128);
  const call = (name: "MEM.PAGE.ADD" | "MR.EXTEND", address: number): void => {
    record.fill(0).write(name, "latin1");
    record.writeBigUInt64LE(BigInt(address), 16);
    hash.update(record);
  };
  for (const { address, size, contentAt } of readTdxSections(firmware)) {
    if (twoPass || contentAt === undefined) {
      for (let start = 0; start < size; start += PAGE_SIZE) call("MEM.PAGE.ADD", address + start);
    }
    if (contentAt === undefined) continue;
    forEachPage(firmware.source, contentAt, size, (page, start) => {
      if (!twoPass) call("MEM.PAGE.ADD", address + start);
      for (let offset = 0; offset < PAGE_SIZE; offset += CHUNK_SIZE) {
        call("MR.EXTEND", address + start + offset);
        hash.update(page.subarray(offset, offset + CHUNK_SIZE));
      }
    });
  }
  return hash.digest();
}
