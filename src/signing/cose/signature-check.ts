import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import type { CoseMessage, CoseSigner } from "../../formats/corim/cose-message.js";
import { headerValue, Label } from "../../formats/corim/header-rules.js";
import { type Algorithm, familyOf, fits, isAccepted } from "../keys/algorithms.js";
import { allows } from "../keys/keys.js";
import { schemeOf, signatureHolds } from "../keys/signature-scheme.js";
import {
  type Chain,
  describeKeyType,
  type JudgedSignature,
  mismatchWith,
  type SignerKey,
} from "../trust/judged-signature.js";
import type { Certificate } from "../x509/certificate.js";
import { chainsIn, whyNoChain, whyUncovered } from "./carried-certificates.js";
import { algorithmOf, checkHeaders, keyIdOf } from "./header.js";
import { toBeSigned } from "./signature.js";

/** One signature of a message whose headers have been checked. */
export class SignatureCheck implements JudgedSignature {
  readonly algorithm: Algorithm;
  private readonly data: Uint8Array;

  /** `stated` is the algorithm of --alg. */
  constructor(
    message: CoseMessage,
    readonly signer: CoseSigner,
    payload: Uint8Array,
    readonly file: string,
    readonly report: Report,
    private readonly stated?: Algorithm,
  ) {
    for (const headers of new Set([message, signer])) checkHeaders(headers, file);
    if (message.signers && headerValue(signer, Label.payloadHashAlg)) {
      throw failure(
        "header",
        "a signer's header says that the payload is a digest (label 258), which only the message's own header may say; sign it again",
        { file },
      );
    }
    this.algorithm = algorithmOf(signer, stated, file, report);
    this.data = toBeSigned(message, signer, payload);
  }

  get keyId(): Uint8Array | undefined {
    return keyIdOf(this.signer);
  }

  get withoutChain(): string {
    return whyNoChain(this.signer);
  }

  chains(given: readonly Certificate[]): Promise<Chain[]> {
    return chainsIn(this.signer, given, (certificate) => this.matches(certificate), this.file);
  }

  whyUnbound(certificate: Certificate): string | undefined {
    return whyUncovered(this.signer, certificate);
  }

  matches({ publicKey }: Pick<SignerKey, "publicKey">): Promise<boolean> {
    return signatureHolds(this.data, this.signer.signature, schemeOf(this.algorithm), publicKey);
  }

  async require(key: SignerKey): Promise<void> {
    const { algorithm, file } = this;
    const { publicKey, name } = key;
    const misfit = `the signature is ${algorithm.name}, which does not fit ${name} (${describeKeyType(key)})`;
    const fitting = fits(algorithm, publicKey);
    const otherCurve =
      !fitting &&
      !algorithm.specifies &&
      !this.stated?.specifies &&
      algorithm.family === "EC" &&
      familyOf(publicKey) === "EC" &&
      isAccepted(publicKey);
    // A key that does not fit is not tried, since the platform may be unable to verify with it.
    const holds = (fitting || otherCurve) && (await this.matches(key));
    if (!allows(key, algorithm) || !(fitting || (otherCurve && this.stated))) {
      const fix =
        otherCurve && holds && allows(key, algorithm)
          ? `to accept that, state --alg ${algorithm.name}`
          : "use the signer's key";
      throw failure("key-mismatch", `${misfit}; ${fix}`, { file });
    }
    if (!holds) throw failure("signature-invalid", mismatchWith(key), { file });
    if (otherCurve) this.report.warning("algorithm", `${misfit}; it is accepted because of --alg`, { file });
  }
}
