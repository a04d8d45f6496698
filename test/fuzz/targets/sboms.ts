import * as kit from "../../../src/index.js";
import { sboms } from "../../support/sboms.js";
import { anyResult } from "../outcome.js";
import { seedsOf } from "../seeds.js";

const allowLoss = true;

/** Two steps, each with its own bounds. Whatever is converted must pass validation, unless it restores a faulty tag. */
function conversionSteps(bytes) {
  let made: { bytes: Uint8Array } | undefined;
  const convert = async () => {
    made = await kit.convert(bytes, { to: "uswid" });
    return made;
  };
  const validate = async () => {
    if (!made || Buffer.from(bytes).includes("corimkit")) return;
    await kit.validateSwid(made.bytes).catch((error) => {
      if (error.code !== "limit-count") throw new Error(`the tags are not valid: ${error.message}`);
    });
  };
  return [convert, validate];
}

const drive = (bytes, seed, space) =>
  anyResult(
    ...conversionSteps(bytes),
    () => kit.convert(bytes, { to: "spdx", allowLoss }),
    () => kit.inspect(bytes),
    () => kit.diff(seed.bytes, bytes),
    () => kit.checkFiles(bytes, { root: space.path("artifacts") }),
  );

/** A sample, and corimkit's own output for it, which has the tags' other fields as properties. */
const withOwnOutput = (name, to) => async () =>
  seedsOf(sboms[name], (await kit.convert(Buffer.from(sboms[name]), { to })).bytes);

export const sbomTargets = {
  cyclonedx: { syntax: "json", quick: 40, seeds: withOwnOutput("gizmo.cdx.json", "cyclonedx"), drive },
  "spdx json": { syntax: "json", quick: 40, seeds: withOwnOutput("gizmo.spdx.json", "spdx"), drive },
  "spdx tag-value": { syntax: "text", quick: 40, seeds: () => seedsOf(sboms["gizmo.spdx"]), drive },
};
