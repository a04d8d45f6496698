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
