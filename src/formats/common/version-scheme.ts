/** $version-scheme of RFC 9393, which CoMIDs use too. */
export const versionSchemes: Record<string, number> = {
  multipartnumeric: 1,
  "multipartnumeric+suffix": 2,
  alphanumeric: 3,
  decimal: 4,
  semver: 16384,
};
