import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import { nvidia } from "../../formats/profiles/nvidia.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import { unlessMalformed } from "../../signing/x509/der-item.js";
import { type Claim, type EvidenceClaims, type EvidenceTriple, evidenceTriple } from "../claims.js";
import { tcbInfosOf } from "../dice/tcb-info.js";
import type { Authenticity, ClaimSetting } from "../format.js";
import { describeType, type MeasurementBlock } from "./record.js";
import type { SpdmReports } from "./reports.js";
import type { Transcript } from "./transcript.js";

export const VBIOS_VERSION = "vbios-version";
export const DRIVER_VERSION = "driver-version";

/** For a device that does not say what it is. */
export const anyDevice: Environment = { class: { vendor: "DMTF", model: "SPDM device" } };

export function classOf({ nvidia }: Transcript): Environment {
  return nvidia ? { class: { vendor: "NVIDIA", model: nvidia.device } } : anyDevice;
}

/** Several devices are told apart by their places in the file. */
export function environmentOf({ devices }: SpdmReports, index: number): Environment {
  const kind = classOf(devices[index] as Transcript);
  return devices.length > 1 ? { class: { ...kind.class, index } } : kind;
}

export function versionUnder(key: string, value: string): Measurement {
  return { key: { type: "string", value: key }, value: { version: { value } } };
}

export function blockClaim(block: MeasurementBlock): Claim {
  const { index, values } = block;
  return {
    measurement: { key: { type: "uint", value: index }, value: values },
    kind: values.svn ? "minimum" : "stable",
    comment: `SPDM block ${index}: ${describeType(block)}.`,
  };
}

export function tripleOf(environment: Environment, claims: readonly Claim[]): EvidenceTriple {
  const isOpen = claims.some(({ measurement }) => measurement.value.flags?.["is-debug"]);
  return evidenceTriple(
    environment,
    claims,
    isOpen ? { debugging: { reason: "the device is in a debug mode" } } : {},
  );
}

export function claimsOfReports(
  reports: SpdmReports,
  _?: ClaimSetting,
  authenticity?: Authenticity,
): EvidenceClaims {
  const triples = reports.devices.map((device, index) => {
    const blocks = device.blocks.map(
      (block): Claim => ({
        ...blockClaim(block),
        ...(block.index === device.nvidia?.unusedBlock && { kind: "per-boot" }),
      }),
    );
    const certified = debugClaims(authenticity?.paths?.[index]);
    const triple = tripleOf(environmentOf(reports, index), [
      ...versionClaims(device),
      ...blocks,
      ...certified,
    ]);
    return { ...triple, learnedEnvironment: classOf(device) };
  });
  return { triples, ...(reports.devices.every((device) => device.nvidia) && { profile: nvidia.ids[0] }) };
}

/** The boot ROM writes into the key's certificate whether the firmware that holds the key can be debugged. */
function debugClaims(path: readonly Certificate[] = []): Claim[] {
  const infos = path.flatMap((certificate) => unlessMalformed(() => tcbInfosOf(certificate)) ?? []);
  if (!infos.some(({ flags }) => flags?.["is-debug"])) return [];
  const comment = "A certificate of the device's key has the debug flag.";
  return [{ measurement: { value: { flags: { "is-debug": true } } }, kind: "stable", comment }];
}

function versionClaims({ nvidia }: Transcript): Claim[] {
  const versions = [
    [VBIOS_VERSION, nvidia?.vbiosVersion, "The version of the device's firmware (VBIOS)."],
    [
      DRIVER_VERSION,
      nvidia?.driverVersion,
      "The version of the driver that loaded the rest of the firmware.",
    ],
  ] as const;
  return versions.flatMap(([key, version, comment]): Claim[] =>
    version ? [{ measurement: versionUnder(key, version), kind: "stable", comment }] : [],
  );
}
