import { extname } from "node:path";
import { migrations } from "../../formats/migration/migrations.js";
import { type ConvertFormat, convert, convertFormats } from "../../release/convert/convert.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

const formatsByExtension: Record<string, ConvertFormat> = {
  ".json": "json",
  ".yaml": "yaml",
  ".yml": "yaml",
};

export default command({
  flags: {
    to: {
      value: "TEXT",
      choices: convertFormats,
      describe: "the notation; by the output's extension, else cbor",
    },
    output: { short: "o", value: "FILE", describe: "the file to write; standard output by default" },
    profile: {
      value: "TEXT",
      choices: migrations.flatMap(({ to }) => to.ids),
      describe: "the profile to move to",
    },
  },
  operands: { usage: "FILE", least: 1, most: 1 },
  example: "old.cbor --target ietf --profile 'tag:arm.com,2025:psa#1.0.0' -o new.cbor",
  async run({ to: given, output = "-", profile }, terminal, [file = ""]) {
    const to = (given ?? formatsByExtension[extname(output).toLowerCase()] ?? "cbor") as ConvertFormat;
    const { bytes, kind } = await terminal.take(
      convert(file, { ...terminal.creating, to, profile, outputs: [output] }),
    );
    terminal.save({ file: output, bytes });
    if (output !== "-") terminal.say(`>> converted ${quoted(file)} to ${quoted(output)}`);
    terminal.result({ file, output, kind });
  },
});
