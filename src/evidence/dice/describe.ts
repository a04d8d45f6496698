import { algorithmName } from "../../formats/common/algorithm-name.js";
import type { Digest } from "../../formats/common/digest.js";
import { distinguishedName } from "../../signing/x509/certificates.js";
import { sectionOf } from "../section.js";
import type { EvidenceSection } from "../summary.js";
import { describeClassId } from "./class-id.js";
import type { DiceChain, MeasuredComponent } from "./read.js";

export function sectionsOf({ links }: DiceChain): EvidenceSection[] {
  return links.flatMap(({ certificate, ueid, components }, number) => [
    sectionOf(`Certificate ${number}`, {
      Subject: distinguishedName(certificate.subject),
      Issuer: distinguishedName(certificate.issuer),
      "Device id (UEID)": ueid,
    }),
    ...components.map((component, index) => describe(component, `TcbInfo ${index} of certificate ${number}`)),
  ]);
}

function describe(component: MeasuredComponent, title: string): EvidenceSection {
  const { type, digests, flags, registers = [] } = component;
  const named = (name: string, { algorithm, value }: Digest) => [
    `${name} (${algorithmName(algorithm)})`,
    value,
  ];
  return sectionOf(title, {
    Type: type && describeClassId(type),
    Vendor: component.vendor,
    Model: component.model,
    Layer: component.layer,
    Index: component.index,
    Version: component.version,
    "Security version": component.svn,
    ...Object.fromEntries([
      ...digests.map((digest, index) => named(`FWID ${index}`, digest)),
      ...registers.flatMap(({ id, digests }) => digests.map((digest) => named(`Register ${id}`, digest))),
    ]),
    Flags:
      flags &&
      Object.entries(flags)
        .map(([name, value]) => `${name}: ${value}`)
        .join(", "),
    "Vendor's information": component.vendorInfo,
  });
}
