import { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import type { AnyFile } from "../../formats/any-file.js";
import { openAnyFile } from "../../formats/any-file.js";
import { kindByShape } from "../../formats/kinds.js";
import { identifyFile } from "../../manifest/identify.js";
import { isCollection } from "../../manifest/software-tags.js";
import { cborToTemplate, rewriteCbor, templateToCbor } from "./cbor-steps.js";
import { type Converted, type ConvertOptions, NEEDED } from "./notations.js";
import { convertFormats } from "./output-formats.js";
import { profileIdOf } from "./rewrite.js";

/**
 * Converts a CoRIM or a tag between CBOR, JSON and YAML, between generations, and between Arm's profiles. Software tags
 * can also be converted to and from SWID XML and uSWID, and to CycloneDX and SPDX.
 */
export function convert(input: Input, options: ConvertOptions): Promise<WithFindings<Converted>> {
  return reporting(options, async (report) => {
    const { to, profile } = options;
    if (!convertFormats.includes(to)) {
      throw failure(
        "usage",
        `cannot convert to ${quote(String(to))}; use one of ${convertFormats.join(", ")}`,
      );
    }
    if (to === "efi" && options.into === undefined)
      throw failure("usage", "name the EFI program that gets the tags, with --into");
    if (to !== "efi" && options.into !== undefined)
      throw failure("usage", `--into writes an EFI program, and not ${to}; set --to to efi`);
    if (profile !== undefined) profileIdOf(profile);
    const content = await identifyFile(readInput(input, report));
    const { file } = content;
    const opened = isCollection(content) ? undefined : await openAnyFile(content, NEEDED);
    if (
      !opened ||
      isListOfCoswids(opened) ||
      options.tag !== undefined ||
      (to !== "cbor" && to !== "json" && to !== "yaml")
    ) {
      const { convertSoftwareTags } = await import("./software.js");
      return { kind: "coswid", bytes: await convertSoftwareTags(content, opened, options, report) };
    }

    const moves = profile !== undefined || options.target !== undefined;

    let step: Converted;
    if ("source" in opened) {
      // A move to another profile starts from the template's own generation, so nothing is lost on the way.
      step = await templateToCbor(opened.source, opened.kind, profile === undefined ? options : {}, report);
      if (profile !== undefined)
        step = await nextStep(step, file, report, (cbor, own) => rewriteCbor(cbor, file, options, own));
    } else if (to === "cbor" || moves) step = await rewriteCbor(opened.cbor, file, options, report);
    else return cborToTemplate(opened.cbor, file, to, report);
    return to === "cbor"
      ? step
      : nextStep(step, file, report, (cbor, own) => cborToTemplate(cbor, file, to, own));
  });
}

function isListOfCoswids(opened: AnyFile): boolean {
  return "source" in opened && opened.kind === "coswid" && Array.isArray(opened.source.root);
}

/**
 * Runs a step on the CBOR that the previous step made. Its findings lose their offsets, which are not in the user's
 * file, and warnings that were already reported are dropped.
 */
async function nextStep(
  { bytes }: Converted,
  file: string,
  report: Report,
  step: (cbor: CborReader, own: Report) => Promise<Converted>,
): Promise<Converted> {
  report.stopOnErrors();
  const made = new CborReader(bytes);
  if (made.major === Major.map && !kindByShape(made.fork())) {
    throw failure(
      "missing-key",
      "a key that tells the kind of this tag is missing or faulty; mend what the warnings name",
      { file },
    );
  }
  const own = report.aside({ allowLoss: report.options.allowLoss });
  const result = await own.attempt(() => step(made, own));
  const known = new Set(report.findings.map(({ message }) => message));
  for (const { offset, ...finding } of own.findings) {
    if (finding.severity === "error" || !known.has(finding.message)) report.add({ ...finding, file });
  }
  report.stopOnErrors();
  return result as Converted;
}
