import type { Manifest } from "../manifest/manifest.js";
import type { ManifestTrust } from "../manifest/trust.js";
import type { FlagTable, FlagValues } from "./command.js";
import { trustFlags, trustOptions } from "./trust-flags.js";

/** For a command that uses a manifest, and verifies it first if any of these is given. */
export const manifestFlags = {
  ...trustFlags,
  signature: { value: "FILE", describe: "the detached signature of an XML tag" },
  "require-verified": {
    setting: true,
    describe: "fail unless the manifest is verified, even if no key is given",
  },
} as const satisfies FlagTable;

/**
 * Flags that were not given are false or empty lists. They are dropped, since any trust option makes the library
 * verify.
 */
export function manifestOptions(values: FlagValues<typeof manifestFlags>): ManifestTrust {
  const options = {
    ...trustOptions(values),
    signature: values.signature,
    requireVerified: values["require-verified"],
  };
  const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : value !== false);
  return Object.fromEntries(Object.entries(options).filter(([, value]) => isGiven(value)));
}

export function describeSignature({ signature, signedBy }: Pick<Manifest, "signature" | "signedBy">): string {
  if (signature === "verified") return `verified, by ${signedBy}`;
  return `${signature === "none" ? "none" : "not checked"}, so the manifest is not verified`;
}
