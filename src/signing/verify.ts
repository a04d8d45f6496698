import type { KeyObject, X509Certificate } from "node:crypto";
import { failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../core/report.js";
import { formatTagId } from "../formats/common/tag-id.js";
import { outsidePeriod } from "../formats/common/validity.js";
import { asSign1, type CoseMessage, type CoseSign1 } from "../formats/corim/cose-message.js";
import { openCorim, type ReadCorim, readCorim } from "../formats/corim/read.js";
import { type Algorithm, fits, keyType, type SignatureAlgorithm } from "./algorithms.js";
import {
  certificatePeriod,
  describeCertificate,
  distinguishedName,
  parseCertificate,
  readCertificates,
} from "./certificates.js";
import { derItems } from "./der.js";
import { checkHeaders, readX5chain } from "./header.js";
import { allows, readKey } from "./keys.js";
import { signatureHolds } from "./sign1.js";

/** Exactly one of `key` and `trustAnchors` says whom to trust. */
export interface VerifyOptions extends CommonOptions {
  /** The signer's key, or a certificate of which only the key counts. */
  key?: Input;
  /** Certificates, of which one must end a valid path from the signer's. */
  trustAnchors?: readonly Input[];
  /** When dates are judged; now unless given. */
  at?: Date;
  /** Makes an expired CoRIM or signature a warning. An expired certificate still fails. */
  allowExpired?: boolean;
}

export interface Verified {
  corimId: string;
  profile?: string;
  algorithm: SignatureAlgorithm;
  /** What the signer calls itself in the protected header. No certificate vouches for this name. */
  signerName?: string;
  /** With trust anchors: the subjects of the path, from the signer to the anchor. */
  certificatePath?: string[];
  /** The unsigned CoRIM that the signature covers. */
  payload: Uint8Array;
}

interface SignerKey {
  readonly publicKey: KeyObject;
  readonly alg?: string;
  /** For messages. */
  readonly name: string;
  readonly path?: readonly X509Certificate[];
}

/** Returns only for a CoRIM that is verified; throws for any other. */
export function verifyCorim(input: Input, options: VerifyOptions): Promise<WithFindings<Verified>> {
  return reporting(options, async (report) => {
    const { at = new Date(), key, trustAnchors = [] } = options;
    if ((key === undefined) === (trustAnchors.length === 0)) {
      throw failure("usage", "say whom to trust with either --key or --trust-anchors");
    }
    if (Number.isNaN(at.getTime())) throw failure("usage", "the time to verify at is not a date");
    const reading = { report, purpose: "verify", onlyTo: "check" } as const;

    const envelope = openCorim(readInput(input, report), ["signed-corim"], reading);
    const { file } = envelope;
    const message = asSign1(envelope.message as CoseMessage, file);
    const algorithm = checkHeaders(message, file);
    const signer =
      key === undefined
        ? await certifiedKey(message, trustAnchors, at, file, report)
        : await givenKey(key, at, report);
    await checkSignature(message, algorithm, signer, file);
    const corim = readCorim(envelope, reading);
    checkValidity(corim, at, options.allowExpired ?? false, report);
    report.stopOnErrors();

    return {
      corimId: formatTagId(corim.corim["corim-id"]),
      profile: corim.profiles[0] || undefined,
      algorithm: algorithm.name,
      signerName: corim.signer?.name,
      certificatePath: signer.path?.map(({ subject }) => distinguishedName(subject)),
      payload: message.payload.source,
    };
  });
}

async function givenKey(input: Input, at: Date, report: Report): Promise<SignerKey> {
  const content = readInput(input, report);
  const key = await readKey(content);
  const certificates = derItems(content).flatMap(({ der }) => (der && parseCertificate(der)) ?? []);
  const certificate = certificates.find(({ publicKey }) => publicKey.equals(key.publicKey));
  if (!certificate) return { ...key, name: `the key in ${key.file}` };
  const outside = outsidePeriod(certificatePeriod(certificate), at);
  if (outside) {
    report.warning("certificate-dates", `${outside.message}; as --key, only its key counts`, {
      file: key.file,
    });
  }
  return keyOf(certificate);
}

async function certifiedKey(
  message: CoseSign1,
  trustAnchors: readonly Input[],
  at: Date,
  file: string,
  report: Report,
): Promise<SignerKey> {
  const anchors = trustAnchors.flatMap((anchor) => readCertificates(readInput(anchor, report)));
  const chain = readX5chain(message, file);
  if (!chain) {
    throw failure(
      "chain-missing",
      "the signature carries no certificate (x5chain); verify it with --key, or sign it with --cert",
      { file },
    );
  }
  const { validatePath } = await import("./path.js");
  return { ...keyOf(chain[0]), path: validatePath(chain, anchors, at, file) };
}

export function keyOf(certificate: X509Certificate): SignerKey {
  return { publicKey: certificate.publicKey, name: `the key of ${describeCertificate(certificate)}` };
}

export async function checkSignature(
  message: CoseSign1,
  algorithm: Algorithm,
  signer: SignerKey,
  file: string,
): Promise<void> {
  if (!fits(algorithm, signer.publicKey) || !allows(signer, algorithm)) {
    const type = keyType(signer.publicKey) + (signer.alg === undefined ? "" : `, for ${quote(signer.alg)}`);
    throw failure(
      "key-mismatch",
      `the signature is ${algorithm.name}, which does not fit ${signer.name} (${type}); use the signer's key`,
      { file },
    );
  }
  if (!(await signatureHolds({ ...message, payload: message.payload.source }, algorithm, signer.publicKey))) {
    throw failure(
      "signature-invalid",
      `the signature does not match ${signer.name}: it is the wrong key, or the file was changed after signing`,
      { file },
    );
  }
}

function checkValidity({ periods, file }: ReadCorim, at: Date, allowExpired: boolean, report: Report): void {
  for (const period of periods) {
    if (!period) {
      report.error("wrong-type", "a validity period cannot be read, so it cannot be judged; sign it again", {
        file,
      });
      continue;
    }
    const outside = outsidePeriod(period, at);
    if (!outside) continue;
    const expired = outside.code === "expired";
    if (expired && allowExpired) report.warning(outside.code, outside.message, { file });
    else {
      report.error(
        outside.code,
        `${outside.message}; to judge it at another time, pass --at${expired ? " or --allow-expired" : ""}`,
        { file },
      );
    }
  }
}
