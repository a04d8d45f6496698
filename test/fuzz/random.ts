import { createHash } from "node:crypto";

/** Choices that depend on the words alone, so that a case is the same wherever it comes in a run. */
export function randomFrom(...words) {
  let [block, used] = [createHash("sha512").update(words.join("\0")).digest(), 0];
  const below = (count) => {
    if (used === block.length) [block, used] = [createHash("sha512").update(block).digest(), 0];
    used += 4;
    return count > 0 ? block.readUInt32BE(used - 4) % count : 0;
  };
  return { below, pick: (choices) => choices[below(choices.length)] };
}
