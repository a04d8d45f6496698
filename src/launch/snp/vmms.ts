import type { vmms } from "../../core/launch-options.js";
import { PageType } from "./launch-digest.js";

/**
 * The parts of a launch that differ between virtual machine monitors. The values for EC2 and GCE are those that
 * sev-snp-measure records.
 */
export interface Vmm {
  /** The page type of the memory that OVMF asks to have validated. */
  readonly memoryPages: number;
  /** Whether the CPUID page is added after all other sections. */
  readonly cpuidLast: boolean;
  /** The value of RDX at reset. If this is missing, RDX holds the CPU's signature. */
  readonly rdx?: bigint;
  /** Segment attributes. `firstCs` is that of the first vCPU. */
  readonly firstCs: number;
  readonly ss: number;
  readonly tr: number;
  readonly pat: bigint;
  readonly mxcsr: number;
  readonly x87ControlWord: number;
}

const qemu: Vmm = {
  memoryPages: PageType.zero,
  cpuidLast: false,
  firstCs: 0x9b,
  ss: 0x93,
  tr: 0x8b,
  pat: 0x0007_0406_0007_0406n,
  mxcsr: 0x1f80,
  x87ControlWord: 0x37f,
};
const cloud: Vmm = { ...qemu, rdx: 0x600n, mxcsr: 0, x87ControlWord: 0 };

export const vmmsByName: Record<(typeof vmms)[number], Vmm> = {
  qemu,
  ec2: { ...cloud, cpuidLast: true, firstCs: 0x9a, ss: 0x92, tr: 0x83 },
  gce: { ...cloud, memoryPages: PageType.unmeasured, pat: 0x0007_0106n },
};

/** QEMU's models of EPYC with their signatures (CPUID 1, EAX). All the versions of a model have the same one. */
const models: readonly (readonly [name: string, signature: bigint, versions: number])[] = [
  ["EPYC", 0x80_0f12n, 5],
  ["EPYC-IBPB", 0x80_0f12n, 0],
  ["EPYC-Rome", 0x83_0f10n, 5],
  ["EPYC-Milan", 0xa0_0f11n, 3],
  ["EPYC-Genoa", 0xa1_0f10n, 2],
  ["EPYC-Turin", 0xb0_0f00n, 1],
];

export const vcpuSignatures: ReadonlyMap<string, bigint> = new Map(
  models.flatMap(([name, signature, versions]) =>
    Array.from(
      { length: versions + 1 },
      (_, version) => [version ? `${name}-v${version}` : name, signature] as const,
    ),
  ),
);
