import type { Certificate } from "./certificate.js";
import { ExtensionId, extensionOf, partsOf } from "./certificate-parts.js";
import type { Objection } from "./certificate-rules.js";
import { describeCertificate } from "./certificates.js";
import { Der, expectDer, unlessMalformed } from "./der-item.js";
import { breachOf } from "./name-constraints.js";
import type { Path } from "./path.js";
import { policiesHold } from "./policies.js";

/**
 * Checks the name constraints and the policies that the CAs of a path, and its anchor, put on the certificates below
 * them.
 */
export function constraintObjections(path: Path): Objection[] {
  const unreadable = "a constraint or a name on the path cannot be read; have the certificates issued again";
  return (
    unlessMalformed(() => [...nameObjections(path), ...policyObjections(path)]) ?? [
      { code: "certificate-invalid", message: unreadable },
    ]
  );
}

function constraintsOf(certificate: Certificate | undefined): Uint8Array | undefined {
  const extension = certificate && extensionOf(certificate, ExtensionId.nameConstraints);
  return extension && expectDer(extension, Der.sequence).content;
}

function nameObjections({ certificates, anchor }: Path): Objection[] {
  const ofAnchor = [constraintsOf(anchor.certificate), anchor.nameConstraints].map((constraints) => ({
    constraints,
    owner: `the anchor "${anchor.description}"`,
  }));
  return certificates.flatMap((certificate, index) => {
    if (index > 0 && partsOf(certificate).selfIssued) return [];
    const above = certificates
      .slice(index + 1)
      .map((ca) => ({ constraints: constraintsOf(ca), owner: describeCertificate(ca) }));
    return [...above, ...ofAnchor].flatMap(({ constraints, owner }): Objection[] => {
      const breach = constraints && breachOf(constraints, certificate, index === 0);
      const message = `${describeCertificate(certificate)} is outside the name constraints of ${owner}: ${breach}; have it issued under another name or CA`;
      return breach ? [{ code: "certificate-constraints", message }] : [];
    });
  });
}

function policyObjections({ certificates, anchor }: Path): Objection[] {
  const [signer] = certificates;
  if (!signer || policiesHold(certificates, anchor.certificate)) return [];
  const message = `a CA on the path demands a certificate policy, and none reaches ${describeCertificate(signer)}; have it issued with one`;
  return [{ code: "certificate-constraints", message }];
}
