import type { Authenticity } from "./format.js";

/** For evidence whose origin could not even be tried. `cause` says why, and what to give. */
export function unproven(cause: string, signature: "no-key" | "none" = "no-key"): Authenticity {
  return { signature, unproven: cause, authority: [], notChecked: [] };
}

/** For evidence that failed a check. The error has been reported. */
export const refuted: Authenticity = { signature: "invalid", authority: [], notChecked: [] };
