import type { Place } from "../../core/findings.js";

/** A time-stamp token as a signature carries it. Nothing in it has been checked. */
export interface CarriedToken {
  /** Missing if the header or element that should hold the token has something else. */
  readonly token?: Uint8Array;
  /** The bytes that its imprint must be the digest of. XML may have two canonical forms. */
  readonly covered: readonly Uint8Array[];
  readonly place: Place & { file: string };
}

/** Proof that a signature existed at a time. */
export interface Stamp {
  /** In whole seconds since 1970. */
  readonly time: number;
  /** The subject of the time-stamping certificate. */
  readonly authority: string;
  readonly notChecked: readonly string[];
}

export interface VerifiedTimestamp {
  /** In RFC 3339. The signer's certificates were judged at this time. */
  time: string;
  /** The subject of the time-stamping certificate. */
  authority: string;
}
