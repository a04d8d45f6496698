import { sameBytes } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import type { Environment } from "../../formats/comid/environment.js";
import { ofType } from "../../formats/common/of-type.js";
import { fromDerSignature } from "../../signing/keys/ecdsa-signature.js";
import { parsePublicKey, sameKey, sideBySide } from "../../signing/keys/public-key.js";
import { signatureHolds } from "../../signing/keys/signature-scheme.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import { childrenOf, derItem, oidOf, unlessMalformed } from "../../signing/x509/der-item.js";
import { ANY_EXTENDED_KEY_USAGE, EXTENDED_KEY_USAGE, type PathPurpose } from "../../signing/x509/purposes.js";
import { authenticateAttester } from "../attester.js";
import { sha1Bank } from "../event-log/banks.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import { refuted, unproven } from "../unproven.js";
import { fromPublicArea } from "./public-area.js";
import type { Quote } from "./quote.js";
import { gapsOf } from "./quoted-log.js";

const [EK_CERTIFICATE, AIK_CERTIFICATE] = ["2.23.133.8.1", "2.23.133.8.3"];

const attestation: PathPurpose = {
  // Google certifies attestation keys under the purpose of endorsement keys. A key that only decrypts fails on its key usage.
  keyPurposes: [AIK_CERTIFICATE, EK_CERTIFICATE, ANY_EXTENDED_KEY_USAGE],
  lack: "tcg-kp-AIKCertificate; use a certificate of an attestation key",
};

export async function authenticateQuote(quote: Quote, trust: AttesterTrust): Promise<Authenticity> {
  const { file, report, given } = trust;
  if (!quote.signature) {
    return unproven(
      "the quote comes without its signature; join the files of tpm2_quote: cat quote.msg quote.sig quote.pcrs",
      "none",
    );
  }
  const carried = quote.publicKey && parsePublicKey(quote.publicKey);
  if (quote.publicKey && !(carried && (await isSignedBy(quote, carried)))) {
    const message =
      "the signature of the quote does not hold under the key in its own ak_public; one of them was changed, so get the evidence again";
    report.error("signature-invalid", message, { file });
    return refuted;
  }
  const key = given.key && fromPublicArea(given.key);
  const result = await authenticateAttester(
    {
      noun: "the quote",
      environments: trust.keyEnvironments.filter((environment) => mayBeFrom(quote, environment)),
      exactly: true,
      // With a ticket from TPM2_Hash, a restricted key signs any data that does not start like a quote.
      signsForItsHost: true,
      purpose: attestation,
      // Anyone can compute a second key under which an ECDSA signature holds, so a key in the evidence must be the very
      // key that is trusted.
      signs: async (candidate) => (!carried || sameKey(carried, candidate)) && isSignedBy(quote, candidate),
      needs: `give the TPM's attestation key with --attester-key, or a manifest that has it${carried ? " (anyone can write the evidence's own ak_public, so it proves nothing)" : ""}`,
    },
    { ...trust, given: { ...given, key } },
  );
  if (result.signature === "verified" && quote.hash === sha1Bank) {
    report.warning(
      "algorithm",
      "the quote is signed with SHA-1, which is broken; quote with a key that uses SHA-256",
      { file },
    );
  }
  // A CA also certifies keys that sign whatever they are given, such as a quote that no TPM made.
  const isRestricted = key !== given.key || isForAttestation(result.path?.[0]);
  const isTakenOnTrust = result.signature === "verified" && !isRestricted;
  const notChecked = [
    ...result.notChecked,
    ...(isTakenOnTrust ? ["that the attestation key is a restricted key inside a TPM"] : []),
    ...(quote.instance && !result.environment?.instance
      ? ["the machine that the token names: that name is not signed"]
      : []),
    ...(quote.log ? gapsOf(quote.pcrs ?? [], quote.log, quote.logged) : []),
    ...(quote.others ?? []),
  ];
  return { ...result, notChecked };
}

function isForAttestation(certificate: Certificate | undefined): boolean {
  const usage = certificate?.extensions.find(({ id }) => id === EXTENDED_KEY_USAGE);
  const purposes = usage && unlessMalformed(() => childrenOf(derItem(usage.value)).map(oidOf));
  return purposes?.includes(AIK_CERTIFICATE) ?? false;
}

/** A token that names its machine must be signed with that machine's key. */
function mayBeFrom({ instance }: Quote, environment: Environment): boolean {
  const bytesOf = (id: Environment["instance"]) =>
    ofType(id, "uuid") ?? ofType(id, "bytes") ?? ofType(id, "ueid");
  const [named, endorsed] = [bytesOf(instance), bytesOf(environment.instance)];
  return !named || (endorsed !== undefined && sameBytes(named, endorsed));
}

async function isSignedBy({ attest, signature, hash: bank }: Quote, key: PublicKey): Promise<boolean> {
  if (!signature || !bank) return false;
  const hash = bank.name.toUpperCase();
  if (signature.scheme === "ECDSA") {
    const pair =
      "der" in signature
        ? fromDerSignature(signature.der, key)
        : sideBySide(key.curve ?? "", signature.r, signature.s);
    return (
      pair !== undefined &&
      signatureHolds(attest.bytes, pair, { name: "ECDSA", hash, encoding: "ieee-p1363" }, key)
    );
  }
  const { scheme, value } = signature;
  if (
    scheme !== "RSAPSS" &&
    (await signatureHolds(attest.bytes, value, { name: "RSASSA-PKCS1-v1_5", hash }, key))
  )
    return true;
  // The salt is as long as the hash, or in older TPMs as long as the key allows.
  return (
    scheme !== "RSASSA" &&
    signatureHolds(attest.bytes, value, { name: "RSA-PSS", hash, maskHash: hash, saltLength: "any" }, key)
  );
}
