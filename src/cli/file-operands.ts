// A command declares its main file as a flag or as an operand. Users may give it either way: bare, or with -f.
import { isTokenUri } from "../core/private-key.js";
import { exists } from "../node/folder.js";
import { isPlausiblePath } from "../node/key-argument.js";
import type { Command, FlagTable } from "./command.js";
import type { Given } from "./flags.js";

/** The flags that can name a command's main file. Of those that a command has, the first in this list counts. */
const mainFlags = ["file", "corim-file", "template", "firmware", "ovmf", "key"];

const fileOperand = /^\[?(FILE|MANIFEST|RELEASE|EVIDENCE|PATH)\b/;

/** The flag whose value may also be given bare. */
function mainFlagOf({ flags, operands }: Command): string | undefined {
  return operands ? undefined : mainFlags.find((name) => flags[name]?.value === "FILE");
}

/** The command's own flags, and `-f` for its main file where it does not declare that. */
export function flagsOf(command: Command): FlagTable {
  const { flags } = command;
  if (Object.values(flags).some(({ short }) => short === "f")) return flags;
  if (flags.file) return { ...flags, file: { ...flags.file, short: "f" } };
  const usage = operandUsage(command) ?? "";
  const [, name] = fileOperand.exec(usage) ?? [];
  if (!name) return flags;
  const main = mainFlagOf(command);
  const repeatable = usage.endsWith("...");
  return {
    file: {
      short: "f",
      value: "FILE",
      repeatable,
      describe: `the same as ${main ? `--${main}, or ` : ""}a bare ${name}`,
    },
    ...flags,
  };
}

/** What the usage line shows after the command's name. */
export function operandUsage(command: Command): string | undefined {
  const main = mainFlagOf(command);
  return main ? `FILE${command.flags[main]?.repeatable ? "..." : ""}` : command.operands?.usage;
}

/** Moves the main file to where the command declares it. What is left over stays an operand, and is refused later. */
export function placeFiles(
  command: Command,
  given: Given,
  operands: string[],
  usage: (message: string) => Error,
): { given: Given; operands: string[] } {
  const { flags } = command;
  if (!flags.file && Array.isArray(given.file)) {
    const { file, ...others } = given;
    const files = [...file, ...operands];
    if (file.includes("")) throw usage("--file is empty");
    if (files.length > 1 && !flagsOf(command).file?.repeatable) throw usage("only one file is taken here");
    return placeFiles(command, others, files, usage);
  }
  const main = mainFlagOf(command);
  if (!main || given[main] || operands.length === 0) return { given, operands };
  const files = flags[main]?.repeatable ? operands : operands.slice(0, 1);
  // After a flag that lost its value, a stray word may be a password or a key, which no message may repeat.
  const mayBeSecret = (word: string): boolean =>
    word !== "-" &&
    !(main === "key" && isTokenUri(word)) &&
    (("password" in flags && !/\.(?:cbor|corim|cose)$/.test(word)) || !isPlausiblePath(word)) &&
    !exists(word);
  if (files.some(mayBeSecret)) {
    throw usage("an argument names no file that exists, and is not shown since it may be a secret");
  }
  return { given: { ...given, [main]: files }, operands: operands.slice(files.length) };
}
