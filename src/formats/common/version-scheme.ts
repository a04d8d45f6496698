import { enumeration } from "../../schema/enumeration.js";

/** $version-scheme of RFC 9393, which CoMIDs use too. The CoRIM draft adds `binary`. */
export const versionScheme = enumeration(
  {
    multipartnumeric: 1,
    "multipartnumeric+suffix": 2,
    alphanumeric: 3,
    decimal: 4,
    binary: 5,
    semver: 16384,
  },
  { open: true, aliases: { "multipartnumeric-suffix": 2 } },
);
