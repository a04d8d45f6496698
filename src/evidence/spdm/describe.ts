import { ofType } from "../../formats/common/of-type.js";
import { describeClassId } from "../dice/class-id.js";
import { sectionOf } from "../section.js";
import type { EvidenceSection } from "../summary.js";
import type { MeasuredEnvironment } from "./manifest.js";
import { describeType, type MeasurementBlock } from "./record.js";
import type { SpdmReports } from "./reports.js";

export function blocksSection(title: string, blocks: readonly MeasurementBlock[]): EvidenceSection {
  const named = blocks.map((block) => [
    `Block ${block.index} (${describeType(block)}, ${block.isRaw ? "raw" : "digest"})`,
    block.value,
  ]);
  return sectionOf(title, Object.fromEntries(named));
}

export function environmentSection(
  { environment, blocks }: MeasuredEnvironment,
  number: number,
): EvidenceSection {
  const { id, vendor, model, layer, index } = environment.class ?? {};
  const type = ofType(id, "oid") ?? ofType(id, "bytes");
  return sectionOf(`Environment ${number} of the manifest`, {
    Type: type && describeClassId(type),
    Vendor: vendor,
    Model: model,
    Layer: layer,
    Index: index,
    Blocks: blocks.map((block) => block.index).join(", "),
    "Compared as": blocks
      .map(({ value, values }) => ofType(values["raw-value"], "bytes") ?? value)
      .find((value, at) => value !== blocks[at]?.value),
  });
}

export function reportSections({ devices }: SpdmReports): EvidenceSection[] {
  return devices.flatMap((device, index) => {
    const { nvidia } = device;
    const of = devices.length > 1 ? ` of device ${index}` : "";
    return [
      sectionOf(`Report${of}`, {
        "SPDM version": device.version,
        Device: nvidia && `NVIDIA ${nvidia.device}`,
        "VBIOS version": nvidia?.vbiosVersion,
        "VBIOS RIM": nvidia?.vbiosRimId,
        "Driver version": nvidia?.driverVersion,
        "Firmware id (FWID)": nvidia?.fwid,
        Challenge: device.challenge,
        "Responder's nonce": device.responderNonce,
        "Certificate slot": device.slot,
        "Opaque data": nvidia || device.opaqueData.length === 0 ? undefined : device.opaqueData,
        Signature: device.signature,
      }),
      blocksSection(`Measurements${of}`, device.blocks),
    ];
  });
}
