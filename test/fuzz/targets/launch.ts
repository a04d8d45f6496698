import { match } from "node:assert";
import { CorimkitError } from "../../../src/core/findings.js";
import { measureLaunch } from "../../../src/launch/measure.js";
import { ovmf, SEV_AT, TDX_AT, uki } from "../../launch/images.js";

/** A mutant gives a digest or a finding, and nothing else. */
const measuring = (kind, optionsOf) => async (bytes) => {
  try {
    const { measurements } = await measureLaunch(kind, optionsOf(bytes));
    match(measurements[0].digest, /^(?:[\da-f]{64}|[\da-f]{96})$/);
    return true;
  } catch (error) {
    if (error instanceof CorimkitError) return false;
    throw error;
  }
};

const footerTable = [0x2000 - 32 - 106, 106];
const ukiSections = [".linux", ".osrel", ".sbat", ".profile", ".cmdline", ".data"].map((name) => [
  name,
  name,
]);

export const launchTargets = {
  "OVMF for SEV-SNP": {
    syntax: "image",
    seeds: () => [{ bytes: ovmf(), regions: [footerTable, [SEV_AT, 88]] }],
    drive: measuring("snp", (bytes) => ({ ovmf: bytes, vcpus: 2, vmm: "ec2", kernel: new Uint8Array(1) })),
  },
  "OVMF for TDX": {
    syntax: "image",
    seeds: () => [{ bytes: ovmf(), regions: [footerTable, [TDX_AT, 112]] }],
    drive: measuring("tdx", (bytes) => ({ firmware: bytes })),
  },
  "unified kernel image": {
    syntax: "image",
    seeds: () =>
      ["252.39", "257.13"].map((version) => ({
        bytes: uki(version, ukiSections),
        regions: [
          [0x3c, 32],
          [0x148, 280],
          [0x800, 48],
        ],
      })),
    drive: measuring("uki", (bytes) => ({ file: bytes })),
  },
};
