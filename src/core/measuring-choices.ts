import { failure } from "./findings.js";
import { suggestion } from "./nearest.js";
import { quote } from "./printable.js";

export const ways = ["file", "flat", "authenticode", "mcuboot", "segments"] as const;

/** Which bytes of a file a digest covers. Later releases may add more ways. */
export type Way = (typeof ways)[number];

/** How to measure a file. The choices apply in the order in which they are declared. */
export interface MeasuringChoices {
  /** A FIT image, a FIP entry, a PE section, or a file in a tar or zip archive. */
  member?: string;
  /** Which bytes to hash. The default, `file`, is all of them. */
  as?: Way;
  /** The byte that fills the gaps of a flat image, and the padding. 0 unless given. */
  gapFill?: number;
  offset?: number;
  /** How many bytes to hash, starting at `offset`. The default is all the rest. */
  length?: number;
  /** The length to pad to. */
  padTo?: number;
}

/** As templates and flags spell them. */
export const choiceNames: Readonly<Record<keyof MeasuringChoices, string>> = {
  member: "member",
  as: "as",
  gapFill: "gap-fill",
  offset: "offset",
  length: "length",
  padTo: "pad-to",
};

const keys = Object.keys(choiceNames) as (keyof MeasuringChoices)[];

function wrongUsage(message: string): never {
  throw failure("usage", message);
}

/** Checks what a user gave, where a number may be text in decimal or hex. Gives nothing if no choice was made. */
export function readChoices(
  given: { [Key in keyof MeasuringChoices]?: unknown },
): MeasuringChoices | undefined {
  const made = keys.filter((key) => given[key] !== undefined);
  if (made.length === 0) return undefined;
  const choices: MeasuringChoices = {};
  for (const key of made) {
    if (key === "member") choices.member = memberNamed(given.member);
    else if (key === "as") choices.as = wayNamed(given.as);
    else
      choices[key] = numberOf(
        given[key],
        choiceNames[key],
        key === "gapFill" ? 0xff : Number.MAX_SAFE_INTEGER,
      );
  }
  const hasGaps = choices.as === "flat" || choices.as === "mcuboot" || choices.padTo !== undefined;
  if (choices.gapFill !== undefined && !hasGaps) {
    wrongUsage("gap-fill has nothing to fill; measure as flat, or add pad-to");
  }
  return choices;
}

function memberNamed(name: unknown): string {
  return typeof name === "string" && name !== "" ? name : wrongUsage("member must be the name of a member");
}

function wayNamed(name: unknown): Way {
  const text = String(name);
  return (
    ways.find((way) => way === text.toLowerCase()) ??
    wrongUsage(`a file cannot be measured as ${quote(text)}; ${suggestion(text, ways)}`)
  );
}

function numberOf(given: unknown, name: string, most: number): number {
  const text = typeof given === "object" ? "" : String(given);
  // Other tools read a leading zero as octal.
  if (/^(?:0|[1-9]\d*|0x[\da-f]+)$/i.test(text) && Number(text) <= most) return Number(text);
  const range = most === 0xff ? "one byte, such as 255 or 0xff" : "a number of bytes, such as 4096 or 0x1000";
  return wrongUsage(`${name} must be ${range}, not ${quote(text)}`);
}

/** The words to write in a template, such as `as: flat, gap-fill: 0xff`. */
export function choicesText(choices: MeasuringChoices): string {
  return keys
    .flatMap((key) => {
      const value = choices[key];
      if (value === undefined) return [];
      const isPlain = key === "as" || /^(?!(?:true|false|null)$)[a-z][\w./-]*$/i.test(String(value));
      const text =
        typeof value === "number" ? `0x${value.toString(16)}` : isPlain ? value : JSON.stringify(value);
      return `${choiceNames[key]}: ${text}`;
    })
    .join(", ");
}
