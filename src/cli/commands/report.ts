import type { Appraisal } from "../../appraise/appraisal.js";
import { reportManifest } from "../../review/report/report.js";
import { appraisalFlags, attesterFlags, attesterOptions } from "../attester-flags.js";
import { command } from "../command.js";
import { manifestFlags, manifestOptions } from "../manifest-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    output: { short: "o", value: "FILE", required: true, describe: "the HTML page to write" },
    against: {
      value: "FILE",
      describe: "an earlier manifest to list the changes against; the trust flags apply to it too",
    },
    evidence: { value: "FILE", describe: "evidence to appraise against the manifest" },
    corim: {
      value: "FILE",
      repeatable: true,
      describe:
        "a further manifest for that appraisal, such as one with keys; the trust flags apply to it too",
    },
    ...appraisalFlags,
    ...attesterFlags,
    ...manifestFlags,
  },
  operands: { usage: "FILE", least: 1, most: 1 },
  example: "gizmo-1.1.cbor -o gizmo-1.1.html --against gizmo-1.0.cbor --trust-anchors ca.crt",
  async run(values, terminal, [file = ""]) {
    const { output, evidence, corim: corims } = values;
    const options = {
      ...terminal.options,
      ...attesterOptions(values, [file, evidence ?? "", ...corims]),
      ...manifestOptions(values),
      evidence,
      corims,
      complete: values.complete,
      baseRules: values["base-rules"],
      against: values.against,
      outputs: [output],
    };
    const { html, verdict, sha256, against, appraisal } = await terminal.take(reportManifest(file, options));
    terminal.save({ file: output, bytes: Buffer.from(html) });
    terminal.say(`>> wrote the report on ${quoted(file)} to ${quoted(output)}`);
    terminal.table([
      ["Verdict", verdict.replace("-", " ")],
      ["Against", against && `${quoted(values.against ?? "")}, ${against.verdict.replace("-", " ")}`],
      ["Evidence", evidence && `${quoted(evidence)} ${outcomeOf(appraisal)}`],
    ]);
    terminal.result({
      file,
      output,
      verdict,
      sha256,
      against: against && { file: values.against, ...against },
      appraisal,
    });
  },
});

function outcomeOf(appraisal: Appraisal | undefined): string {
  if (!appraisal) return "was not appraised, since the manifest failed";
  if (!appraisal.ok) return "fails the appraisal";
  return `passes the appraisal${appraisal.evidence.unverified ? ", but nothing proves where it came from" : ""}`;
}
