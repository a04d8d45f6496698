import { measuringAlgorithms } from "./digests.js";

/** One input of a launch measurement. It is a flag of `measure KIND`, and a key of `{KIND: {…}}` in a template. */
export interface LaunchOption {
  readonly value: "FILE" | "TEXT" | "NUMBER";
  readonly describe: string;
  readonly required?: boolean;
  readonly repeatable?: boolean;
  readonly choices?: readonly string[];
}

export const vmms = ["qemu", "ec2", "gce"] as const;
export const pageOrders = ["page", "two-pass"] as const;

const alg = {
  value: "TEXT",
  choices: measuringAlgorithms,
  describe: "the hash; sha-256 by default",
} as const;

/** They are declared in this layer because templates, the command and the library all take them. */
export const launchOptions = {
  snp: {
    ovmf: { value: "FILE", required: true, describe: "the firmware that the VM starts with" },
    vcpus: { value: "NUMBER", required: true, describe: "the number of vCPUs" },
    vmm: { value: "TEXT", choices: vmms, describe: "what launches the VM; qemu by default" },
    "vcpu-type": { value: "TEXT", describe: "QEMU's CPU model, such as EPYC-Milan" },
    "vcpu-sig": { value: "NUMBER", describe: "the CPU's signature (CPUID 1, EAX), in place of its model" },
    "guest-features": { value: "NUMBER", describe: "the SEV features of each vCPU; 0x1 by default" },
    kernel: { value: "FILE", describe: "the kernel, where QEMU runs with kernel-hashes=on" },
    initrd: { value: "FILE", describe: "the initrd that goes with the kernel" },
    append: { value: "TEXT", describe: "the kernel's command line" },
  },
  tdx: {
    firmware: { value: "FILE", required: true, describe: "the firmware that the TD starts with" },
    order: {
      value: "TEXT",
      choices: pageOrders,
      describe:
        "when pages are measured: by default as each is added, or with two-pass after its whole section",
    },
  },
  uki: {
    file: { value: "FILE", required: true, describe: "a unified kernel image with systemd's stub" },
    phase: {
      value: "TEXT",
      describe: "the boot phases so far, such as enter-initrd:leave-initrd; none by default",
    },
    alg: { ...alg, describe: "the PCR bank; sha-256 by default" },
  },
  verity: {
    file: { value: "FILE", required: true, describe: "the data, without its hash tree" },
    salt: { value: "TEXT", required: true, describe: "the salt in hex, or - for none" },
    "data-block-size": { value: "NUMBER", describe: "the bytes in a block of data; 4096 by default" },
    "hash-block-size": {
      value: "NUMBER",
      describe: "the bytes in a block of the hash tree; 4096 by default",
    },
    alg,
  },
  extend: {
    digests: {
      value: "TEXT",
      required: true,
      repeatable: true,
      describe: "what the register is extended with, in order, in hex",
    },
    initial: { value: "TEXT", describe: "the register's first value, in hex; zeros by default" },
    alg: { ...alg, describe: "the hash; by default, the one that has the digests' length" },
  },
} as const satisfies Record<string, Record<string, LaunchOption>>;

export type LaunchKind = keyof typeof launchOptions;

/** The library's name for an option: `vcpuType` for `vcpu-type`. */
export function propertyName(option: string): string {
  return option.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}
