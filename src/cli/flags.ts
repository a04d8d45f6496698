// Reads flags and operands with yargs' parser, by cocli's rules.
import { Parser } from "yargs/helpers";
import { nearest } from "../core/nearest.js";
import { withoutEscapedBytes } from "../node/byte-path.js";
import { isPlausiblePath, refuseKeyAsName } from "../node/key-argument.js";
import { type Flag, type FlagTable, isPath } from "./command.js";

/** A switch is on or off. A flag that takes a value has every value that it was given. */
export type Given = Record<string, boolean | string[] | undefined>;

/** Makes the error for a wrong command line. */
type Usage = (message: string) => Error;

const configuration = {
  // The word after a flag is its value, even a password that starts with a hyphen.
  "nargs-eats-options": true,
  // Names are taken as they are declared, and operands as they are written.
  "boolean-negation": false,
  "camel-case-expansion": false,
  "dot-notation": false,
  "parse-positional-numbers": false,
  "unknown-options-as-args": true,
};

export function readFlags(
  argv: readonly string[],
  flags: FlagTable,
  usage: Usage,
): { given: Given; operands: string[] } {
  const { words, unknown } = spellOut(argv, flags);
  const names = Object.keys(flags);
  const narg = Object.fromEntries(names.map((name) => [name, 1]));
  const { _: operands, ...found } = Parser(words, { string: names, narg, configuration });
  const given: Given = {};
  for (const [name, values] of Object.entries<string | string[] | undefined>(found)) {
    given[name] = flagValue(name, flags[name] as Flag, [values].flat(), usage);
  }
  // This comes last, because an unknown flag may be the rest of a key that was given as a value.
  if (unknown) throw usage(unknownFlagMessage(unknown, names));
  return { given, operands: operands as string[] };
}

/**
 * Writes each flag in its long form, and each switch with its value, up to the first unknown flag.
 * yargs would read cocli's `-tFILE` as a group of switches, and the operand in `--strict false` as a value.
 */
function spellOut(argv: readonly string[], flags: FlagTable): { words: string[]; unknown?: string } {
  const declared = Object.entries(flags);
  const [rest, words]: [string[], string[]] = [[...argv], []];
  while (rest.length > 0 && rest[0] !== "--") {
    const word = rest.shift() as string;
    const [, spelling, tail = ""] = /^(--[^=]+|-[^-])(.*)$/s.exec(word) ?? [];
    const [name, flag] =
      declared.find(([long, { short }]) => spelling === `--${long}` || (short && spelling === `-${short}`)) ??
      [];
    if (!spelling) words.push(word);
    else if (!flag) return { words, unknown: Object.hasOwn(flags, word.slice(1)) ? word : spelling };
    else if (tail.startsWith("=")) words.push(`--${name}${tail}`);
    else if (flag.value) words.push(`--${name}`, ...(tail ? [tail] : rest.splice(0, 1)));
    else {
      words.push(`--${name}=true`);
      if (tail) rest.unshift(`-${tail}`);
    }
  }
  return { words: [...words, ...rest] };
}

function flagValue(name: string, flag: Flag, texts: (string | undefined)[], usage: Usage): Given[string] {
  const values = texts.map((text) => {
    if (text === undefined) throw usage(`--${name} needs a value`);
    if (flag.value && /(?:^|-)key$/.test(name)) refuseKeyAsName(text, `the value of --${name}`);
    return isPath(flag) ? text : withoutEscapedBytes(text);
  });
  if (flag.value) return values;
  const states = values.map(switchValue);
  if (states.includes(undefined)) throw usage(`--${name} is true or false`);
  return states.at(-1);
}

function unknownFlagMessage(spelling: string, names: readonly string[]): string {
  if (/^-v$/i.test(spelling)) return `unknown flag ${spelling}; did you mean "--version"?`;
  if (!spelling.startsWith("--")) {
    return `unknown flag ${spelling}${spelling.length > 2 ? `; did you mean "-${spelling}"?` : ""}`;
  }
  if (!isPlausiblePath(spelling.slice(2)))
    return "unknown flag, which is not shown since it looks like a key";
  const typed = spelling.slice(2);
  const meant =
    nearest(typed, names, 1) ??
    names.find((name) => name.split("-").includes(typed)) ??
    nearest(typed, names, Math.min(6, typed.length / 3));
  return `unknown flag ${spelling}${meant ? `: did you mean "--${meant}"?` : ""}`;
}

export function switchValue(text: string): boolean | undefined {
  if (/^(?:1|t|true|yes|on)$/i.test(text)) return true;
  return /^(?:0|f|false|no|off)$/i.test(text) ? false : undefined;
}
