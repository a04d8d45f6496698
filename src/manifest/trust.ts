import { failure } from "../core/findings.js";
import type { Input } from "../core/input.js";
import type { Report } from "../core/report.js";
import type { Manifest } from "./manifest.js";
import type { VerifyOptions } from "./verification.js";

/**
 * Options for verifying a manifest before it is used. If any of the trust options is given, the manifest must verify.
 */
export interface ManifestTrust extends VerifyOptions {
  /** The detached signature of an XML tag. */
  signature?: Input;
  /** Refuses to go on without `key` or `trustAnchors`, so that an unset variable cannot turn verification off. */
  requireVerified?: boolean;
}

/** The options that ask for verification. The passphrase is not one, since it only opens a key. */
const trustSettings = [
  "key",
  "trustAnchors",
  "storeNames",
  "crls",
  "crlPolicy",
  "intermediates",
  "timestampAnchors",
  "signer",
  "minSigners",
  "alg",
  "payload",
  "signature",
  "at",
  "allowExpired",
] as const;

/** The options, if any of them asks for the manifest to be verified. */
export function trustIn(options: ManifestTrust): ManifestTrust | undefined {
  if (options.requireVerified) requireTrust(options);
  return trustSettings.some((name) => options[name] !== undefined) ? options : undefined;
}

function requireTrust({ key, trustAnchors }: Pick<ManifestTrust, "key" | "trustAnchors">): void {
  if (key || trustAnchors?.length) return;
  throw failure(
    "not-verified",
    "--require-verified is set, but nothing says whom to trust; give --key or --trust-anchors",
  );
}

export function noteUnverified(
  { file, signature }: Pick<Manifest, "file" | "signature">,
  report: Report,
): void {
  if (signature === "verified") return;
  const message =
    signature === "none"
      ? "the manifest has no signature, so it is not verified"
      : "the signature was not checked, so the manifest is not verified; pass --key or --trust-anchors";
  report.notice("unchecked", message, { file });
}
