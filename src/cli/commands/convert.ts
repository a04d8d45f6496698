import { failure } from "../../core/findings.js";
import { migrations } from "../../formats/migration/migrations.js";
import { convert } from "../../release/convert/convert.js";
import { type ConvertFormat, convertFormatOf, convertFormats } from "../../release/convert/output-formats.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    to: {
      value: "TEXT",
      choices: convertFormats,
      describe: "what to write; by default, the output's extension decides, else cbor",
    },
    output: { short: "o", value: "FILE", describe: "the file to write; standard output by default" },
    profile: {
      value: "TEXT",
      choices: migrations.flatMap(({ to }) => to.ids),
      describe: "the profile to move to",
    },
    tag: { value: "TEXT", describe: "the id of the one software tag to take, from a file that has several" },
    into: {
      value: "FILE",
      describe: "write a copy of this EFI program, with the software tags as its .sbom section",
    },
  },
  operands: { usage: "FILE", least: 1, most: 1 },
  example: "old.cbor --target ietf --profile 'tag:arm.com,2025:psa#1.0.0' -o new.cbor",
  async run({ to: given, output = "-", profile, tag, into }, terminal, [file = ""]) {
    const to = (given ?? (into === undefined ? convertFormatOf(output) : "efi") ?? "cbor") as ConvertFormat;
    const created = to === "spdx" ? sourceDate() : undefined;
    const { bytes, kind } = await terminal.take(
      convert(file, { ...terminal.creating, to, profile, tag, created, into, outputs: [output] }),
    );
    terminal.save({ file: output, bytes });
    if (output !== "-") terminal.say(`>> converted ${quoted(file)} to ${quoted(output)}`);
    terminal.result({ file, output, kind });
  },
});

/** SOURCE_DATE_EPOCH is how a reproducible build fixes the time that its outputs state. */
function sourceDate(): Date | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (!seconds) return undefined;
  if (/^\d{1,11}$/.test(seconds)) return new Date(Number(seconds) * 1000);
  throw failure("config", "SOURCE_DATE_EPOCH is no time; set it to the seconds since 1970");
}
