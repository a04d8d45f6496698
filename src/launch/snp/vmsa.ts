import { PAGE_SIZE } from "../ovmf.js";
import type { Vmm } from "./vmms.js";

/** The firmware measures every VMSA as if it were at this address. */
export const VMSA_ADDRESS = 0xffff_ffff_f000;

const RESET_VECTOR = 0xffff_fff0;

export interface Vcpu {
  readonly vmm: Vmm;
  readonly rdx: bigint;
  readonly features: bigint;
}

/**
 * The registers of a vCPU at reset, laid out as the VM save area in volume 2 of AMD's programmer's manual.
 * `start` is given for every vCPU but the first.
 */
export function vmsaPage({ vmm, rdx, features }: Vcpu, start?: number): Uint8Array {
  const page = Buffer.alloc(PAGE_SIZE);
  const address = start ?? RESET_VECTOR;
  const ip = address % 0x1_0000;
  const segment = (offset: number, attributes: number, selector = 0, base = 0): void => {
    page.writeUInt16LE(selector, offset);
    page.writeUInt16LE(attributes, offset + 2);
    page.writeUInt32LE(0xffff, offset + 4);
    page.writeUInt32LE(base, offset + 8);
  };
  segment(0x00, 0x93); // ES
  segment(0x10, start === undefined ? vmm.firstCs : 0x9b, 0xf000, address - ip); // CS
  segment(0x20, vmm.ss);
  segment(0x30, 0x93); // DS
  segment(0x40, 0x93); // FS
  segment(0x50, 0x93); // GS
  segment(0x60, 0); // GDTR
  segment(0x70, 0x82); // LDTR
  segment(0x80, 0); // IDTR
  segment(0x90, vmm.tr);
  page.writeUInt32LE(0x1000, 0xd0); // EFER, with SVME
  page.writeUInt32LE(0x40, 0x148); // CR4, with MCE
  page.writeUInt32LE(0x10, 0x158); // CR0
  page.writeUInt32LE(0x400, 0x160); // DR7
  page.writeUInt32LE(0xffff_0ff0, 0x168); // DR6
  page.writeUInt32LE(0x2, 0x170); // RFLAGS
  page.writeUInt32LE(ip, 0x178); // RIP
  page.writeBigUInt64LE(vmm.pat, 0x268);
  page.writeBigUInt64LE(rdx, 0x310);
  page.writeBigUInt64LE(features, 0x3b0);
  page.writeUInt32LE(0x1, 0x3e8); // XCR0
  page.writeUInt32LE(vmm.mxcsr, 0x408);
  page.writeUInt16LE(vmm.x87ControlWord, 0x410);
  return page;
}
