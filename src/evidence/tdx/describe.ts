import { toHex, viewOf } from "../../core/bytes.js";
import { describeBits } from "../bit-field.js";
import type { EvidenceSection } from "../summary.js";
import { rtmrs, type TdxField, type TdxQuote } from "./quote.js";
import type { TdxEvidence } from "./read.js";

const attributeBits = {
  "debugging allowed": 0,
  "no #VE on pending pages": 28,
  migratable: 29,
  "supervisor protection keys": 30,
  "Key Locker": 31,
  "performance monitoring": 63,
};

const moduleFields: readonly string[] = [
  "TEE_TCB_SVN",
  "TEE_TCB_SVN_2",
  "MRSEAM",
  "MRSIGNERSEAM",
  "SEAMATTRIBUTES",
] satisfies TdxField[];

export function describeAttributes(bytes: Uint8Array): string {
  return describeBits(viewOf(bytes).getBigUint64(0, true), attributeBits);
}

export function sectionsOf({ quote, log, logged }: TdxEvidence): EvidenceSection[] {
  const fields = Object.entries(quote.body).map(([name, value]) => [name, toHex(value)] as const);
  const domain = {
    "Quote version": String(quote.version),
    Attributes: describeAttributes(quote.body.TDATTRIBUTES),
    ...Object.fromEntries(fields.filter(([name]) => !moduleFields.includes(name))),
  };
  const replays = rtmrs.map((name, number) => {
    const count = logged.get(number)?.replayed.steps.length;
    return [name, count === undefined ? "not explained by the log" : `replayed from ${count} events`];
  });
  return [
    { title: "Trust domain", values: domain },
    {
      title: "TDX module",
      values: Object.fromEntries(fields.filter(([name]) => moduleFields.includes(name))),
    },
    { title: "Quoting enclave", values: enclaveValues(quote) },
    ...(log ? [{ title: "Log", values: Object.fromEntries(replays) }] : []),
  ];
}

function enclaveValues({ enclave, qeVendorId, attestationKey, chain }: TdxQuote): Record<string, string> {
  return {
    "Vendor id": toHex(qeVendorId),
    MRENCLAVE: toHex(enclave.mrEnclave),
    MRSIGNER: toHex(enclave.mrSigner),
    "Product id": String(enclave.productId),
    SVN: String(enclave.svn),
    "Attestation key": toHex(attestationKey),
    "PCK certificate": chain ? "included" : "not included",
  };
}
