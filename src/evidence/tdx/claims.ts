import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import type { Digest } from "../../formats/common/digest.js";
import { igvmPlatforms } from "../../formats/profiles/igvm.js";
import { INTEL_PROFILE } from "../../formats/profiles/intel.js";
import { type IntelValues, intelFields } from "../../formats/profiles/intel-fields.js";
import { type MapValues, profileFields } from "../../schema/map-values.js";
import { type Claim, type EvidenceClaims, evidenceTriple } from "../claims.js";
import { eventClaims } from "../event-log/reference.js";
import { rawValue } from "../raw-value.js";
import { describeAttributes } from "./describe.js";
import { rtmrs, type TdReportBody, type TdxField } from "./quote.js";
import type { TdxEvidence } from "./read.js";
import { bitsFor } from "./references.js";

type Values = Measurement["value"] & IntelValues;

const { vendor, model } = igvmPlatforms.tdx;
export const tdxEnvironment: Environment = { class: { vendor, model } };

/** The fields that hold digests, each with the comment that `learn` writes above it. */
const digestFields: readonly (readonly [TdxField, string])[] = [
  ["MRTD", "the trust domain's firmware, as it was launched."],
  ["RTMR0", "the firmware's configuration, which also depends on the VM's memory and devices."],
  ["RTMR1", "the boot loader and the kernel."],
  ["RTMR2", "the command line, the initrd, and what the boot loader read."],
  ["RTMR3", "what programs in the guest measured."],
  ["MRCONFIGID", "what the host gave at launch, such as the digest of init data."],
  ["MROWNER", "the owner that the host named at launch."],
  ["MROWNERCONFIG", "the owner's configuration that the host named at launch."],
  ["MRSERVICETD", "the service domains that are bound to this one, such as for migration."],
  ["MRSEAM", "the TDX module. Remove this to accept each module that meets TEE_TCB_SVN."],
  ["MRSIGNERSEAM", "who signed the TDX module; zeros for Intel."],
];

export function tdxClaims({ quote: { body }, logged }: TdxEvidence): EvidenceClaims {
  // Each bit of the first byte lets the host watch or change the domain.
  const debugBits = body.TDATTRIBUTES[0] as number;
  const flags = { "is-debug": debugBits !== 0 };
  const claims = [
    ...digestFields.flatMap(([field, comment]) => {
      const value = body[field];
      return value
        ? [claim(field, { digests: [sha384(value)] }, comment, field === "MRTD" ? { flags } : {})]
        : [];
    }),
    claim(
      "TDATTRIBUTES",
      rawValue(body.TDATTRIBUTES),
      `the trust domain's attributes, ${describeAttributes(body.TDATTRIBUTES)}.`,
      { flags },
    ),
    claim("XFAM", rawValue(body.XFAM), "the processor's extended features that the trust domain may use."),
    claim("SEAMATTRIBUTES", rawValue(body.SEAMATTRIBUTES), "the TDX module's attributes."),
    svnClaim("TEE_TCB_SVN", body.TEE_TCB_SVN, "at launch"),
    ...(body.TEE_TCB_SVN_2 ? [svnClaim("TEE_TCB_SVN_2", body.TEE_TCB_SVN_2, "that runs now")] : []),
    claim("REPORTDATA", rawValue(body.REPORTDATA)),
    { measurement: { value: { flags, ...intelValues(body) } }, kind: "per-boot" } as const,
    ...[...logged.values()].flatMap(eventClaims),
  ];
  const triple = evidenceTriple(tdxEnvironment, claims, {
    name: "tdx",
    ...(debugBits !== 0 && {
      debugging: {
        reason: "the trust domain's attributes allow debugging or profiling",
        isAskedBy: (expected) => expected.some((one) => bitsFor(one, "TDATTRIBUTES")?.bytes[0] === debugBits),
      },
    }),
  });
  return { profile: INTEL_PROFILE, triples: [triple] };
}

/**
 * A claim for one field. `learn` writes only `learned`, and only if the field has a comment. `also` has further values
 * that a reference may ask for under this key.
 */
function claim(field: TdxField, learned: Values, comment?: string, also: Values = {}): Claim {
  const key = { type: "string", value: field } as const;
  const measurement = { key, value: { ...learned, ...also } };
  if (!comment) return { measurement, kind: "per-boot" };
  return { measurement, kind: "stable", comment: `${field}: ${comment}`, learnAs: [{ key, value: learned }] };
}

function svnClaim(field: TdxField, svns: Uint8Array, when: string): Claim {
  // The second byte is the module's major version. Each major version counts its SVN, in the first byte, afresh.
  const minimums: Values & MapValues = {
    [profileFields]: [intelFields.tcbcompsvn],
    tcbcompsvn: Array.from(svns, (value, index) => ({ type: index === 1 ? "uint" : "min-value", value })),
  };
  const comment = `the lowest security versions of the TDX module ${when}. The second is its major version.`;
  const { measurement, ...learned } = claim(field, minimums, comment);
  const value: Values = { ...rawValue(svns), ...componentSvns(svns) };
  return { ...learned, kind: "minimum", measurement: { key: measurement.key, value } };
}

/** Intel's profile has a trust domain's values in one measurement without a key. */
function intelValues(body: TdReportBody): Values {
  return {
    mrtee: { type: "digest", value: [sha384(body.MRTD)] },
    attributes: { type: "bytes", value: body.TDATTRIBUTES },
    ...componentSvns(body.TEE_TCB_SVN),
    "integrity-registers": rtmrs.flatMap((name, number) =>
      [number, name].map((id) => ({ id, digests: [sha384(body[name])] })),
    ),
  };
}

function componentSvns(svns: Uint8Array): Values {
  return { tcbcompsvn: Array.from(svns, (value) => ({ type: "uint", value })) };
}

function sha384(value: Uint8Array): Digest {
  return { algorithm: 7, value };
}
