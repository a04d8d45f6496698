import { compareIntelField, intelComparisons } from "./intel-comparisons.js";
import { intelFields as fields } from "./intel-fields.js";
import type { Profile } from "./profile.js";

export const INTEL_PROFILE = "2.16.840.1.113741.1.16.1";

function floorOf(text: string): bigint | undefined {
  const [, operator, bound] = /(?:greater_(than|or_equal)|=equal), numeric-type=(\d+)\}$/.exec(text) ?? [];
  return bound === undefined ? undefined : BigInt(bound) + BigInt(operator === "than");
}

export const intel: Profile = {
  name: "Intel",
  ids: [INTEL_PROFILE],
  fields: { "measurement-values": Object.values(fields) },
  comparisons: intelComparisons,
  compare: compareIntelField,
  wording: {
    orderedLists: [fields.tcbcompsvn.name],
    svnFields: [fields.isvsvn.name, fields.tcbevalnum.name, fields.tcbcompsvn.name],
    floorOf,
  },
};
