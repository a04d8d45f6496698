import { CorimkitError } from "../core/findings.js";
import { counted } from "../core/progress.js";
import type { Terminal } from "./terminal.js";

export interface BatchWork {
  /** Does the work for one file, and returns its part of the JSON document. */
  each(file: string): Promise<object>;
  /** cocli's line for a file that failed. */
  failed(file: string, reason: string): string;
  /** What cocli calls the work when it counts failures, such as "validation(s)". */
  readonly noun: string;
}

/** Does the work for each file, and goes on after a failure so that one bad file does not hide the others. */
export async function runBatch(
  files: readonly string[],
  batch: BatchWork,
  terminal: Terminal,
): Promise<void> {
  const results: { file: string; ok: boolean }[] = [];
  terminal.result({ results });
  for (const file of counted(files, "inputs")) {
    try {
      results.push({ file, ok: true, ...(await batch.each(file)) });
    } catch (error) {
      if (error instanceof CorimkitError && error.code === "usage") throw error;
      terminal.fail(error);
      const first =
        error instanceof CorimkitError
          ? error.findings.find(({ severity }) => severity === "error")
          : undefined;
      terminal.say(batch.failed(file, first?.message ?? "internal error"));
      results.push({ file, ok: false });
    }
  }
  const failures = results.filter(({ ok }) => !ok).length;
  if (failures > 0) terminal.remark(`Error: ${failures}/${files.length} ${batch.noun} failed`);
}
