import yargs, { type Options } from "yargs";
import { groups, wordsUnder } from "./catalogue.js";
import type { Command, Flags, Listing } from "./command.js";
import { globalFlags, informingFlags } from "./shared-flags.js";

export async function groupHelp(group: string | undefined): Promise<string> {
  const summary = group
    ? groups[group]
    : "measure artifacts, bundle them into CoRIMs, sign, verify, extract and submit";
  const lines = [...wordsUnder(group)].map(([word, text]) => `  ${word.padEnd(13)} ${text}`);
  return `corimkit ${group ? `${group} ` : ""}COMMAND [flags]\n\n${summary}\n\nCommands:\n${lines.join("\n")}\n\n${await flagHelp({})}`;
}

export async function commandHelp(
  { name, summary }: Listing,
  { operands, flags, example }: Command,
): Promise<string> {
  return `corimkit ${name} ${operands ? `${operands.usage} ` : ""}[flags]\n\n${summary}\n\n${await flagHelp(flags)}\n\nExample:\n  corimkit ${name} ${example}`;
}

function flagHelp(own: Flags): Promise<string> {
  const flags: Flags = { ...own, ...globalFlags, ...informingFlags };
  const options = Object.entries(flags).map(([name, flag]): [string, Options] => [
    name,
    {
      alias: flag.short,
      type: flag.value ? "string" : "boolean",
      array: flag.repeatable,
      group: name in own ? "Flags:" : "Flags of every command:",
      describe: [flag.describe, flag.choices && `(${flag.choices.join(", ")})`, flag.required && "[required]"]
        .filter(Boolean)
        .join(" "),
    },
  ]);
  return yargs([])
    .detectLocale(false)
    .help(false)
    .version(false)
    .options(Object.fromEntries(options))
    .wrap(Math.min(process.stdout.columns || 100, 100))
    .getHelp();
}
