import { resolve } from "node:path";
import { failure } from "../core/findings.js";

/** Refuses a run that would write over a template or an artifact that it reads. */
export function protectInput(file: string, outputs: ReadonlySet<string>): void {
  if (file !== "-" && outputs.has(resolve(file))) {
    throw failure(
      "output-conflict",
      "this is an input, and the output would replace it; choose another output",
      { file },
    );
  }
}
