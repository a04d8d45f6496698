import { concat, sameBytes, toHex } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import { curveSpki, parsePublicKey, UNCOMPRESSED } from "../../signing/keys/public-key.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import type { Objection } from "../../signing/x509/certificate-rules.js";
import { describeCertificate, readCertificates } from "../../signing/x509/certificates.js";
import { ANY_EXTENDED_KEY_USAGE, type PathPurpose } from "../../signing/x509/purposes.js";
import { authenticateAttester } from "../attester.js";
import { ecdsaHolds } from "../ecdsa.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import { refuted } from "../unproven.js";
import { tdxEnvironment } from "./claims.js";
import type { EnclaveReport, TdxQuote } from "./quote.js";

const SGX_EXTENSIONS = "1.2.840.113741.1.13.1";

const purpose: PathPurpose = {
  keyPurposes: [ANY_EXTENDED_KEY_USAGE],
  lack: "anyExtendedKeyUsage, which Intel's certificates never have; give the PCK certificate",
  extensions: [SGX_EXTENSIONS],
};

/** What Intel publishes as the identity of TD_QE, for each of its releases. */
const intelEnclave = {
  mrSigner: "dc9e2a7c6f948f17474e34a7fc43ed030f7c1563f1babddf6340c82e0e54a8c5",
  productId: 2,
};

/** The attestation key signs the quote, the quoting enclave's report names that key, and the PCK signs that report. */
export async function authenticateQuote(quote: TdxQuote, trust: AttesterTrust): Promise<Authenticity> {
  const { file, report } = trust;
  const { enclave, enclaveSignature } = quote;
  const objections = await keyObjections(quote);
  for (const { code, message } of objections) report.error(code, message, { file });

  const { path, ...result } = await authenticateAttester(
    {
      noun: "the quoting enclave's report",
      environments: [tdxEnvironment],
      chain: quote.chain && readCertificates({ file, bytes: quote.chain }),
      purpose,
      signs: (key) => ecdsaHolds("P-256", enclave.signed, enclaveSignature, key),
      judge: (path) => (isIntels(path[0]) ? enclaveObjections(enclave) : signerObjections(path)),
      needs: `give Intel's SGX root with --attester-anchors${quote.chain ? "" : ", and the PCK certificate and its CA with --attester-certs"}`,
    },
    trust,
  );
  if (objections.length > 0) return refuted;
  if (result.signature !== "verified") return result;
  const notChecked = [
    ...result.notChecked,
    "Intel's TCB status of the platform, the TDX module and the quoting enclave",
    ...(isIntels(path?.[0])
      ? []
      : [
          "who made the quoting enclave: no trusted PCK certificate of Intel's is known to have signed its report",
        ]),
  ];
  return { ...result, notChecked };
}

async function keyObjections(quote: TdxQuote): Promise<Objection[]> {
  const { attestationKey, authenticationData, enclave } = quote;
  const objections: Objection[] = [];
  const key = parsePublicKey(curveSpki("P-256", concat([Uint8Array.of(UNCOMPRESSED), attestationKey])));
  if (!key || !(await ecdsaHolds("P-256", quote.signed, quote.signature, key))) {
    const message =
      "the signature of the quote does not hold under its attestation key; it was changed, so get it again";
    objections.push({ code: "signature-invalid", message });
  }
  const binding = concat([
    host.crypto.digest("sha-256", attestationKey, authenticationData),
    new Uint8Array(32),
  ]);
  if (!sameBytes(binding, enclave.reportData))
    objections.push(
      unbound("the quoting enclave's report does not name the attestation key that signed the quote"),
    );
  if (enclave.isDebug)
    objections.push(unbound("the quoting enclave allows debugging, so the host can read its key"));
  return objections;
}

function isIntels(pck: Certificate | undefined): boolean {
  return /^CN=Intel SGX PCK (?:Platform|Processor) CA$/m.test(pck?.issuer ?? "");
}

/** Intel's root also certifies keys for other work, such as signing its TCB information. */
function signerObjections(path: readonly Certificate[]): Objection[] {
  const [signer] = path;
  if (!signer || !path.some(({ issuer }) => /^CN=Intel SGX /m.test(issuer))) return [];
  const message = `${describeCertificate(signer)} is Intel's, but no PCK certificate; do not trust this quote`;
  return [{ code: "certificate-usage", message }];
}

/**
 * The quoting enclave must be Intel's. A PCK signs the report of any enclave that the host lets use the provisioning
 * key, and such an enclave could quote anything.
 */
function enclaveObjections({ mrSigner, productId }: EnclaveReport): Objection[] {
  if (toHex(mrSigner) === intelEnclave.mrSigner && productId === intelEnclave.productId) return [];
  return [
    unbound(
      `the quoting enclave is not Intel's: it is product ${productId} of the signer ${toHex(mrSigner)}`,
    ),
  ];
}

function unbound(fault: string): Objection {
  return { code: "evidence-binding", message: `${fault}; do not trust this quote` };
}
