import { CorimkitError } from "../../core/findings.js";
import { type Input, type InputRules, readInput } from "../../core/input.js";
import { Report } from "../../core/report.js";
import { isFolder } from "../../node/folder.js";
import { readTrustAnchors } from "../../signing/trust/trust-anchors.js";

/** Reads the anchors at the start, so that a wrong one stops it instead of failing every submission. */
export async function loadAnchors(inputs: readonly Input[], rules: InputRules): Promise<Input[]> {
  const loaded = inputs.map((input) =>
    typeof input === "string" && isFolder(input) ? input : readInput(input, rules),
  );
  const { anchors, refused } = await readTrustAnchors(loaded, [], new Report());
  if (anchors.length > 0 || refused.length === 0) return loaded;
  throw new CorimkitError(refused.map((objection) => ({ ...objection, severity: "error" })));
}
