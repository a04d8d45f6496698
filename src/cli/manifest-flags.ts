import type { Manifest } from "../manifest/manifest.js";
import type { ManifestTrust } from "../manifest/trust.js";
import type { Flags, Values } from "./command.js";
import { trustFlags, trustOptions } from "./trust-flags.js";

/** For a command that uses a manifest, and verifies it first if any of these is given. */
export const manifestFlags = {
  ...trustFlags,
  signature: { value: "FILE", describe: "the detached signature of an XML tag" },
  "require-verified": {
    setting: true,
    describe: "fail unless the manifest is verified, even if no key is given",
  },
} as const satisfies Flags;

/** A flag that is left out is false or an empty list, which the library would take as a wish to verify. */
export function manifestOptions(values: Values<typeof manifestFlags>): ManifestTrust {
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
