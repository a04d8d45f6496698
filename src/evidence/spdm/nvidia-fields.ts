import { latin1Text, toHex, viewOf } from "../../core/bytes.js";

// The opaque data of NVIDIA's reports is a series of fields, each with a type and a length of 16 bits.

export interface NvidiaFields {
  readonly device: "GPU" | "NVSwitch";
  readonly vbiosVersion: string;
  /** A switch has no driver. */
  readonly driverVersion?: string;
  /** The id under which NVIDIA's RIM service has the manifest of a GPU's VBIOS. */
  readonly vbiosRimId?: string;
  /** The digest of the firmware that holds the attestation key. Its certificate has it too. */
  readonly fwid?: Uint8Array;
  /** The block whose value means nothing on this device, since the video decoder that it measures is off. */
  readonly unusedBlock?: number;
}

const Field = {
  driverVersion: 3,
  vbiosVersion: 6,
  decoderStatus: 11,
  chipSku: 15,
  project: 17,
  projectSku: 18,
  fwid: 20,
} as const;
const DECODER_OFF = 0x55;
const DECODER_BLOCK = 36;

/** Nothing, for opaque data of another form. */
export function readNvidiaFields(data: Uint8Array): NvidiaFields | undefined {
  const fields = fieldsIn(data);
  const vbios = fields?.get(Field.vbiosVersion);
  if (!fields || !vbios) return undefined;
  const text = (type: number): string | undefined => {
    const value = fields.get(type);
    return value && latin1Text(value).replaceAll("\0", "").trim();
  };
  const fwid = fields.get(Field.fwid);
  // A switch spells its version out, and a GPU packs it into 8 bytes.
  if (vbios.length !== 8)
    return { device: "NVSwitch", vbiosVersion: (text(Field.vbiosVersion) ?? "").toUpperCase(), fwid };
  const parts = [3, 2, 1, 0, 4].map((at) => toHex(vbios.subarray(at, at + 1)).toUpperCase());
  const board = [Field.project, Field.projectSku, Field.chipSku].map((type) => text(type)?.toUpperCase());
  return {
    device: "GPU",
    vbiosVersion: parts.join("."),
    driverVersion: text(Field.driverVersion),
    vbiosRimId: board.every(Boolean) ? ["NV_GPU_VBIOS", ...board, parts.join("")].join("_") : undefined,
    fwid,
    unusedBlock: fields.get(Field.decoderStatus)?.[0] === DECODER_OFF ? DECODER_BLOCK : undefined,
  };
}

function fieldsIn(data: Uint8Array): Map<number, Uint8Array> | undefined {
  const view = viewOf(data);
  const fields = new Map<number, Uint8Array>();
  let at = 0;
  while (at + 4 <= data.length) {
    const end = at + 4 + view.getUint16(at + 2, true);
    fields.set(view.getUint16(at, true), data.subarray(at + 4, end));
    at = end;
  }
  return at === data.length ? fields : undefined;
}
