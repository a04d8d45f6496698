import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { limits } from "../core/limits.js";
import type { Manifest } from "../manifest/manifest.js";

// The indexes make the usual appraisal linear, but some inputs need every measurement compared with every other.
// The work is counted, and not timed, so that the same input gets the same answer on every machine.

/** A step is about the work of comparing two values. */
const STEPS = { always: 75_000_000, perByte: 10 };

export interface StepLimit {
  readonly most: number;
  /** The evidence, for the message. */
  readonly file: string;
}

/** The limit grows with the size of the evidence and the tags. Raising `maxSize` lifts it, as it does other limits. */
export function stepLimitFor(
  { file, bytes }: Content,
  sources: readonly { readonly manifest: Manifest }[],
  maxSize: number,
): StepLimit {
  const size = sources
    .flatMap(({ manifest }) => manifest.tags)
    .reduce((sum, tag) => sum + tag.bytes.length, bytes.length);
  return { file, most: maxSize > limits.size ? Infinity : STEPS.always + STEPS.perByte * size };
}

let current: StepLimit | undefined;
let taken = 0;

/** `work` must be synchronous, so that no other appraisal can add to its count. */
export function withinStepLimit<T>(limit: StepLimit, work: () => T): T {
  [current, taken] = [limit, 0];
  try {
    return work();
  } finally {
    current = undefined;
  }
}

/** Throws once the work inside `withinStepLimit` has passed its limit. */
export function countSteps(steps: number): void {
  taken += steps;
  if (!current || taken <= current.most) return;
  const cause = `cannot judge this evidence within ${current.most} steps of comparison, the limit for inputs of this size`;
  const fix =
    "give fewer manifests or triples for each environment or, if you trust them, pass --max-size 512MiB";
  throw failure("cannot-judge", `${cause}; ${fix}`, { file: current.file });
}
