import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "../core/output.js";
import { reporting, type WithFindings } from "../core/report.js";
import { walk } from "../fingerprint/walk.js";

export const starterKinds = ["firmware", "psa", "cca", "software"] as const;

/** Copies a starter folder. If any of its files is there already, none is written. */
export function copyStarter(starter: string, folder: string): Promise<WithFindings<{ files: string[] }>> {
  return reporting({}, (report) => {
    const outputs = walk(starter, () => false, report).map(({ path, relative }) => ({
      file: join(folder, relative.toString()),
      bytes: readFileSync(path),
    }));
    for (const { file } of outputs) {
      if (existsSync(file)) {
        report.error("output-conflict", "exists, and is not replaced; choose an empty folder", { file });
      }
    }
    report.stopOnErrors();
    writeFiles(outputs);
    return { files: outputs.map(({ file }) => file) };
  });
}
