import type { PublicKey } from "../../core/crypto.js";
import { CorimkitError } from "../../core/findings.js";
import { pemBlocks } from "../../core/pem.js";
import { Report } from "../../core/report.js";
import { asPem, type VerificationKey } from "../../formats/comid/verification-key.js";
import { ofType } from "../../formats/common/of-type.js";
import { attachedPayload, type CoseSigner } from "../../formats/corim/cose-message.js";
import { SignatureCheck } from "../../signing/cose/signature-check.js";
import { parsePublicKey } from "../../signing/keys/public-key.js";
import { ANY_EXTENDED_KEY_USAGE, type PathPurpose } from "../../signing/x509/purposes.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import { refuted, unproven } from "../unproven.js";
import type { ReadPsaToken } from "./read.js";
import { environmentOf } from "./token.js";

/** No key purpose is defined for a PSA attestation key. */
const purpose: PathPurpose = {
  keyPurposes: [ANY_EXTENDED_KEY_USAGE],
  lack: "anyExtendedKeyUsage; give its key with --attester-key",
};

/** Checks the signature with the key that was given, or else with those that the manifests have for this very device. */
export async function authenticateToken(token: ReadPsaToken, trust: AttesterTrust): Promise<Authenticity> {
  const { file, report, given } = trust;
  if (given.key || given.anchors?.length) return authenticateAsGiven(token, trust);
  const { attester, triples } = trust.keysFor(environmentOf(token.model));
  const keys = triples
    .filter(({ obstacle }) => !obstacle)
    .flatMap(({ keys, place }) => keys.flatMap(publicKeyIn).map((key) => ({ ...key, place })));
  if (keys.length === 0) {
    const [first] = triples;
    const cause = first
      ? `the attestation key in ${first.place.file} cannot be used (${first.obstacle ?? "it is no public key in PEM"}); correct it`
      : `no manifest has an attestation key for ${attester}; give it with --attester-key, or add the manifest that has it with --corim`;
    return { ...unproven(`the token's signature cannot be checked: ${cause}`), unprovenCode: "key-mismatch" };
  }
  let firstRefusal: CorimkitError | undefined;
  for (const { pem, publicKey, place } of keys) {
    const key = { publicKey, name: `the attestation key in ${place.file}` };
    const refusal = await refusalUnder(key, token, file, report);
    if (!refusal) {
      return {
        signature: "verified",
        key: place,
        authority: [{ type: "pkix-base64-key", value: pem }],
        notChecked: [],
      };
    }
    firstRefusal ??= refusal;
  }
  report.absorb(firstRefusal);
  return refuted;
}

async function authenticateAsGiven(token: ReadPsaToken, trust: AttesterTrust): Promise<Authenticity> {
  const { authenticateAttester } = await import("../attester.js");
  const signs = (publicKey: PublicKey): Promise<boolean> => holdsUnder(publicKey, token, trust.file);
  const needs = "give the device's key with --attester-key, or its certificate with --attester-certs";
  const environments = [environmentOf(token.model)];
  return authenticateAttester(
    { noun: "the token", environments, exactly: true, purpose, signs, needs },
    trust,
  );
}

/**
 * Whether a Veraison server would accept the signature under this key. It takes only PEM of the type "pkix-base64-key",
 * and reads its first block.
 */
export async function isSignedBy(
  token: ReadPsaToken,
  key: VerificationKey | undefined,
  file: string,
): Promise<boolean> {
  const pem = key && "type" in key ? ofType(key, "pkix-base64-key") : undefined;
  const publicKey = parseKey(pemBlocks(pem ?? "")[0]?.der);
  return publicKey !== undefined && holdsUnder(publicKey, token, file);
}

async function holdsUnder(publicKey: PublicKey, token: ReadPsaToken, file: string): Promise<boolean> {
  return !(await refusalUnder({ publicKey, name: "the attestation key" }, token, file, new Report()));
}

/** The error of checking the signature with this key. Returns nothing if the signature holds. */
async function refusalUnder(
  key: { publicKey: PublicKey; name: string },
  { message }: ReadPsaToken,
  file: string,
  report: Report,
): Promise<CorimkitError | undefined> {
  try {
    const { source } = attachedPayload(message, file);
    await new SignatureCheck(message, message as CoseSigner, source, file, report).require(key);
    return undefined;
  } catch (error) {
    if (error instanceof CorimkitError) return error;
    throw error;
  }
}

function publicKeyIn(key: VerificationKey): { pem: string; publicKey: PublicKey }[] {
  const pem = "key" in key ? asPem(key.key) : ofType(key, "pkix-base64-key");
  const [block, second] = pemBlocks(asPem(pem ?? ""));
  const publicKey = second ? undefined : parseKey(block?.der);
  return pem && publicKey ? [{ pem, publicKey }] : [];
}

function parseKey(spki: Uint8Array | undefined): PublicKey | undefined {
  return spki && parsePublicKey(spki);
}
