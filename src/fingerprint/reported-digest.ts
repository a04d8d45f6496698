import { modifiedOriginal } from "../containers/measure/original.js";
import { bufferSource } from "../containers/source.js";
import type { Content } from "../core/input.js";
import type { Report } from "../core/report.js";
import { measureSource } from "./measure-image.js";

/** Gives the digest that a device reports for an image, or a warning that says why there is none. */
export function reportedDigest(
  { file, bytes }: Content,
  report: Report,
): { algorithm: string; digest: string } | undefined {
  const measured = measureSource(bufferSource(bytes), {
    version: 2,
    type: "ordinary",
    algorithms: [],
    original: true,
  });
  const modified = measured.original && modifiedOriginal(measured.original);
  for (const finding of [...(measured.findings ?? []), ...(modified ? [modified] : [])]) {
    const severity = finding.severity === "notice" ? "notice" : "warning";
    report.add({ ...finding, file, severity: measured.type === "invalid-format" ? "error" : severity });
  }
  const [algorithm, digest] = [measured.algorithms?.[0], measured.digests?.[0]];
  return algorithm && digest && !modified ? { algorithm, digest } : undefined;
}
