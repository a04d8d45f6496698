import type { Input } from "../core/input.js";
import type { CommonOptions } from "../core/report.js";
import type { SignatureAlgorithm } from "../signing/keys/algorithms.js";
import type { VerifiedTimestamp } from "../signing/timestamp/stamp.js";
import type { TrustOptions } from "../signing/trust/trust.js";

export interface VerifyOptions extends CommonOptions, TrustOptions {
  /** The time at which validity periods and certificates are checked. The default is now. */
  at?: Date;
  /** Makes an expired CoRIM or signature a warning. An expired certificate or CRL still fails. */
  allowExpired?: boolean;
  /**
   * The algorithm that the signer is known to use. Needed only if the protected header names none, or names one that
   * does not fit the key's curve.
   */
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

/**
 * A signature that was verified. If several signers were, `algorithm`, `signedBy` and the like describe the first, and
 * `signers` lists all.
 */
export interface VerifiedSignature {
  algorithm: SignatureAlgorithm;
  /** The subject of the signer's certificate, or which key it was. */
  signedBy: string;
  /** What the signer calls itself in the protected header. No certificate vouches for this name. */
  signerName?: string;
  anchor?: string;
  /** With trust anchors: the subjects of the path, from the signer to the anchor. */
  certificatePath?: string[];
  /**
   * When this result stops holding: the earliest end of any validity period, or of any certificate on the path. In RFC
   * 3339.
   */
  validUntil?: string;
  /**
   * The trusted time stamp, if there is one. With it, the expiry of the signer's certificates does not limit
   * `validUntil`.
   */
  timestamp?: VerifiedTimestamp;
  /** The time at which the dates were checked, in RFC 3339. */
  at: string;
  /** A readable list of what was not checked, and so must not be concluded from this result. */
  notChecked: string[];
  signers: VerifiedSigner[];
  /** The unsigned manifest that the signature covers. */
  payload: Uint8Array;
}
