import { concat, sameBytes, toHex } from "../../core/bytes.js";
import type { Environment } from "../../formats/comid/environment.js";
import { levelsOf, type TcbComponent } from "../../formats/profiles/snp-tcb.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import type { Objection } from "../../signing/x509/certificate-rules.js";
import { describeCertificate } from "../../signing/x509/certificates.js";
import { countOf, Der, derItem, unlessMalformed } from "../../signing/x509/der-item.js";
import { ANY_EXTENDED_KEY_USAGE, type PathPurpose } from "../../signing/x509/purposes.js";
import { authenticateAttester } from "../attester.js";
import { ecdsaHolds } from "../ecdsa.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import { refuted, unproven } from "../unproven.js";
import { environmentOf } from "./claims.js";
import type { SnpEvidence } from "./read.js";
import type { SnpReport } from "./report.js";

// The extensions of a VCEK or VLEK certificate (AMD publications 57230 and 58369).
const AMD = "1.3.6.1.4.1.3704.1";
const HARDWARE_ID = `${AMD}.4`;
const PROVIDER_ID = `${AMD}.5`;
const levelIds: Record<TcbComponent, string> = {
  "boot loader": `${AMD}.3.1`,
  TEE: `${AMD}.3.2`,
  SNP: `${AMD}.3.3`,
  microcode: `${AMD}.3.8`,
  FMC: `${AMD}.3.9`,
};

const purpose: PathPurpose = {
  keyPurposes: [ANY_EXTENDED_KEY_USAGE],
  lack: "anyExtendedKeyUsage, which AMD's certificates never have; give the VCEK or VLEK",
  extensions: [HARDWARE_ID, PROVIDER_ID, ...Object.values(levelIds)],
};

export async function authenticateReport(
  { report, certificates }: SnpEvidence,
  trust: AttesterTrust,
): Promise<Authenticity> {
  const { file, given } = trust;
  if (!report.signature.some(Boolean))
    return unproven(
      "the report has no signature; have the host unmask the chip's key, or load a VLEK",
      "none",
    );
  const signature = plainSignature(report.signature);
  if (!signature || report.signingKey === "none") {
    const fault = signature
      ? "the report names no signing key, but has a signature"
      : "the signature has bytes set that must be zero";
    trust.report.error("signature-invalid", `${fault}; it was changed, so get it again`, { file });
    return refuted;
  }
  // A host's table may lack the signer or hold an outdated one, so it is only offered beside what the caller gave.
  const offered = [...(given.certificates ?? []), ...certificates.map(({ bytes }) => ({ file, bytes }))];
  const { path, ...result } = await authenticateAttester(
    {
      noun: "the report",
      environments: [environmentOf(report), ...rootEnvironments(trust)],
      purpose,
      signs: (key) => ecdsaHolds("P-384", report.signed, signature, key),
      judge: ([signer]) => (signer ? misfits(signer, report) : []),
      needs: `give AMD's ARK with --attester-anchors, and the ASK and the ${report.signingKey} with --attester-certs`,
    },
    { ...trust, given: { ...given, certificates: offered } },
  );
  if (result.signature !== "verified") return result;
  const isMasked = report.signingKey === "VCEK" && !report.chipId.some(Boolean);
  const notChecked = [
    ...result.notChecked,
    ...(path ? [] : ["that the key belongs to the report's TCB and chip: only its certificate says so"]),
    ...(path && isMasked ? ["that the VCEK belongs to the report's chip: the host masks the chip id"] : []),
  ];
  return { ...result, notChecked };
}

/** Veraison files each of AMD's roots under its organisation and common name, such as ARK-Genoa. */
function rootEnvironments({ keyEnvironments }: AttesterTrust): Environment[] {
  return keyEnvironments.filter(
    (environment) => environment.class?.model?.startsWith("ARK-") && !environment.instance,
  );
}

/** R and S are little-endian, in 72 bytes each. Nothing is returned unless every byte beyond their 48 is zero. */
function plainSignature(field: Uint8Array): Uint8Array | undefined {
  if (field.subarray(48, 72).some(Boolean) || field.subarray(120).some(Boolean)) return undefined;
  return concat([field.subarray(0, 48).toReversed(), field.subarray(72, 120).toReversed()]);
}

/**
 * Where the signer's certificate contradicts the report. Compromised firmware can write any TCB into a report, but only
 * gets the key of its true TCB. So the report is believed only if the certificate says the same.
 */
function misfits(signer: Certificate, report: SnpReport): Objection[] {
  const extension = (id: string): Uint8Array | undefined =>
    signer.extensions.find((one) => one.id === id)?.value;
  const faults: string[] = [];
  const hardwareId = extension(HARDWARE_ID);
  const kind = hardwareId ? "VCEK" : extension(PROVIDER_ID) && "VLEK";
  if (kind !== report.signingKey) {
    faults.push(
      `is ${kind ? `a ${kind}` : "no VCEK or VLEK"}, but the report says that a ${report.signingKey} signed it`,
    );
  } else {
    if (hardwareId && report.chipId.some(Boolean) && !isChip(hardwareId, report.chipId))
      faults.push(`is for the chip ${toHex(hardwareId)}, but the report is from ${toHex(report.chipId)}`);
    for (const [component, level] of levelsOf(report.reportedTcb, report.layout)) {
      const value = extension(levelIds[component]);
      const certified = value && unlessMalformed(() => countOf(derItem(value, Der.integer)));
      if (certified !== level)
        faults.push(
          `has ${certified ?? "nothing"} as the ${component} level, but the report's TCB has ${level}`,
        );
    }
    if (extension(levelIds.FMC) && !report.layout.has("FMC"))
      faults.push("has an FMC level, but the report is from a processor without one");
  }
  return faults.map((fault) => ({
    code: "evidence-binding",
    message: `${describeCertificate(signer)} ${fault}; do not trust this report`,
  }));
}

/** AMD writes the id bare, or as an OCTET STRING. Turin's has eight bytes, which a report follows with zeros. */
function isChip(hardwareId: Uint8Array, chipId: Uint8Array): boolean {
  const isBare = hardwareId.length === 8 || hardwareId.length === 64;
  const id = isBare ? hardwareId : unlessMalformed(() => derItem(hardwareId, Der.octetString).content);
  return (
    id !== undefined &&
    sameBytes(id, chipId.subarray(0, id.length)) &&
    !chipId.subarray(id.length).some(Boolean)
  );
}
