import { findAwaited } from "../../core/awaited.js";
import { sameBytes, utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { readKeyInput } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import { derItems } from "../keys/der.js";
import { readKeySet } from "../keys/keys.js";
import type { Passphrase } from "../keys/passphrase.js";
import { sameKey } from "../keys/public-key.js";
import { parseCertificate } from "../x509/certificate.js";
import { certificatePeriod } from "../x509/certificates.js";
import type { SignerTrust, Trust } from "./grounds.js";
import { type JudgedSignature, keyOf, type SignerKey } from "./judged-signature.js";
import { crlPolicies, type TrustOptions } from "./options.js";
import type { PathMaterial } from "./path-material.js";
import { checkDemands } from "./required-signers.js";

export { describeGrounds, type Grounds, type Trust } from "./grounds.js";
export { crlPolicies, type TrustOptions } from "./options.js";

export async function loadTrust(options: TrustOptions, at: Date, report: Report): Promise<Trust> {
  checkOptions(options, at, report);
  const { key, timestampAnchors = [] } = options;
  // The code for certificate paths is loaded only where it is needed, which keeps start-up short.
  let material: PathMaterial | undefined;
  const readMaterial = async (): Promise<PathMaterial> =>
    (material ??= (await import("./path-material.js")).readPathMaterial(options, report));
  const trustSigner =
    key === undefined
      ? await (await import("./anchored-trust.js")).anchoredTrust(options, await readMaterial(), at, report)
      : keyTrust(await givenKeys(key, options.passphrase, at, report));
  const judgeStamps =
    timestampAnchors.length > 0
      ? await (await import("./timestamp-trust.js")).timestampTrust(options, await readMaterial(), at, report)
      : undefined;
  return {
    async underStamps(tokens, findings) {
      const stamp = await judgeStamps?.(tokens, findings);
      const unjudged = !judgeStamps && tokens[0];
      if (unjudged && key === undefined) {
        const message =
          "the time stamp is not checked; to judge the signer at its time, give --timestamp-anchors";
        findings.notice("timestamp", message, unjudged.place);
      }
      return async (check, subject) => {
        const grounds = await trustSigner(check, subject, stamp);
        const notChecked = [
          ...grounds.notChecked,
          ...(stamp?.notChecked ?? []),
          ...(unjudged ? ["the time stamp, since no anchor for it was given"] : []),
          ...(judgeStamps && !stamp ? ["when it was signed, since it has no time stamp that counts"] : []),
        ];
        return { ...grounds, stamp, notChecked };
      };
    },
  };
}

function checkOptions(options: TrustOptions, at: Date, report: Report): void {
  const { key, trustAnchors = [], crls = [], crlPolicy, storeNames = [] } = options;
  const { intermediates = [], timestampAnchors = [] } = options;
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
  checkDemands(options);
  if (key === undefined) return;
  if (crls.length + storeNames.length > 0) {
    throw failure("usage", "a key is trusted as it is, so --crl and --store-name need --trust-anchors");
  }
  if (intermediates.length > 0 && timestampAnchors.length === 0)
    throw failure("usage", "a key is trusted as it is, so --intermediates needs --trust-anchors");
}

function keyTrust(keys: readonly GivenKey[]): SignerTrust {
  return async (check) => {
    const signer = await pickKey(keys, check);
    await check.require(signer);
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
    const certificate = certificates.find(({ publicKey }) => sameKey(publicKey, key.publicKey));
    const which = keys.length === 1 ? "the key" : `key ${key.kid === undefined ? index + 1 : quote(key.kid)}`;
    if (!certificate) return { ...key, name: `${which} in ${file}` };
    const outside = outsidePeriod(certificatePeriod(certificate), at);
    if (outside)
      report.warning("certificate-dates", `${outside.message}; as --key, only its key counts`, { file });
    return keyOf(certificate);
  });
}

/** Picks the key by the signature's key id. All keys of a set are trusted, so if the id fits none, each is tried. */
async function pickKey(keys: readonly GivenKey[], check: JudgedSignature): Promise<SignerKey> {
  const id = check.keyId;
  const picked = keys.filter(({ kid }) => id && kid !== undefined && sameBytes(utf8Bytes(kid), id));
  const candidates = picked.length > 0 ? picked : keys;
  const key =
    candidates.length === 1
      ? candidates[0]
      : await findAwaited(candidates, (candidate) => check.matches(candidate));
  if (key) return key;
  const message = `the signature matches none of the ${candidates.length} keys of the set: the signer's is missing, or the file was changed after signing`;
  throw failure("signature-invalid", message, { file: check.file });
}
