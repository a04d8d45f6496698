import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { isTokenUri, keyInPlaceOfPath, spellsPrivateKey } from "../core/private-key.js";
import { isPlausiblePath } from "../node/key-argument.js";
import { catalogue, wordsUnder } from "./catalogue.js";
import type { Command, FlagTable } from "./command.js";
import { flagsOf, placeFiles } from "./file-operands.js";
import { type Given, readFlags } from "./flags.js";
import { globalFlags, informingFlags } from "./shared-flags.js";
import { commandSuggestion } from "./wrong-command.js";

/** Replaced by the bundler. */
declare const CORIMKIT_VERSION: string;

type Invocation =
  | { readonly text: string }
  | { readonly command: Command; readonly given: Given; readonly operands: string[] };

/** The command to run with what was given for it, or the help or version text to print. */
export async function parseArguments(argv: readonly string[]): Promise<Invocation> {
  // The shell may have split the key into words.
  if ([...argv, argv.join(" ")].some(spellsPrivateKey)) throw keyInPlaceOfPath();
  const { words, rest } = takeCommandWords(argv);
  const name = words.join(" ");
  const listing = catalogue.find((candidate) => candidate.name === name);
  const command = listing && (await listing.load()).default;
  const flags: FlagTable = { ...(command && flagsOf(command)), ...globalFlags, ...informingFlags };
  const usage = (message: string): Error =>
    failure(
      "usage",
      message.endsWith("?") ? message : `${message}; see corimkit ${name && `${name} `}--help`,
    );

  const read = readFlags(rest, flags, usage);
  if (read.given.version) return { text: CORIMKIT_VERSION };
  if (!listing || !command || read.given.help) {
    const { commandHelp, groupHelp } = await import("./help.js");
    return { text: listing && command ? commandHelp(listing, command) : groupHelp(words[0]) };
  }

  const { given, operands } = placeFiles(command, read.given, read.operands, usage);
  const { least = 0, most = 0, usage: expected } = command.operands ?? {};
  if (operands.length < least) {
    throw usage(`${expected?.split(" ")[operands.length]?.replace("...", "")} is missing`);
  }
  // After a flag that lost its value, the stray word may be a password, a key, or a token's URI with its PIN.
  if (operands.length > most) {
    const stray = operands.slice(most);
    const isSecret = "password" in flags || stray.some(isTokenUri) || !isPlausiblePath(stray.join(" "));
    throw usage(`${isSecret ? "there" : quote(operands[most] ?? "")} is one argument too many`);
  }
  return { command, given, operands };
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
      rest.push(token, ...((globalFlags as FlagTable)[token.slice(2)]?.value ? tokens.splice(0, 1) : []));
    } else if (token === "help") rest.push("--help");
    else if (known.includes(token)) words.push(token);
    else {
      throw failure(
        "usage",
        `unknown command ${quote([...words, token].join(" "))}; ${commandSuggestion(token, words[0], tokens[0])}`,
      );
    }
  }
  return { words, rest: [...rest, ...tokens] };
}
