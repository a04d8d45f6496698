import type { StoredDigest } from "../containers/container.js";
import type { Finding } from "../core/findings.js";
import { NOT_AVAILABLE, type Original, refusal } from "./measurement.js";

/** Every digest that can be recomputed must match: a second signature does not vouch for the first. */
export function compareStored(
  stored: readonly StoredDigest[],
  recompute: (algorithm: string) => string | undefined,
): Original {
  const known = stored.filter(({ algorithm }) => algorithm);
  const differing = known.find(({ algorithm, digest }) => recompute(algorithm as string) !== digest);
  if (differing) return { verdict: "modified", stored: differing };
  return known[0] ? { verdict: "intact", stored: known[0] } : { verdict: NOT_AVAILABLE, stored: stored[0] };
}

/** The error for a file whose stored digests are all of algorithms that cannot be computed here. */
export function unknownOriginal(stored: readonly StoredDigest[]): Finding | undefined {
  if (!stored[0] || stored.some(({ algorithm }) => algorithm)) return undefined;
  return refusal(
    "original-unknown",
    `the original fingerprint has an unknown hash algorithm, ${stored[0].identifier}; ask for version 1 or 2 alone`,
  );
}

export function modifiedOriginal({ verdict, stored }: Original): Finding | undefined {
  if (verdict !== "modified") return undefined;
  return {
    code: "original-modified",
    severity: "error",
    message: `the content no longer has the ${stored?.algorithm} digest that its build left in it, ${stored?.digest}; get the file again, or sign it again`,
  };
}
