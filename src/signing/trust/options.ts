import type { Input } from "../../core/input.js";
import type { Passphrase } from "../keys/passphrase.js";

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
  /** CA certificates that the signature does not carry. They help to build a path, and are not trusted. */
  intermediates?: readonly Input[];
  /** The roots of time-stamping authorities. With a stamp that chains to one, the signer's path is judged at its time. */
  timestampAnchors?: readonly Input[];
  /** The common name or whole subject of a verified certificate that must have signed. Of several, each must. */
  signer?: string | readonly string[];
  /** How many different trusted keys must have signed; 1 unless given. */
  minSigners?: number;
}
