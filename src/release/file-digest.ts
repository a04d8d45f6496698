import { modifiedOriginal } from "../containers/measure/original.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";
import { progress } from "../core/progress.js";
import type { Report } from "../core/report.js";
import { measureFileAs } from "../fingerprint/containers.js";
import { measureFile } from "../fingerprint/measure.js";
import type { FileMeasurement } from "../fingerprint/measurement.js";
import type { DigestRequest } from "../formats/common/artifacts.js";
import { diskPath } from "../node/byte-path.js";
import { noChoice } from "./no-choice.js";

export type FileDigest = readonly [algorithm: MeasuringAlgorithm, digest: Uint8Array];

/** Measures a template's `{file: …}`. After an error, which goes to the report, it returns nothing. */
export function fileDigest(request: DigestRequest, file: string, report: Report): FileDigest | undefined {
  const { choices, version, type, algorithm, isInComid } = request;
  const usesVersion = version !== undefined || type !== undefined;
  const measured = usesVersion
    ? byVersion(request, file, report)
    : byChoices(choices ?? {}, algorithm, file, report);
  const [used, digest] = [measured.algorithms?.[0], measured.digests?.[0]];
  if (!used || !digest) return undefined;
  const lacksChoice =
    isInComid && !usesVersion && choices?.as === undefined && "container" in measured && measured.container;
  const finding = lacksChoice && noChoice(file, choices ?? {}, algorithm);
  if (finding) report.add(finding);
  return [used, Buffer.from(digest, "hex")];
}

function byChoices(
  choices: MeasuringChoices,
  algorithm: MeasuringAlgorithm | undefined,
  file: string,
  report: Report,
): ReturnType<typeof measureFileAs> {
  const measured = measureFileAs(diskPath(file), choices, algorithm ? [algorithm] : []);
  for (const finding of measured.findings) report.add({ ...finding, file });
  const [own] =
    (algorithm && choices.as === "mcuboot" && measureFileAs(diskPath(file), choices).algorithms) || [];
  if (own && own !== algorithm && measured.digests) {
    const message = `the loader reports this image's ${own}, and not its ${algorithm}; name that algorithm`;
    report.warning("unknown-algorithm", message, { file });
  }
  return measured;
}

function byVersion(
  { algorithm, version = 1, type = "ordinary" }: DigestRequest,
  file: string,
  report: Report,
): FileMeasurement {
  progress.step("Hashing", file);
  const measured = measureFile(diskPath(file), false, {
    version,
    type,
    algorithms: algorithm ? [algorithm] : [],
    original: version !== 1 && type === "ordinary",
  });
  for (const finding of measured.findings ?? []) {
    // A damaged file still gets a digest, but no boot chain would measure that one. So its warnings are errors here.
    const isFault = finding.severity !== "notice" && finding.code !== "original-modified";
    report.add({ ...finding, ...(isFault && { severity: "error" }), file });
  }
  const modified = measured.original && modifiedOriginal(measured.original);
  if (modified) report.add({ ...modified, severity: "warning", file });
  if (typeof version !== "number" && measured.version === 1 && measured.kind !== "data") {
    report.warning(
      "fingerprint-version",
      `version 2 does not apply to this ${measured.kind} file, so all of it was hashed; check that the device does the same`,
      { file },
    );
  }
  return measured;
}
