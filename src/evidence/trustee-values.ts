import { toHex, viewOf } from "../core/bytes.js";
import { algorithmName } from "../formats/common/algorithm-name.js";
import type { Digest } from "../formats/common/digest.js";
import { ofType } from "../formats/common/of-type.js";
import { fieldOf, platformBits, policyBits } from "../formats/profiles/amd-snp.js";
import { igvmPlatforms } from "../formats/profiles/igvm.js";
import type { Measured, Profile } from "../formats/profiles/profile.js";
import { layoutShownBy, levelsOf, milanLayout, type TcbComponent } from "../formats/profiles/snp-tcb.js";
import { parsecTpm } from "../formats/profiles/tpm.js";
import { hasBit } from "./bit-field.js";
import type { Stated } from "./claims.js";
import { isEvent } from "./event-log/reference.js";
import { maskedBytesOf } from "./raw-value.js";
import { isLaunchMeasurement, restateForSnp } from "./snp/references.js";
import type { TdxField } from "./tdx/quote.js";
import { bitsFor, digestsFor } from "./tdx/references.js";

// Turns reference values into the names and types that Trustee's policy (ear_default_policy_cpu.rego) asks for.

export type TrusteeValue = string | number | boolean;
/** A name, and the values that one measurement allows for it. */
export type Allowed = readonly [name: string, values: readonly TrusteeValue[]];

export interface TrusteePlatform {
  /** The names without which the policy affirms no guest. */
  readonly required: readonly string[];
  covers(triple: Stated, profile: Profile | undefined): boolean;
  restate?(triple: Stated, profile: Profile | undefined): Stated;
  allowedBy(measured: Measured): Allowed[];
}

export function measuredIn({ measurements }: Stated): Measured[] {
  return measurements.map(({ key, value }) => ({ key, values: value })).filter((one) => !isEvent(one));
}

function digestsAs(name: string, digests: readonly Digest[] | undefined, wanted = "sha-384"): Allowed[] {
  const values = (digests ?? []).filter(({ algorithm }) => algorithmName(algorithm) === wanted);
  return values.length > 0 ? [[name, values.map(({ value }) => toHex(value))]] : [];
}

const tcbNames: Partial<Record<TcbComponent, string>> = {
  "boot loader": "snp_bootloader",
  TEE: "snp_tee_svn",
  SNP: "snp_snp_svn",
  microcode: "snp_microcode",
};

/** A name, its lowest bit, and 8 for a number in place of a flag. */
type BitField = readonly [name: string, bit: number, width?: 8];

const bitFields: Readonly<Record<string, readonly BitField[]>> = {
  POLICY: [
    ["snp_guest_abi_minor", 0, 8],
    ["snp_guest_abi_major", 8, 8],
    ["snp_smt_allowed", policyBits["SMT allowed"]],
    ["snp_single_socket", policyBits["single socket only"]],
  ],
  PLATFORM_INFO: [
    ["snp_smt_enabled", platformBits["SMT on"]],
    ["snp_tsme_enabled", platformBits["TSME on"]],
  ],
};

/** The policy compares these with `==`, so a list would never match. */
export const singleNames: ReadonlySet<string> = new Set(
  Object.values(bitFields)
    .flat()
    .map(([name]) => name),
);

function levelsFrom(least: number): number[] {
  return Array.from({ length: 256 - least }, (_, index) => least + index);
}

/** The policy only tests for membership, so a minimum becomes each level from it up. */
function tcbLevels({ values: { svn } }: Measured): Allowed[] {
  const minimum = ofType(svn, "min-value");
  const number = minimum ?? ofType(svn, "exact-value") ?? ofType(svn, "uint");
  if (number === undefined) return [];
  const tcb = BigInt(number);
  return levelsOf(tcb, layoutShownBy(tcb) ?? milanLayout).flatMap(([component, level]): Allowed[] => {
    const name = tcbNames[component];
    return name ? [[name, minimum === undefined ? [level] : levelsFrom(level)]] : [];
  });
}

function bitValues({ values }: Measured, fields: readonly BitField[]): Allowed[] {
  const bits = maskedBytesOf(values);
  if (bits?.bytes.length !== 8) return [];
  const [value, mask] = [viewOf(bits.bytes).getBigUint64(0), viewOf(bits.mask).getBigUint64(0)];
  return fields.map(([name, bit, width]): Allowed => {
    if (!width) return [name, hasBit(mask, bit) ? [hasBit(value, bit)] : [false, true]];
    const octetOf = (number: bigint): number => Number((number >> BigInt(bit)) & 0xffn);
    return [name, levelsFrom(0).filter((octet) => (octet & octetOf(mask)) === octetOf(value))];
  });
}

const snp: TrusteePlatform = {
  required: ["snp_launch_measurement", ...Object.values(tcbNames)],
  covers: (triple) => measuredIn(triple).some(isLaunchMeasurement),
  restate: restateForSnp,
  allowedBy(measured) {
    if (isLaunchMeasurement(measured)) return digestsAs("snp_launch_measurement", measured.values.digests);
    const field = fieldOf(measured);
    if (field === "REPORTED_TCB") return tcbLevels(measured);
    const fields = field && bitFields[field];
    return fields ? bitValues(measured, fields) : [];
  },
};

/** The policy has `mr_seam` in a comment, and `rtmr_0` and `rtmr_3` are the names of Trustee's claims. */
const tdxNames: readonly (readonly [TdxField, string])[] = [
  ["MRTD", "mr_td"],
  ["RTMR0", "rtmr_0"],
  ["RTMR1", "rtmr_1"],
  ["RTMR2", "rtmr_2"],
  ["RTMR3", "rtmr_3"],
  ["MRSEAM", "mr_seam"],
];

/** The names that the default policy does not ask for. They are written for an operator's own policy. */
export const unaskedNames: ReadonlySet<string> = new Set(["rtmr_0", "rtmr_3", "mr_seam"]);

const tdx: TrusteePlatform = {
  required: ["mr_td", "rtmr_1", "rtmr_2", "xfam"],
  covers(triple) {
    // Intel's own tags have `mrtee` for its enclaves and its module too, so that alone makes no trust domain.
    const isDomain = triple.environment.class?.model === igvmPlatforms.tdx.model;
    return measuredIn(triple).some((one) => (isDomain || one.key) && digestsFor(one, "MRTD"));
  },
  allowedBy(measured) {
    const xfam = bitsFor(measured, "XFAM");
    if (xfam?.mask.every((octet) => octet === 0xff)) return [["xfam", [toHex(xfam.bytes)]]];
    return tdxNames.flatMap(([field, name]) => digestsAs(name, digestsFor(measured, field)));
  },
};

function pcr11({ key, values }: Measured): Allowed[] {
  const register = values["integrity-registers"]?.find(({ id }) => id === 11);
  return digestsAs("tpm_pcr11", ofType(key, "uint") === 11 ? values.digests : register?.digests, "sha-256");
}

const tpm: TrusteePlatform = {
  required: ["tpm_pcr11", "trusted_aks"],
  covers: ({ environment }, profile) =>
    profile === parsecTpm || /\bv?TPM/i.test(environment.class?.model ?? ""),
  allowedBy: pcr11,
};

export const trusteePlatforms: readonly TrusteePlatform[] = [snp, tdx, tpm];
