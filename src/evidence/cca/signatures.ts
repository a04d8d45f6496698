import { sameBytes, toHex } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { measuringAlgorithm } from "../../core/digests.js";
import { host } from "../../core/host.js";
import { quote } from "../../core/printable.js";
import { attachedPayload, type CoseMessage, type CoseSigner } from "../../formats/corim/cose-message.js";
import { readX5chain } from "../../signing/cose/carried-certificates.js";
import { SignatureCheck } from "../../signing/cose/signature-check.js";
import { fits } from "../../signing/keys/algorithms.js";
import { publicKeyOfCose } from "../../signing/keys/cose-key.js";
import { curveSizes, curveSpki, parsePublicKey, UNCOMPRESSED } from "../../signing/keys/public-key.js";
import { authenticateAttester } from "../attester.js";
import { devicePurpose } from "../dice/purpose.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import { refuted } from "../unproven.js";
import { fromKeyStore } from "./key-store.js";
import type { CcaToken } from "./read.js";
import { platformEnvironment } from "./token.js";

/** The platform's key (CPAK) signs the hash of the realm's key (RAK), which signs the realm's claims. */
export async function authenticateToken(token: CcaToken, trust: AttesterTrust): Promise<Authenticity> {
  const { claims, message } = token.platform;
  const { errors } = trust.report;
  const key = trust.given.key && fromKeyStore(trust.given.key, claims);
  const platform = await authenticateAttester(
    {
      noun: "the platform token",
      environments: [platformEnvironment(claims)],
      exactly: true,
      chain: readX5chain(message, trust.file),
      purpose: devicePurpose,
      signs: signatureTest(message, trust),
      needs: "give the platform's key (CPAK) with --attester-key, or in a manifest's attestation-key triple",
    },
    { ...trust, given: { ...trust.given, key } },
  );
  await checkRealmSignature(token, trust);
  checkBinding(token, trust);
  return trust.report.errors > errors ? refuted : platform;
}

function signatureTest(
  message: CoseMessage,
  { file, report }: AttesterTrust,
): (key: PublicKey) => Promise<boolean> {
  const { source } = attachedPayload(message, file);
  const check = new SignatureCheck(message, message as CoseSigner, source, file, report);
  return async (publicKey) => fits(check.algorithm, publicKey) && check.matches({ publicKey });
}

async function checkRealmSignature({ realm }: CcaToken, trust: AttesterTrust): Promise<void> {
  const { file, report } = trust;
  const key = realmKeyOf(realm.claims["cca-realm-public-key"]);
  if (!key) {
    const message = "the realm's key is no point or COSE_Key on P-256, P-384 or P-521; get the token again";
    report.error("key-invalid", message, { file, path: "realm.cca-realm-public-key" });
  } else if (!(await signatureTest(realm.message, trust)(key))) {
    const message =
      "the signature of the realm token does not hold under the realm's key; the token was changed";
    report.error("signature-invalid", message, { file });
  }
}

/** The realm attestation key is a bare point in the first generation of tokens, and a COSE_Key in later ones. */
function realmKeyOf(claim: Uint8Array): PublicKey | undefined {
  if (claim[0] !== UNCOMPRESSED) return publicKeyOfCose(claim);
  const curve = Object.keys(curveSizes).find((name) => curveSizes[name] === (claim.length - 1) / 2);
  return curve === undefined ? undefined : parsePublicKey(curveSpki(curve, claim));
}

function checkBinding({ platform, realm }: CcaToken, { file, report }: AttesterTrust): void {
  const named = realm.claims["cca-realm-public-key-hash-algo-id"];
  const algorithm = measuringAlgorithm(named);
  if (!algorithm) {
    const message = `the realm's key is bound with ${quote(named)}, and only sha-256, sha-384 and sha-512 can be checked`;
    report.error("algorithm", message, { file, path: "realm.cca-realm-public-key-hash-algo-id" });
    return;
  }
  const actual = host.crypto.digest(algorithm, realm.claims["cca-realm-public-key"]);
  const challenge = platform.claims["cca-platform-challenge"];
  if (sameBytes(actual, challenge)) return;
  const message = `the platform token vouches for the key with the hash ${toHex(challenge)}, but the realm's key has ${toHex(actual)}; the two tokens do not belong together`;
  report.error("evidence-binding", message, { file });
}
