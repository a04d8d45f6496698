import { toHex } from "../core/bytes.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { type LaunchKind, type LaunchOption, launchOptions, propertyName } from "../core/launch-options.js";
import { suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, reporting, type WithFindings } from "../core/report.js";
import { type ExtendOptions, measureExtend } from "./extend.js";
import { badOption } from "./options.js";
import type { Computed, LaunchRun } from "./run.js";
import type { SnpOptions } from "./snp/options.js";
import { measureSnp } from "./snp/snp.js";
import { measureTdx, type TdxOptions } from "./tdx/tdx.js";
import { measureUki, type UkiOptions } from "./uki/uki.js";
import { measureVerity, type VerityOptions } from "./verity/verity.js";

export type { LaunchKind };

/** The options of each kind. They are the flags of `measure KIND`, in camel case. */
export interface LaunchOptions {
  snp: SnpOptions;
  tdx: TdxOptions;
  uki: UkiOptions;
  verity: VerityOptions;
  extend: ExtendOptions;
}

export interface LaunchMeasurement {
  /** In hex. */
  digest: string;
  /** The number of vCPUs that this measurement is for. Only `snp` has it. */
  vcpus?: number;
}

export interface LaunchResult {
  kind: LaunchKind;
  algorithm: MeasuringAlgorithm;
  /** One measurement, or one for each number of vCPUs if `vcpus` is a range. */
  measurements: LaunchMeasurement[];
}

const kinds: { [K in LaunchKind]: (options: LaunchOptions[K], run: LaunchRun) => Computed } = {
  snp: measureSnp,
  tdx: measureTdx,
  uki: measureUki,
  verity: measureVerity,
  extend: measureExtend,
};

/**
 * Computes what a machine will report after it has started: the measurement of an SEV-SNP guest, a TD's MRTD, PCR 11
 * of a unified kernel image, dm-verity's root hash, or a register after some extensions.
 */
export function measureLaunch<K extends LaunchKind>(
  kind: K,
  options: LaunchOptions[K] & CommonOptions,
): Promise<WithFindings<LaunchResult>> {
  return reporting(options ?? {}, (report) => {
    checkNames(kind, options ?? {});
    const { algorithm, values } = computeLaunch(kind, options, { report, memo: new Map(), streams: true });
    const measurements = values.map(({ digest, ...rest }) => ({ ...rest, digest: toHex(digest) }));
    return { kind, algorithm, measurements };
  });
}

export function computeLaunch<K extends LaunchKind>(
  kind: K,
  options: LaunchOptions[K],
  run: LaunchRun,
): Computed {
  return kinds[kind](options, run);
}

const commonOptions: readonly (keyof CommonOptions)[] = [
  "strict",
  "allowLoss",
  "maxSize",
  "outputs",
  "profiles",
];

/** A misspelt option would otherwise give the digest of another launch. */
function checkNames(kind: LaunchKind, options: object): void {
  if (!Object.hasOwn(kinds, kind)) {
    throw badOption(`unknown kind ${quote(String(kind))}; ${suggestion(String(kind), Object.keys(kinds))}`);
  }
  const declared = Object.entries<LaunchOption>(launchOptions[kind]);
  const names = declared.map(([name]) => propertyName(name));
  const given = new Map(Object.entries(options).filter(([, value]) => value !== undefined));
  for (const name of given.keys()) {
    if (![...names, ...commonOptions].includes(name)) {
      throw badOption(`unknown option ${quote(name)}; ${suggestion(name, names)}`);
    }
  }
  for (const [name, { required, value }] of declared) {
    const item: unknown = given.get(propertyName(name));
    if (required && item === undefined) throw badOption(`--${name} is missing`);
    if (value === "FILE" && item !== undefined && !isInput(item))
      throw badOption(`--${name} must be a path or bytes`);
  }
  const fromStandardInput = declared.filter(
    ([name, { value }]) => value === "FILE" && given.get(name) === "-",
  );
  if (fromStandardInput.length > 1)
    throw badOption("standard input can be read only once; name the other files");
}

function isInput(item: unknown): boolean {
  return typeof item === "string" || item instanceof Uint8Array || Object(item).bytes instanceof Uint8Array;
}
