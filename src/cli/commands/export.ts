import { utf8Text } from "../../core/bytes.js";
import { exportReferenceValues } from "../../review/export/export.js";
import { type ExportFormat, exportFormatOf, exportFormats } from "../../review/export/formats.js";
import { command } from "../command.js";
import { describeSignature, manifestFlags, manifestOptions } from "../manifest-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    format: {
      value: "TEXT",
      choices: exportFormats,
      describe: "what to write; by default, the output's extension decides, else csv",
    },
    output: { short: "o", value: "FILE", describe: "the file to write; standard output by default" },
    all: { describe: "also export endorsements, keys, relations and trust anchors" },
    ...manifestFlags,
  },
  operands: { usage: "FILE", least: 1, most: 1 },
  example: "signed-gizmo.cbor --format csv --trust-anchors ca.crt -o gizmo.csv",
  async run(values, terminal, [file = ""]) {
    const { output, all } = values;
    const destination = output ?? "-";
    const format = (values.format ?? exportFormatOf(destination)) as ExportFormat | undefined;
    const options = { ...terminal.options, ...manifestOptions(values), format, all, outputs: [destination] };
    const { bytes, rows, ...verdict } = await terminal.take(exportReferenceValues(file, options));
    if (terminal.json && output === undefined) {
      const values = format === "trustee" && { values: JSON.parse(utf8Text(bytes)) as object };
      terminal.result({ file, ...verdict, rows, ...values });
      return;
    }
    terminal.save({ file: destination, bytes });
    terminal.result({ file, output, ...verdict, count: rows.length });
    if (destination === "-") return;
    terminal.say(
      `>> exported ${rows.length} ${rows.length === 1 ? "row" : "rows"} of ${quoted(file)} to ${quoted(destination)}`,
    );
    terminal.table([["Signature", describeSignature(verdict)]]);
  },
});
