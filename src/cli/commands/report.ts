import { reportManifest } from "../../review/report/report.js";
import { command } from "../command.js";
import { manifestFlags, manifestOptions } from "../manifest-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    output: { short: "o", value: "FILE", required: true, describe: "the HTML page to write" },
    against: {
      value: "FILE",
      describe: "an earlier manifest to list the changes against, held to the same trust",
    },
    ...manifestFlags,
  },
  operands: { usage: "FILE", least: 1, most: 1 },
  example: "gizmo-1.1.cbor -o gizmo-1.1.html --against gizmo-1.0.cbor --trust-anchors ca.crt",
  async run(values, terminal, [file = ""]) {
    const { output } = values;
    const options = {
      ...terminal.options,
      ...manifestOptions(values),
      against: values.against,
      outputs: [output],
    };
    const { html, verdict, sha256, against } = await terminal.take(reportManifest(file, options));
    terminal.save({ file: output, bytes: Buffer.from(html) });
    terminal.say(`>> wrote the report on ${quoted(file)} to ${quoted(output)}`);
    terminal.table([
      ["Verdict", verdict.replace("-", " ")],
      ["Against", against && `${quoted(values.against ?? "")}, ${against.verdict.replace("-", " ")}`],
    ]);
    terminal.result({
      file,
      output,
      verdict,
      sha256,
      against: against && { file: values.against, ...against },
    });
  },
});
