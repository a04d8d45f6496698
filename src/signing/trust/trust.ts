import type { KeyObject, X509Certificate } from "node:crypto";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { readKeyInput } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { outsidePeriod, type Period } from "../../formats/common/validity.js";
import { derItems } from "../keys/der.js";
import { readKeySet } from "../keys/keys.js";
import type { Passphrase } from "../keys/passphrase.js";
import { certificatePeriod, distinguishedName, parseCertificate } from "../x509/certificates.js";
import { type JudgedSignature, keyOf, type SignerKey } from "./judged-signature.js";
import type { Subject } from "./store-scope.js";

export const crlPolicies = ["strict", "permissive"] as const;

/** Exactly one of `key` and `trustAnchors` says whom to trust. */
export interface TrustOptions {
  /** The signer's key, a JWK Set that holds it, or a certificate of which only the key counts. `env:NAME` reads it from a variable. */
  key?: Input;
  /** For a `key` that is private and encrypted. */
  passphrase?: Passphrase;
  /** Certificates, CoTS stores or folders of them. A valid path must lead from the signer to one. */
  trustAnchors?: readonly Input[];
  /** The named CoTS stores that may be used. */
  storeNames?: readonly string[];
  /** CRLs, or folders of them. With any, each certificate below the anchor needs one. */
  crls?: readonly Input[];
  /** `permissive` makes a missing CRL a warning. */
  crlPolicy?: (typeof crlPolicies)[number];
}

/** On what grounds a signature is trusted. */
export interface Grounds {
  /** The file of the key, or the subject of the signer's certificate. */
  readonly signedBy: string;
  /** The key that made the signature. */
  readonly signerKey: KeyObject;
  /** Where the user trusts a key and no certificate: the anchor's, or the signer's own. */
  readonly trustedKey?: KeyObject;
  readonly anchor?: string;
  /** From the signer to the anchor, which is missing if it is a key alone. */
  readonly path?: readonly X509Certificate[];
  /** Other than those of the path, that the trust depends on. */
  readonly periods?: readonly Period[];
  readonly notChecked: readonly string[];
}

/** The grounds as a result gives them. `limits` are further periods that the verdict depends on. */
export function describeGrounds(
  { signedBy, anchor, path, periods = [] }: Grounds,
  limits: readonly (Period | undefined)[] = [],
): { signedBy: string; anchor?: string; certificatePath?: string[]; validUntil?: string } {
  const ends = [...limits, ...periods, ...(path ?? []).map(certificatePeriod)].flatMap(
    (period) => period?.end ?? [],
  );
  return {
    signedBy,
    anchor,
    certificatePath: path?.map(({ subject }) => distinguishedName(subject)),
    validUntil: ends.length > 0 ? formatTime(ends.reduce((a, b) => Math.min(a, b))) : undefined,
  };
}

/** Throws unless someone who is trusted with the subject made the signature. */
export type Trust = (check: JudgedSignature, subject: () => Subject) => Grounds;

export async function loadTrust(options: TrustOptions, at: Date, report: Report): Promise<Trust> {
  const { key, trustAnchors = [], crls = [], crlPolicy, storeNames = [] } = options;
  if (Number.isNaN(at.getTime())) throw failure("usage", "the time to verify at is not a date");
  if ((key === undefined) === (trustAnchors.length === 0)) {
    throw failure("usage", "say whom to trust with either --key or --trust-anchors");
  }
  if (crlPolicy !== undefined && !crlPolicies.includes(crlPolicy)) {
    throw failure("usage", `unknown --crl-policy ${quote(crlPolicy)}; use ${crlPolicies.join(" or ")}`);
  }
  if (crlPolicy !== undefined && crls.length === 0) {
    const fix = key === undefined ? "give --crl" : "give --trust-anchors and --crl in place of --key";
    const message = `--crl-policy has no effect without a CRL; ${fix}`;
    report[crlPolicy === "strict" ? "warning" : "notice"]("crl-missing", message);
  }
  if (key === undefined) return (await import("./anchored-trust.js")).anchoredTrust(options, at, report);
  if (crls.length + storeNames.length > 0) {
    throw failure("usage", "a key is trusted as it is, so --crl and --store-name need --trust-anchors");
  }
  const keys = await givenKeys(key, options.passphrase, at, report);
  return (check) => {
    const signer = pickKey(keys, check);
    check.require(signer);
    return {
      signedBy: signer.name,
      signerKey: signer.publicKey,
      trustedKey: signer.publicKey,
      notChecked: ["any certificate or revocation, since the key was given"],
    };
  };
}

type GivenKey = SignerKey & { readonly kid?: string };

async function givenKeys(
  input: Input,
  passphrase: Passphrase | undefined,
  at: Date,
  report: Report,
): Promise<GivenKey[]> {
  const content = readKeyInput(input, report);
  const { file } = content;
  const keys = await readKeySet(content, passphrase);
  const certificates = derItems(content).flatMap(({ der }) => (der && parseCertificate(der)) ?? []);
  return keys.map((key, index) => {
    const certificate = certificates.find(({ publicKey }) => publicKey.equals(key.publicKey));
    const which = keys.length === 1 ? "the key" : `key ${key.kid === undefined ? index + 1 : quote(key.kid)}`;
    if (!certificate) return { ...key, name: `${which} in ${file}` };
    const outside = outsidePeriod(certificatePeriod(certificate), at);
    if (outside)
      report.warning("certificate-dates", `${outside.message}; as --key, only its key counts`, { file });
    return keyOf(certificate);
  });
}

/** Every key of a set is trusted, so a key id that picks none is no reason to fail. */
function pickKey(keys: readonly GivenKey[], check: JudgedSignature): SignerKey {
  const id = check.keyId;
  const picked = keys.filter(({ kid }) => id && kid !== undefined && Buffer.from(kid).equals(id));
  const candidates = picked.length > 0 ? picked : keys;
  const key =
    candidates.length === 1 ? candidates[0] : candidates.find((candidate) => check.matches(candidate));
  if (key) return key;
  const message = `the signature matches none of the ${candidates.length} keys of the set: the signer's is missing, or the file was changed after signing`;
  throw failure("signature-invalid", message, { file: check.file });
}
