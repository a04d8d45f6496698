import type { Digest } from "../../formats/common/digest.js";
import { sectionOf } from "../section.js";
import type { EvidenceSection } from "../summary.js";
import { lifecycleOf } from "./claims.js";
import { type CcaToken, registerName } from "./read.js";

export function describeLifecycle(token: CcaToken): string {
  const claim = token.platform.claims["cca-platform-lifecycle"];
  return `${lifecycleOf(token)} (0x${claim.toString(16).padStart(4, "0")})`;
}

export function sectionsOf(token: CcaToken): EvidenceSection[] {
  const { claims: platform } = token.platform;
  const { claims: realm } = token.realm;
  const components = platform["cca-platform-sw-components"].map((component, index) => {
    const { algorithm, value } = token.components[index] as Digest;
    return sectionOf(`Software component ${index}`, {
      Type: component["measurement-type"],
      Version: component.version,
      Measurement: value,
      "Hash algorithm": String(algorithm),
      "Signer id": component["signer-id"],
    });
  });
  return [
    sectionOf("Platform", {
      Profile: platform["cca-platform-profile"],
      "Implementation id": platform["cca-platform-implementation-id"],
      "Instance id": platform["cca-platform-instance-id"],
      Lifecycle: describeLifecycle(token),
      Configuration: platform["cca-platform-config"],
      Challenge: platform["cca-platform-challenge"],
      "Hash algorithm": platform["cca-platform-hash-algo-id"],
      "Verification service": platform["cca-platform-service-indicator"],
    }),
    ...components,
    sectionOf("Realm", {
      Profile: realm["cca-realm-profile"],
      ...Object.fromEntries(token.registers.map(({ value }, index) => [registerName(index), value])),
      "Hash algorithm": realm["cca-realm-hash-algo-id"],
      "Personalization value": realm["cca-realm-personalization-value"],
      Challenge: realm["cca-realm-challenge"],
      "Public key": realm["cca-realm-public-key"],
      "Hash algorithm of the key": realm["cca-realm-public-key-hash-algo-id"],
    }),
  ];
}
