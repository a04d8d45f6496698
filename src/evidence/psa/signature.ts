import type { PublicKey } from "../../core/crypto.js";
import { CorimkitError } from "../../core/findings.js";
import { pemBlocks } from "../../core/pem.js";
import { Report } from "../../core/report.js";
import { asPem, type VerificationKey } from "../../formats/comid/verification-key.js";
import { ofType } from "../../formats/common/of-type.js";
import { attachedPayload, type CoseSigner } from "../../formats/corim/cose-message.js";
import { SignatureCheck } from "../../signing/cose/signature-check.js";
import { parsePublicKey } from "../../signing/keys/public-key.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import type { ReadPsaToken } from "./read.js";
import { environmentOf } from "./token.js";

/** Checks the signature with the keys that the manifests have for this very device. */
export async function authenticateToken(token: ReadPsaToken, trust: AttesterTrust): Promise<Authenticity> {
  const { file, report } = trust;
  const { attester, triples } = trust.keysFor(environmentOf(token.model));
  const keys = triples
    .filter(({ obstacle }) => !obstacle)
    .flatMap(({ keys, place }) => keys.flatMap(publicKeyIn).map((key) => ({ ...key, place })));
  if (keys.length === 0) {
    const [first] = triples;
    const cause = first
      ? `the attestation key in ${first.place.file} cannot be used (${first.obstacle ?? "it is no public key in PEM"}); correct it`
      : `no manifest has an attestation key for ${attester}; add the one that has it with --corim`;
    report.error("key-mismatch", `the token's signature cannot be checked: ${cause}`, { file });
    return { signature: "no-key", authority: [], notChecked: [] };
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
  return { signature: "invalid", authority: [], notChecked: [] };
}

/** Veraison takes a key only as PEM in the type "pkix-base64-key", and reads its first block. */
export async function isSignedBy(
  token: ReadPsaToken,
  key: VerificationKey | undefined,
  file: string,
): Promise<boolean> {
  const pem = key && "type" in key ? ofType(key, "pkix-base64-key") : undefined;
  const publicKey = parseKey(pemBlocks(pem ?? "")[0]?.der);
  if (!publicKey) return false;
  return (
    (await refusalUnder({ publicKey, name: "the attestation key" }, token, file, new Report())) === undefined
  );
}

/** Nothing, where the signature holds. */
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
