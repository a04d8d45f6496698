// Turns the text of a flag into what the library takes. The library refuses a number that is NaN, and names the flag.
import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { parseTime, timeForms } from "../core/time.js";

/** The value of `--at`. */
export function timeIn(text: string | undefined): Date | undefined {
  if (text === undefined) return undefined;
  const seconds = parseTime(text);
  if (seconds === undefined) throw failure("usage", `--at ${quote(text)} is not a time; ${timeForms}`);
  return new Date(seconds * 1000);
}

/** The value of `--timeout`, which may end in "s". */
export function secondsIn(text: string | undefined): number | undefined {
  return text === undefined ? undefined : Number(text.replace(/s$/, ""));
}

/** A whole number, in decimal or hex. */
export function numberIn(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  return /^(?:\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : Number.NaN;
}
