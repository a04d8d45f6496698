import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { progress } from "../../core/progress.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { opFlags } from "../../formats/generations/op-flags.js";
import type { Manifest } from "../../manifest/manifest.js";
import { openManifest } from "../../manifest/open.js";
import type { Differences } from "./changes.js";
import { diffManifests } from "./diff-manifests.js";
import { type Flattened, flattened } from "./flattened.js";

export interface Diff extends Differences {
  /** Whether the two manifests have the same meaning, however they are encoded. */
  same: boolean;
}

/**
 * Compares the meaning of two manifests, whatever their encoding or generation. If they differ, the result's `same` is
 * false. The promise rejects only if a manifest cannot be read. No signature is verified.
 */
export function diff(old: Input, current: Input, options: CommonOptions = {}): Promise<WithFindings<Diff>> {
  return reporting(options, async (report) => {
    if (old === "-" && current === "-") throw failure("usage", "only one of the two can be standard input");
    const open = (input: Input): Promise<Flattened | undefined> =>
      report.attempt(async () =>
        flattened(
          await openManifest(readInput(input, report), undefined, report, {
            purpose: "display",
            ignoreDates: true,
          }),
        ),
      );
    const sides = [await open(old), await open(current)] as [Flattened, Flattened];
    report.stopOnErrors();
    const manifests = sides.map(({ manifest }) => manifest);
    noteSigners(manifests, report);
    noteBitFields(manifests, report);
    progress.step("Comparing the manifests");
    const differences = diffManifests(...sides);
    return { same: differences.changes.length === 0, ...differences };
  });
}

/** Explains why a conversion between the two forms is a difference. */
function noteBitFields(manifests: readonly Manifest[], report: Report): void {
  const [only, other] = manifests.filter(({ tags }) =>
    tags.some(({ context }) => context.formsRead.has(opFlags)),
  );
  if (!only || other) return;
  const limit = "evidence may leave out a flag whose bit is clear, but may not contradict it";
  const message = `only this file has flags in a bit field; unlike with a map, ${limit}`;
  report.notice("form-changed", message, { file: only.file });
}

function noteSigners(manifests: readonly Manifest[], report: Report): void {
  if (manifests.some(({ signature }) => signature === "none")) return;
  const allHave = (test: (signer: Manifest["signers"][number]) => unknown): boolean =>
    manifests.every(({ signers }) => signers.length > 0 && signers.every(test));
  const namesKeys =
    allHave(({ keyId }) => keyId) || allHave(({ certificates, publicKey }) => certificates[0] ?? publicKey);
  const limit = namesKeys ? "" : ", and without a certificate or key id in both, a new key does not show";
  report.notice(
    "not-verified",
    `signers are compared as the files name them${limit}; no signature was checked`,
  );
}
