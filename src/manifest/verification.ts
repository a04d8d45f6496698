import type { Input } from "../core/input.js";
import type { CommonOptions } from "../core/report.js";
import type { SignatureAlgorithm } from "../signing/keys/algorithms.js";
import type { VerifiedTimestamp } from "../signing/timestamp/stamp.js";
import type { TrustOptions } from "../signing/trust/trust.js";

export interface VerifyOptions extends CommonOptions, TrustOptions {
  /** When dates are judged; now unless given. */
  at?: Date;
  /** Makes an expired CoRIM or signature a warning. An expired certificate or CRL still fails. */
  allowExpired?: boolean;
  /** The algorithm that the signer is known to use, where the header does not protect it or it does not fit the curve. */
  alg?: SignatureAlgorithm;
  /** The manifest, for a signature that is detached or a hash envelope. */
  payload?: Input;
}

export interface VerifiedSigner {
  verified: boolean;
  /** In hex. */
  keyId?: string;
  signedBy?: string;
  /** Why it is not verified. */
  reason?: string;
}

/** Where several signers are verified, the single values are the first's. */
export interface VerifiedSignature {
  algorithm: SignatureAlgorithm;
  /** The subject of the signer's certificate, or which key it was. */
  signedBy: string;
  /** What the signer calls itself in the protected header. No certificate vouches for this name. */
  signerName?: string;
  anchor?: string;
  /** With trust anchors: the subjects of the path, from the signer to the anchor. */
  certificatePath?: string[];
  /** The first end of any validity period or certificate on the path, in RFC 3339. */
  validUntil?: string;
  /** The time stamp that counted, if one did. The certificates then put no end to `validUntil`. */
  timestamp?: VerifiedTimestamp;
  /** When the dates were judged, in RFC 3339. */
  at: string;
  /** What this result says nothing about, in words. */
  notChecked: string[];
  signers: VerifiedSigner[];
  /** The unsigned manifest that the signature covers. */
  payload: Uint8Array;
}
