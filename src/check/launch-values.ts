import type { Statement } from "../manifest/statements/statement.js";

// A digest does not say how it was made, so launch values and registers are recognised by their measurement's name,
// class or profile.

const platform = "(?:(?:sev-)?snp|tdx|cca|tpm)[ ._-]";
const names = new RegExp(
  `^(?:(?:${platform})?(?:launch(?:[ ._-](?:measurement|digest))?|mrtd|rim|(?:rem|rtmr|pcr)[ ._-]?\\d+)|${platform}measurement)$`,
  "i",
);

/** The classes of an SEV-SNP report, by chip and by cloud provider. */
const snpClass = /^oid:1\.3\.6\.1\.4\.1\.3704\.3\.[12]$/;

/** Profiles whose every digest is of a TPM's registers. */
const tpmProfile =
  /^(?:tag:github\.com\/parallaxsecond,2023-03-03:tpm|https?:\/\/enacttrust\.com\/veraison\/1\.0\.0)$/;

export function isLaunchValue(
  { key = "", name = "", subject }: Statement,
  profiles: readonly string[],
): boolean {
  return (
    names.test(key) ||
    names.test(name) ||
    snpClass.test(subject.fields["class-id"]?.[0] ?? "") ||
    profiles.some((profile) => tpmProfile.test(profile))
  );
}
