import yargs, { type Argv, type Options } from "yargs";
import { failure } from "../core/findings.js";
import { suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import { catalogue, groups, wordsUnder } from "./catalogue.js";
import type { Command, Flag, Flags, Listing } from "./command.js";
import { globalFlags } from "./shared-flags.js";

/** Replaced by the bundler. */
declare const CORIMKIT_VERSION: string;

export type Invocation =
  | { readonly text: string }
  | { readonly command: Command; readonly given: Record<string, unknown>; readonly operands: string[] };

/** The command to run with what was given for it, or the help or version text to print. */
export async function parseArguments(argv: readonly string[]): Promise<Invocation> {
  const { words, rest } = takeCommandWords(argv);
  const name = words.join(" ");
  const listing = catalogue.find((candidate) => candidate.name === name);
  const command = listing && (await listing.load()).default;
  const flags: Flags = { ...command?.flags, ...globalFlags };
  const usage = (message: string): Error =>
    failure("usage", `${message}; see corimkit ${name && `${name} `}--help`);

  const parser = parserFor(flags);
  const parsed = parser
    .fail((message) => {
      throw usage(message);
    })
    .parseSync(spellOut(rest, flags, usage));
  if (parsed.version) return { text: CORIMKIT_VERSION };
  if (!listing || !command) return { text: await groupHelp(parser, words[0]) };
  if (parsed.help) return { text: await commandHelp(parser, listing, command) };

  const operands = parsed._.map(String);
  const { least = 0, most = 0, usage: expected } = command.operands ?? {};
  if (operands.length < least) throw usage(`${expected} is missing`);
  // After a flag that lost its value, the stray word may be a password.
  const stray = "password" in flags ? "there" : quote(operands[most] ?? "");
  if (operands.length > most) throw usage(`${stray} is one argument too many`);
  return { command, given: parsed, operands };
}

/** Global flags may stand before or between the words of a command, as in cocli. */
function takeCommandWords(argv: readonly string[]): { words: string[]; rest: string[] } {
  const words: string[] = [];
  const rest: string[] = [];
  const tokens = [...argv];
  while (tokens.length > 0 && !catalogue.some(({ name }) => name === words.join(" "))) {
    const token = tokens.shift() as string;
    const known = [...wordsUnder(words[0]).keys()];
    if (token.startsWith("-")) {
      rest.push(token, ...((globalFlags as Flags)[token.slice(2)]?.value ? tokens.splice(0, 1) : []));
    } else if (token === "help") rest.push("--help");
    else if (known.includes(token)) words.push(token);
    else {
      throw failure(
        "usage",
        `unknown command ${quote([...words, token].join(" "))}; ${suggestion(token, known)}`,
      );
    }
  }
  return { words, rest: [...rest, ...tokens] };
}

/**
 * Rewrites each flag as `--name=value`. yargs would read cocli's `-tFILE` as a group of switches,
 * and a password that starts with a hyphen as another flag.
 */
function spellOut(argv: readonly string[], own: Flags, usage: (message: string) => Error): string[] {
  const flags: [string, Flag][] = Object.entries({
    ...own,
    help: { short: "h", describe: "" },
    version: { describe: "" },
  });
  const tokens = [...argv];
  const spelled: string[] = [];
  const operands: string[] = [];
  for (let token = tokens.shift(); token !== undefined && token !== "--"; token = tokens.shift()) {
    const [, long, short, tail] = /^(?:--([^=]+)|-([^-]))(.*)$/s.exec(token) ?? [];
    if (tail === undefined) {
      operands.push(token);
      continue;
    }
    const [name, flag] =
      flags.find(([known, { short: letter }]) => (long ? known === long : letter === short)) ?? [];
    if (!flag) {
      const hint = long
        ? `: ${suggestion(
            `--${long}`,
            flags.map(([known]) => `--${known}`),
          )}`
        : "";
      throw usage(`unknown flag ${long ? `--${long}` : `-${short}`}${hint}`);
    }
    if (flag.value) {
      const value = tail === "" ? tokens.shift() : tail.replace(/^=/, "");
      if (value === undefined) throw usage(`--${name} needs a value`);
      // yargs strips quotes around a value, so it is given a pair to strip.
      spelled.push(`--${name}="${value}"`);
    } else if (tail.startsWith("=")) {
      const on = switchValue(tail.slice(1));
      if (on === undefined) throw usage(`--${name} is true or false`);
      spelled.push(`--${name}=${on}`);
    } else {
      spelled.push(`--${name}=true`);
      if (tail) tokens.unshift(`-${tail}`);
    }
  }
  return [...spelled, "--", ...operands, ...tokens];
}

export function switchValue(text: string): boolean | undefined {
  return /^(?:1|t|true|yes|on)$/i.test(text)
    ? true
    : /^(?:0|f|false|no|off)$/i.test(text)
      ? false
      : undefined;
}

function parserFor(flags: Flags): Argv {
  const options = Object.entries(flags).map(([name, flag]): [string, Options] => [
    name,
    {
      alias: flag.short,
      type: flag.value ? "string" : "boolean",
      array: flag.repeatable,
      group: name in globalFlags ? "Flags of every command:" : "Flags:",
      describe: [flag.describe, flag.choices && `(${flag.choices.join(", ")})`, flag.required && "[required]"]
        .filter(Boolean)
        .join(" "),
    },
  ]);
  return yargs([])
    .detectLocale(false)
    .exitProcess(false)
    .help(false)
    .version(false)
    .parserConfiguration({
      "camel-case-expansion": false,
      "dot-notation": false,
      "greedy-arrays": false,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    })
    .options(Object.fromEntries(options))
    .option("help", {
      alias: "h",
      type: "boolean",
      group: "Flags of every command:",
      describe: "show this help",
    })
    .option("version", {
      type: "boolean",
      group: "Flags of every command:",
      describe: "show corimkit's version",
    });
}

function width(): number {
  return Math.min(process.stdout.columns || 100, 100);
}

async function groupHelp(parser: Argv, group: string | undefined): Promise<string> {
  const summary = group
    ? groups[group]
    : "measure artifacts, bundle them into CoRIMs, sign, verify, extract and submit";
  const lines = [...wordsUnder(group)].map(([word, text]) => `  ${word.padEnd(13)} ${text}`);
  const flags = await parser.wrap(width()).getHelp();
  return `corimkit ${group ? `${group} ` : ""}COMMAND [flags]\n\n${summary}\n\nCommands:\n${lines.join("\n")}\n\n${flags}`;
}

async function commandHelp(
  parser: Argv,
  { name, summary }: Listing,
  { operands, example }: Command,
): Promise<string> {
  const flags = await parser.wrap(width()).getHelp();
  return `corimkit ${name} ${operands ? `${operands.usage} ` : ""}[flags]\n\n${summary}\n\n${flags}\n\nExample:\n  corimkit ${name} ${example}`;
}
