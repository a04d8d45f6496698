import { failure } from "../../core/findings.js";
import { withInput } from "../inputs.js";
import { PAGE_SIZE } from "../ovmf.js";
import { type Computed, type LaunchRun, once } from "../run.js";
import { readSnpFirmware, type SectionType, type SnpFirmware } from "./firmware.js";
import { kernelHashesPage } from "./kernel-hashes.js";
import { PageType, sha384, withPage } from "./launch-digest.js";
import { directBootOf, type SnpOptions, vcpuOf, vcpuRange } from "./options.js";
import type { Vmm } from "./vmms.js";
import { VMSA_ADDRESS, vmsaPage } from "./vmsa.js";

/** The MEASUREMENT of an SEV-SNP report: the firmware's pages, the sections that it asks for, then each vCPU. */
export function measureSnp(options: SnpOptions, run: LaunchRun): Computed {
  const [least, most] = vcpuRange(options);
  const vcpu = vcpuOf(options, run.report);
  const boot = directBootOf(options);
  const firmware = once(run, ["snp", options.ovmf], () => withInput(options.ovmf, run, readSnpFirmware));
  if (most > 1 && firmware.resetAddress === 0) {
    const message = "this OVMF does not say where further vCPUs start, so it can run only one";
    throw failure("unsupported", message, { file: firmware.file });
  }
  let digest = withSections(firmware, vcpu.vmm, boot && kernelHashesPage(firmware, boot, run));

  const [first, further] = [sha384(vmsaPage(vcpu)), sha384(vmsaPage(vcpu, firmware.resetAddress))];
  const values: { digest: Uint8Array; vcpus: number }[] = [];
  for (let vcpus = 1; vcpus <= most; vcpus++) {
    digest = withPage(digest, PageType.vmsa, VMSA_ADDRESS, vcpus === 1 ? first : further);
    if (vcpus >= least) values.push({ digest, vcpus });
  }
  return { algorithm: "sha-384", values };
}

function withSections(firmware: SnpFirmware, vmm: Vmm, kernelHashes: Uint8Array | undefined): Uint8Array {
  const pageTypes: Record<SectionType, number> = {
    memory: vmm.memoryPages,
    secrets: PageType.secrets,
    cpuid: PageType.cpuid,
    "svsm-calling-area": PageType.zero,
    "kernel-hashes": kernelHashes ? PageType.normal : PageType.zero,
  };
  const turn = (type: SectionType): number => (vmm.cpuidLast && type === "cpuid" ? 1 : 0);
  let { digest } = firmware;
  for (const { type, address, size } of firmware.sections.toSorted((a, b) => turn(a.type) - turn(b.type))) {
    const contents = type === "kernel-hashes" && kernelHashes ? sha384(kernelHashes) : undefined;
    for (let start = 0; start < size; start += PAGE_SIZE) {
      digest = withPage(digest, pageTypes[type], address + start, contents);
    }
  }
  return digest;
}
