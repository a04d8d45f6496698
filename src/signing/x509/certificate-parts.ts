import type { Certificate } from "./certificate.js";
import {
  childrenOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  extensionsOf,
  type X509Extension,
} from "./der-item.js";
import { type Name, nameOf } from "./names.js";

export const ExtensionId = {
  subjectKeyIdentifier: "2.5.29.14",
  keyUsage: "2.5.29.15",
  subjectAltName: "2.5.29.17",
  basicConstraints: "2.5.29.19",
  nameConstraints: "2.5.29.30",
  crlDistributionPoints: "2.5.29.31",
  certificatePolicies: "2.5.29.32",
  policyMappings: "2.5.29.33",
  authorityKeyIdentifier: "2.5.29.35",
  policyConstraints: "2.5.29.36",
  inhibitAnyPolicy: "2.5.29.54",
} as const;

/** The bits in the first octet of a key usage. */
export const KeyUsage = {
  digitalSignature: 0x80,
  nonRepudiation: 0x40,
  keyCertSign: 0x04,
  cRLSign: 0x02,
} as const;

/** Whether the value of a key usage extension has a bit. A certificate without the extension allows every usage. */
export function allowsUsage(usage: DerItem | undefined, bit: number): boolean {
  if (!usage) return true;
  const [unusedBits = 0, bits = 0] = usage.content;
  return (bits & bit) !== 0 && (usage.content.length > 2 || bit >> unusedBits > 0);
}

/** The fields that only paths and CRLs need. They are read when they are first asked for. */
export interface CertificateParts {
  readonly serialNumber: DerItem;
  readonly issuer: Name;
  readonly subject: Name;
  readonly selfIssued: boolean;
  readonly extensions: ReadonlyMap<string, X509Extension>;
}

const parsed = new WeakMap<Certificate, CertificateParts>();

export function partsOf(certificate: Certificate): CertificateParts {
  const parts = parsed.get(certificate) ?? parse(certificate.raw);
  parsed.set(certificate, parts);
  return parts;
}

function parse(der: Uint8Array): CertificateParts {
  const fields = childrenOf(childrenOf(derItem(der))[0]);
  const [serialNumber, , issuerItem, , subjectItem, , ...optional] = fields.slice(
    fields[0]?.tag === 0xa0 ? 1 : 0,
  );
  const [issuer, subject] = [nameOf(issuerItem), nameOf(subjectItem)];
  const extensions = optional.find(({ tag }) => tag === 0xa3);
  return {
    serialNumber: expectDer(serialNumber, Der.integer),
    issuer,
    subject,
    selfIssued: issuer.plainParts.join() === subject.plainParts.join(),
    extensions: extensionsOf(extensions && derItem(extensions.content)),
  };
}

export function extensionOf(certificate: Certificate, id: string): DerItem | undefined {
  const extension = partsOf(certificate).extensions.get(id);
  return extension && derItem(extension.value);
}
