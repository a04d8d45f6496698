import type { CommonOptions, WithFindings } from "../core/report.js";
import type { LaunchKind, LaunchOptions, LaunchResult } from "../launch/measure.js";
import * as launch from "../launch/measure.js";
import { call } from "./arguments/call.js";
import { bytes, file } from "./arguments/inputs.js";
import { common } from "./arguments/shared-options.js";
import { listOf, numeral, optionsOf, text, textOr, textOrNumber } from "./arguments/values.js";
import type { Accepted } from "./inputs.js";

type OfAnyKind = LaunchOptions["snp"] &
  LaunchOptions["tdx"] &
  LaunchOptions["uki"] &
  LaunchOptions["verity"] &
  LaunchOptions["extend"];

const hex = textOr(bytes);

/** The options of all kinds together. `measureLaunch` itself refuses those that the chosen kind does not take. */
const launchOptions = optionsOf<CommonOptions & OfAnyKind>({
  ...common,
  ovmf: file,
  vcpus: numeral,
  vmm: text,
  vcpuType: text,
  vcpuSig: numeral,
  guestFeatures: numeral,
  kernel: file,
  initrd: file,
  append: text,
  firmware: file,
  order: text,
  file,
  phase: text,
  alg: textOrNumber,
  salt: hex,
  dataBlockSize: numeral,
  hashBlockSize: numeral,
  digests: listOf(hex),
  initial: hex,
});

/**
 * Computes what a machine will report after it has started: the measurement of an SEV-SNP guest, a TD's MRTD,
 * PCR 11 of a unified kernel image, dm-verity's root hash, or a register after some extensions.
 *
 * @example
 * ```ts
 * import { measureLaunch } from "corimkit";
 *
 * const { measurements } = await measureLaunch("verity", { file: new Uint8Array(8192), salt: "5eed" });
 * console.log(measurements[0]?.digest);
 * ```
 */
export function measureLaunch<Kind extends LaunchKind>(
  kind: Kind,
  options: Accepted<LaunchOptions[Kind] & CommonOptions>,
): Promise<WithFindings<LaunchResult>> {
  return call(launch.measureLaunch<Kind>, { kind, options }, [text, launchOptions]);
}
