import { sameBytes } from "../../core/bytes.js";
import { algorithmName } from "../common/algorithm-name.js";
import type { Digest } from "../common/digest.js";
import { overrideOf, type Profile } from "./profile.js";

/** NVIDIA gives a block several digests of one algorithm, and any of them may match. */
function compareAlternatives(expected: readonly Digest[], actual: readonly Digest[]): boolean | undefined {
  const names = expected.map(({ algorithm }) => algorithmName(algorithm));
  if (new Set(names).size === names.length) return undefined;
  const common = actual.filter(({ algorithm }) => names.includes(algorithmName(algorithm)));
  const isListed = ({ algorithm, value }: Digest): boolean =>
    expected.some((one, index) => names[index] === algorithmName(algorithm) && sameBytes(one.value, value));
  return common.length > 0 && common.every(isListed);
}

/** The id is that of Veraison's scheme for NVIDIA's GPUs, which adds no rule for a tag. */
export const nvidia: Profile = {
  name: "NVIDIA",
  ids: ["2.16.840.1.113741.1.16.2"],
  compare: overrideOf(["digests"], (_, { values: expected }, { values: actual }) =>
    expected.digests && actual.digests ? compareAlternatives(expected.digests, actual.digests) : undefined,
  ),
};
