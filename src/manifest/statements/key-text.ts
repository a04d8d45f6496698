import { diagnose } from "../../cbor/diagnostic.js";
import { CborReader } from "../../cbor/reader.js";
import { fromBase64, toBase64, toHex } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import { pemBlocks } from "../../core/pem.js";
import { parseCertificate } from "../../signing/x509/certificate.js";
import { distinguishedName } from "../../signing/x509/certificates.js";

export function thumbprintOf(der: Uint8Array): string {
  return `sha-256:${toHex(host.crypto.digest("sha-256", der))}`;
}

/** Undefined if the bytes are not a certificate. */
export function certificateSubject(der: Uint8Array | undefined): string | undefined {
  const certificate = der && parseCertificate(der);
  return certificate && distinguishedName(certificate.subject);
}

/** Writes a key or certificate the same way, whatever its PEM lines and line ends. Undefined for any other type. */
export function keyText(type: string, value: unknown): string | undefined {
  if (value instanceof Uint8Array) {
    if (type === "pkix-asn1der-cert") return `der-certificate:${thumbprintOf(value)}`;
    return type === "cose-key" ? `${type}:${diagnose(new CborReader(value), { sorted: true })}` : undefined;
  }
  const items = type.startsWith("pkix-base64-") && typeof value === "string" ? derIn(value) : undefined;
  if (!items) return undefined;
  if (type === "pkix-base64-key") return `public-key:${items.map(toBase64).join(" ")}`;
  return `certificate${type.endsWith("path") ? "-path" : ""}:${items.map(thumbprintOf).join(" ")}`;
}

function derIn(text: string): Uint8Array[] | undefined {
  const blocks = pemBlocks(text);
  const items = blocks.length > 0 ? blocks.map(({ der }) => der) : [fromBase64(text)];
  return items.every((der) => der !== undefined) ? items : undefined;
}
