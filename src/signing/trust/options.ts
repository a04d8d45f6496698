import type { Input } from "../../core/input.js";
import type { Passphrase } from "../keys/passphrase.js";

export const crlPolicies = ["strict", "permissive"] as const;

/** Says whose signatures to trust. Give either `key` or `trustAnchors`, not both. */
export interface TrustOptions {
  /**
   * The signer's key, a JWK Set that holds it, or a certificate. Only the key is taken from a certificate. `env:NAME`
   * reads the key from an environment variable.
   */
  key?: Input;
  /** The passphrase, if `key` is an encrypted private key. */
  passphrase?: Passphrase;
  /** Certificates, CoTS stores or folders of them. A valid path must lead from the signer to one. */
  trustAnchors?: readonly Input[];
  /** The named CoTS stores that may be used. */
  storeNames?: readonly string[];
  /**
   * Certificate revocation lists, or folders of them. Once any is given, each certificate below the anchor must be
   * covered by one.
   */
  crls?: readonly Input[];
  /** `permissive` makes a missing CRL a warning. */
  crlPolicy?: (typeof crlPolicies)[number];
  /** CA certificates that the signature does not carry. They help to build a path, and are not trusted. */
  intermediates?: readonly Input[];
  /**
   * The root certificates of trusted time-stamping authorities. If the signature has a time stamp from one of them, the
   * signer's certificates are checked as of the stamp's time.
   */
  timestampAnchors?: readonly Input[];
  /**
   * Requires a signature by a verified certificate with this common name or whole subject. If several names are given,
   * each must have signed.
   */
  signer?: string | readonly string[];
  /** How many different trusted keys must have signed; 1 unless given. */
  minSigners?: number;
}
