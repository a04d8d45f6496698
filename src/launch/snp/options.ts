import type { Input } from "../../core/input.js";
import { vmms } from "../../core/launch-options.js";
import type { Report } from "../../core/report.js";
import { badOption, choiceOption, type Numeral, numberOption } from "../options.js";
import type { DirectBoot } from "./kernel-hashes.js";
import { vcpuSignatures, vmmsByName } from "./vmms.js";
import type { Vcpu } from "./vmsa.js";

export interface SnpOptions {
  /** The firmware that the VM starts with. */
  ovmf: Input;
  /** A number, or a range such as `"1..64"`, which gives a measurement for each number in it. */
  vcpus: Numeral;
  /** `qemu` by default, which needs `vcpuType` or `vcpuSig`. */
  vmm?: "qemu" | "ec2" | "gce";
  /** QEMU's CPU model, such as `EPYC-Milan`. */
  vcpuType?: string;
  /** The CPU's signature: EAX of CPUID function 1. */
  vcpuSig?: Numeral;
  /** The SEV_FEATURES of each vCPU; 0x1 by default. */
  guestFeatures?: Numeral;
  /** The kernel. Give it only if QEMU runs with `kernel-hashes=on`. */
  kernel?: Input;
  initrd?: Input;
  /** The kernel's command line. */
  append?: string;
}

/** The most that KVM can be built for. */
const MOST_VCPUS = 4096n;
const SNP_ACTIVE = 1n;

export function vcpuRange({ vcpus }: SnpOptions): [least: number, most: number] {
  const [, from = vcpus, to = vcpus] = /^(.+?)\.\.(.+)$/.exec(String(vcpus)) ?? [];
  const count = (given: Numeral): number => Number(numberOption("vcpus", given, 1n, MOST_VCPUS));
  const [least, most] = [count(from), count(to)];
  if (least > most) throw badOption(`the range of --vcpus runs backwards; write ${most}..${least}`);
  return [least, most];
}

export function vcpuOf(options: SnpOptions, report: Report): Vcpu {
  const name = choiceOption("vmm", options.vmm ?? "qemu", vmms);
  const vmm = vmmsByName[name];
  const signature = signatureOf(options);
  const rdx = vmm.rdx ?? signature;
  if (rdx === undefined) {
    throw badOption(
      "QEMU's measurement depends on the CPU model; give --vcpu-type, such as EPYC-Milan, or --vcpu-sig",
    );
  }
  if (vmm.rdx !== undefined && signature !== undefined) {
    report.notice("left-out", `the CPU model is not part of the measurement on ${name}, so it was not used`);
  }
  const features = numberOption("guest-features", options.guestFeatures ?? SNP_ACTIVE, 0n, 2n ** 64n - 1n);
  if (!(features & SNP_ACTIVE)) {
    const meant = `0x${(features | SNP_ACTIVE).toString(16)}`;
    throw badOption(`every SEV-SNP guest has bit 0 of --guest-features set; did you mean ${meant}?`);
  }
  return { vmm, rdx, features };
}

function signatureOf({ vcpuType, vcpuSig }: SnpOptions): bigint | undefined {
  if (vcpuType === undefined) {
    return vcpuSig === undefined ? undefined : numberOption("vcpu-sig", vcpuSig, 1n, 0xffff_ffffn);
  }
  if (vcpuSig !== undefined)
    throw badOption("--vcpu-type and --vcpu-sig say the same thing; give one of them");
  if (vcpuType === "host")
    throw badOption("the model host differs between machines; give the host's --vcpu-sig");
  return vcpuSignatures.get(choiceOption("vcpu-type", vcpuType, [...vcpuSignatures.keys()]));
}

export function directBootOf({ kernel, initrd, append }: SnpOptions): DirectBoot | undefined {
  // U+FFFD is what is left of bytes that were not UTF-8.
  if (append !== undefined && (typeof append !== "string" || /[\0\ufffd]/.test(append))) {
    throw badOption("--append must be UTF-8 text without a NUL");
  }
  if (kernel !== undefined) return { kernel, initrd, append };
  if (initrd === undefined && !append) return undefined;
  throw badOption(`${append ? "--append" : "--initrd"} is measured only with a kernel; give --kernel too`);
}
