import { fingerprint } from "../../dist/index.js";

/** The first fingerprint of one file, with the codes of the findings and their text. */
export async function measured(file, options = {}) {
  const { fingerprints, findings } = await fingerprint([file], options);
  return {
    ...fingerprints[0],
    codes: findings.map(({ code }) => code).join(),
    message: findings[0]?.message,
  };
}

/** The one finding of a file that must get no digest, as "code@line-or-offset: message". */
export async function refusal(file, options = {}) {
  const { fingerprints, findings } = await fingerprint([file], options);
  if (fingerprints.length > 0) return `got the digest ${fingerprints[0].digest}`;
  return findings
    .map(({ code, line, offset, message }) => `${code}@${line ?? offset ?? ""}: ${message}`)
    .join("\n");
}

/** The digest of each member, by its name. */
export async function memberDigests(file, options = {}) {
  const { fingerprints } = await fingerprint([file], { members: true, ...options });
  return Object.fromEntries(fingerprints.map(({ member, digest }) => [member, digest]));
}
