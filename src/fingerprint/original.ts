import type { StoredDigest } from "../containers/container.js";
import type { Finding } from "../core/findings.js";
import { refusal } from "./measurement.js";

/** The error for a file whose stored digests are all of algorithms that cannot be computed here. */
export function unknownOriginal(stored: readonly StoredDigest[]): Finding | undefined {
  if (!stored[0] || stored.some(({ algorithm }) => algorithm)) return undefined;
  return refusal(
    "original-unknown",
    `the original fingerprint has an unknown hash algorithm, ${stored[0].identifier}; ask for version 1 or 2 alone`,
  );
}
