import { filterAwaited, findAwaited } from "../../core/awaited.js";
import { utf8Bytes } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { CorimkitError, type Finding, failure, type Place } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import type { Report } from "../../core/report.js";
import type { XmlElement } from "../../formats/xml/tree.js";
import { fromDerSignature } from "../keys/ecdsa-signature.js";
import { schemeOf, signatureHolds } from "../keys/signature-scheme.js";
import type { CarriedToken } from "../timestamp/stamp.js";
import {
  type Chain,
  describeKeyType,
  type JudgedSignature,
  keyOf,
  mismatchWith,
  type SignerKey,
} from "../trust/judged-signature.js";
import { type Certificate, parseCertificate } from "../x509/certificate.js";
import { describeCertificate, leafFirst } from "../x509/certificates.js";
import { jwkAllows, type Method, swidKeys, takesKey } from "./algorithms.js";

export type SwidSignatureFormat = "enveloped" | "enveloping" | "detached" | "raw" | "cms";

/** Bytes that may be what was signed. */
export interface CandidateBytes {
  readonly data: Uint8Array;
  /** The finding to report if these were the signed bytes. If it is an error, the candidate only explains a failure. */
  readonly remark?: Pick<Finding, "code" | "severity" | "message">;
}

/** A signature whose digests match the file. Its value has not yet been checked with any key. */
export interface SignatureParts {
  readonly value: Uint8Array;
  /** Whether ECDSA's numbers may be in DER. */
  readonly der: boolean;
  /** There are several where the signature does not name its algorithm. */
  readonly methods: readonly Method[];
  /** Rare methods to try if none of `methods` holds. A platform may not support them. */
  readonly guesses?: (key: PublicKey) => readonly Method[];
  readonly candidates: readonly CandidateBytes[];
  /** As DER, in any order. */
  readonly certificates: readonly Uint8Array[];
  readonly keyName?: string;
  /** Whether the signature names this certificate as its signer's. Only CMS names one. */
  readonly names?: (certificate: Certificate) => boolean;
  /** The tags that it covers whole. */
  readonly covered: ReadonlySet<XmlElement>;
  readonly tokens?: readonly CarriedToken[];
  /** The parts of those tags that are read but not signed, in words. */
  readonly notChecked?: readonly string[];
}

/** One signature of a SWID tag, in any format, before anything of it is checked. */
export interface FoundSignature {
  readonly format: SwidSignatureFormat;
  readonly place: Place & { file: string };
  /** The tag that it stands in. */
  readonly tag?: XmlElement;
  /** Throws if it is malformed, or is not for these bytes. */
  open(report: Report): SignatureParts;
}

interface MatchingMethod {
  readonly candidate: CandidateBytes;
  readonly method: Method;
}

export class SwidSignatureCheck implements JudgedSignature {
  readonly withoutChain =
    "the signature carries no certificate, and matches the key of no trust anchor; give the signer's certificate as --key, or add it to --trust-anchors; if it is there, the file was changed after signing";
  readonly keyId: Uint8Array | undefined;
  /** Known once `require` has passed. */
  method: Method | undefined;
  /** Why the platform could not try the rare methods, if it could not. */
  private untried: string | undefined;

  constructor(
    private readonly parts: SignatureParts,
    readonly file: string,
    readonly report: Report,
  ) {
    this.keyId = parts.keyName === undefined ? undefined : utf8Bytes(parts.keyName);
  }

  async matches({ publicKey }: Pick<SignerKey, "publicKey">): Promise<boolean> {
    return (await this.signedWith(publicKey)) !== undefined;
  }

  async require(key: SignerKey): Promise<void> {
    const { file, parts, report } = this;
    const { publicKey, name } = key;
    const found = await this.signedWith(publicKey);
    const possible = found ? [found.method] : parts.methods;
    if (!possible.some((method) => takesKey(method, publicKey) && jwkAllows(key, method))) {
      const which = possible.length === 1 ? `is ${possible[0]?.name}, which ` : "";
      const message = `the signature ${which}does not fit ${name} (${describeKeyType(key)}); use the signer's key, which must be ${swidKeys}`;
      throw failure("key-mismatch", message, { file });
    }
    if (!found) {
      const doubt = this.untried ? `, or it has a rare form (${this.untried})` : "";
      throw failure("signature-invalid", mismatchWith(key) + doubt, { file });
    }
    const { remark } = found.candidate;
    if (remark && !report.findings.some(({ code }) => code === remark.code)) report.add({ ...remark, file });
    this.method = found.method;
  }

  async chains(given: readonly Certificate[]): Promise<Chain[]> {
    const carried = this.carried();
    const own = await filterAwaited([...carried, ...given], (certificate) => this.matches(certificate));
    // If none of its own certificates fits the signature, report that, which says more than any fault in their path.
    if (own.length === 0 && carried[0]) await this.require(keyOf(carried[0]));
    const named = own.filter(this.parts.names ?? (() => true));
    if (named.length === 0 && own[0]) {
      const message = `the signature names another signer than ${describeCertificate(own[0])}, whose key made it; give the signer's certificate among --trust-anchors`;
      throw failure("chain-missing", message, { file: this.file });
    }
    return named.map((certificate) => [certificate, ...carried.filter((other) => other !== certificate)]);
  }

  whyUnbound(): string {
    return "the certificate itself is not signed";
  }

  private carried(): Certificate[] {
    const { file, parts } = this;
    if (parts.certificates.length > limits.chain) {
      const message = `the signature carries ${parts.certificates.length} certificates, over the limit of ${limits.chain}; sign it with only those on the path`;
      throw failure("limit-chain", message, { file });
    }
    const certificates = parts.certificates.map((der) => parseCertificate(der));
    if (certificates.every((certificate) => certificate !== undefined)) return leafFirst(certificates);
    const message = `certificate ${certificates.indexOf(undefined) + 1} of the signature is damaged; get the file again, or verify it with --key`;
    throw failure("certificate-invalid", message, { file });
  }

  private async signedWith(key: PublicKey): Promise<MatchingMethod | undefined> {
    const { methods, guesses } = this.parts;
    const match = await this.matchAmong(methods, key);
    try {
      return match ?? (await this.matchAmong(guesses?.(key) ?? [], key));
    } catch (error) {
      if (!(error instanceof CorimkitError)) throw error;
      // A guess must not keep the other keys from being tried.
      this.untried = error.findings[0]?.message;
      return undefined;
    }
  }

  private async matchAmong(methods: readonly Method[], key: PublicKey): Promise<MatchingMethod | undefined> {
    const { value, der, candidates } = this.parts;
    const signature = (der && fromDerSignature(value, key)) || value;
    for (const candidate of candidates) {
      const method = await findAwaited(methods, (one) => {
        // An RSA-PSS key that names a length of salt signs with that length.
        const scheme = schemeOf({ ...one, saltLength: one.saltLength ?? key.pss?.saltLength });
        return signatureHolds(candidate.data, signature, scheme, key);
      });
      if (method) return { candidate, method };
    }
    return undefined;
  }
}
