import type { HashName } from "../../core/crypto.js";
import type { Finding } from "../../core/findings.js";
import type { StoredDigest } from "../container.js";

export const NOT_AVAILABLE = "n/a";

export interface Original {
  /** `intact`, `modified`, a build id in hex, or `n/a`. */
  readonly verdict: string;
  readonly stored?: StoredDigest;
}

export function algorithmsOf(stored: readonly StoredDigest[]): HashName[] {
  return stored.flatMap(({ algorithm }) => algorithm ?? []);
}

/** Every digest that can be recomputed must match: a second signature does not vouch for the first. */
export function compareStored(
  stored: readonly StoredDigest[],
  recompute: (algorithm: HashName) => string | undefined,
): Original {
  const known = stored.filter(({ algorithm }) => algorithm);
  const differing = known.find(({ algorithm, digest }) => recompute(algorithm as HashName) !== digest);
  if (differing) return { verdict: "modified", stored: differing };
  return known[0] ? { verdict: "intact", stored: known[0] } : { verdict: NOT_AVAILABLE, stored: stored[0] };
}

export function modifiedOriginal({ verdict, stored }: Original): Finding | undefined {
  if (verdict !== "modified") return undefined;
  return {
    code: "original-modified",
    severity: "error",
    message: `the content no longer has the ${stored?.algorithm} digest that its build left in it, ${stored?.digest}; get the file again, or sign it again`,
  };
}

export const encryptedImage =
  "it is encrypted, and its hash is of the plain text; measure a copy that is signed with imgtool's --clear added";

/**
 * The digest of a compressed image, or as text, why there is none. Such an image states the digest of its installed
 * form. The loader checks that one and the device reports it; no device reports a digest of the compressed bytes.
 */
export function installedDigest(
  installed: Required<StoredDigest> | string,
  storedForm: Original,
  wanted: readonly HashName[],
): { algorithm: HashName; digest: string; findings: Finding[] } | string {
  const refused = (why: string): string => `the image is compressed, and ${why}`;
  if (typeof installed === "string") return refused(`${installed}; sign it again with imgtool`);
  const { algorithm, identifier, digest } = installed;
  if (storedForm.verdict === "modified") {
    return refused(`no longer matches its hash TLV, so its ${identifier} cannot be trusted; get it again`);
  }
  const other = wanted.find((name) => name !== algorithm);
  if (other)
    return refused(`its installed form is measured with ${algorithm}, not ${other}; leave the algorithm out`);
  const encrypted: Finding = {
    code: "unchecked",
    severity: "notice",
    message: `the digest is the image's ${identifier}; the image is encrypted, so it was not checked for damage`,
  };
  return { algorithm, digest, findings: storedForm.verdict === "intact" ? [] : [encrypted] };
}
