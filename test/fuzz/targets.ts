import { workspace } from "../support/command.js";
import { amplifiers, mutations } from "./mutations/index.js";
import { randomFrom } from "./random.js";
import { confidentialVmTargets } from "./targets/confidential-vms.js";
import { containerTargets } from "./targets/containers.js";
import { deviceTargets } from "./targets/devices.js";
import { imageTargets } from "./targets/images.js";
import { inventoryTargets } from "./targets/inventory.js";
import { launchTargets } from "./targets/launch.js";
import { manifestTargets } from "./targets/manifests.js";
import { pkiTargets } from "./targets/pki.js";
import { provisioningTargets } from "./targets/provisioning.js";
import { releaseTargets } from "./targets/releases.js";
import { sbomTargets } from "./targets/sboms.js";
import { signatureTargets } from "./targets/signatures.js";
import { timestampTargets } from "./targets/timestamps.js";
import { tpmTargets } from "./targets/tpm.js";

/**
 * Each parser of our own. A target has:
 * - `syntax`, which chooses the mutations, and perhaps `needs`, as a test has;
 * - perhaps `quick`, the number of cases that `npm test` runs;
 * - `seeds(scope)`: valid inputs, each as `bytes` among other plain data, so that a failing case can be saved whole;
 * - `drive(bytes, seed, space)`, which uses a mutant, tells whether it was accepted, and throws on a fault.
 */
export const targets = {
  ...manifestTargets,
  ...sbomTargets,
  ...signatureTargets,
  ...pkiTargets,
  ...timestampTargets,
  ...imageTargets,
  ...containerTargets,
  ...inventoryTargets,
  ...launchTargets,
  ...confidentialVmTargets,
  ...provisioningTargets,
  ...releaseTargets,
  ...tpmTargets,
  ...deviceTargets,
};

/** The folder that `drive` works in. A `scope` is a test, or anything else with `teardown`. */
export const spaceIn = (scope) => workspace(scope, { "artifacts/a.bin": "abc" });

/** The case with this number, in the run with this seed. */
export function caseOf(name, seeds, runSeed, number) {
  const random = randomFrom(runSeed, name, number);
  const seed = random.pick(seeds);
  let bytes = Buffer.from(seed.bytes);
  for (let left = random.pick([1, 1, 1, 2, 2, 4]); left > 0; left--) {
    bytes = random.pick(mutations[targets[name].syntax])(bytes, random, seed);
  }
  return { name, number, seed, bytes };
}

/** A seed that one mutation has grown to at most `size` bytes. */
export function amplifiedCaseOf(name, seeds, runSeed, number, size) {
  const random = randomFrom(runSeed, name, number, "amplified");
  const seed = random.pick(seeds);
  const bytes = random.pick(amplifiers[targets[name].syntax])(Buffer.from(seed.bytes), random, seed, size);
  return { name, number, seed, bytes: bytes.subarray(0, Math.max(size, seed.bytes.length)) };
}
