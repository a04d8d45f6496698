import type { Content } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { formatUuid } from "../../formats/common/uuid.js";
import { Cursor } from "../cursor.js";

/** A certificate that came with a report, in PEM or DER. Nothing vouches for it. */
export interface CarriedCertificate {
  /** Such as "VCEK". */
  readonly role: string;
  readonly bytes: Uint8Array;
}

const roles: ReadonlyMap<string | undefined, string> = new Map([
  ["63da758d-e664-4564-adc5-f4b93be8accd", "VCEK"],
  ["a8074bc2-a25a-483e-aae6-39c045a0b8a1", "VLEK"],
  ["4ab7b379-bbac-4fe4-a02f-05aef327c782", "ASK"],
  ["c0b406a4-a803-4952-9743-3fb6014cd0ae", "ARK"],
]);
const ENTRY_SIZE = 24;

/** Whether the bytes are a GUID table: one of the first entries must have the GUID of a certificate. */
export function isCertificateTable(bytes: Uint8Array): boolean {
  return Array.from({ length: limits.chain }, (_, index) => index * ENTRY_SIZE).some((start) =>
    roles.has(formatUuid(bytes.subarray(start, start + 16))),
  );
}

/** The GUID table of the GHCB specification, which starts at `start`. Entries such as a CRL are passed over. */
export function readCertificateTable(content: Content, start = 0): CarriedCertificate[] {
  const cursor = new Cursor(content, "little", start);
  const certificates: CarriedCertificate[] = [];
  while (cursor.left > 0) {
    const guid = cursor.bytes(16, "an entry of the certificate table");
    const [offset, length] = [cursor.u32("a certificate's offset"), cursor.u32("a certificate's length")];
    if (length === 0 && !guid.some(Boolean)) break;
    const role = roles.get(formatUuid(guid));
    if (!role || length === 0) continue;
    const table = new Cursor(content, "little", start);
    table.skip(offset, `the certificate table up to the ${role}`);
    certificates.push({ role, bytes: table.bytes(length, `the ${role}`) });
    if (certificates.length > limits.chain) break;
  }
  return certificates;
}
