import type { PublicKey } from "../core/crypto.js";
import { measuringAlgorithms } from "../core/digests.js";
import { host } from "../core/host.js";
import { toPem } from "../core/pem.js";
import type { CryptoKey } from "../formats/comid/crypto-key.js";
import type { Manifest } from "../manifest/manifest.js";

/**
 * The forms in which `authorized-by` may name a verified signer. They come from what verification
 * used, since anyone can add a certificate to the file.
 */
export function signerKeys({ verification }: Manifest): CryptoKey[] {
  return (verification?.signers ?? []).flatMap(({ grounds }) => {
    if (!grounds) return [];
    const certificate = grounds.path?.[0];
    return [...(certificate ? certificateKeys(certificate.raw) : []), asKey(grounds.signerKey)];
  });
}

function asKey(key: PublicKey): CryptoKey {
  return { type: "pkix-base64-key", value: toPem("PUBLIC KEY", key.spki) };
}

function certificateKeys(der: Uint8Array): CryptoKey[] {
  const thumbprints = measuringAlgorithms.map((algorithm): CryptoKey => {
    const value = host.crypto.digest(algorithm, der);
    return { type: "cert-thumbprint", value: { algorithm, value } };
  });
  return [
    ...thumbprints,
    { type: "pkix-base64-cert", value: toPem("CERTIFICATE", der) },
    { type: "pkix-asn1der-cert", value: der },
  ];
}
