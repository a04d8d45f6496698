import { fromHex } from "../core/bytes.js";
import { type MeasuringAlgorithm, measuringAlgorithm, measuringAlgorithms } from "../core/digests.js";
import { type CorimkitError, failure } from "../core/findings.js";
import { suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";

/** A whole number, which may be given as text in decimal or with `0x`. */
export type Numeral = number | bigint | string;

/** Bytes, or their hex. */
export type Hex = string | Uint8Array;

export function badOption(message: string): CorimkitError {
  return failure("usage", message);
}

export function numberOption(name: string, given: Numeral, least: bigint, most: bigint): bigint {
  const exact = typeof given !== "number" || Number.isSafeInteger(given);
  const text = String(given).trim();
  const value = exact && /^(?:\d+|0x[\da-f]+)$/i.test(text) ? BigInt(text) : undefined;
  if (value !== undefined && value >= least && value <= most) return value;
  const limit = most > 1n << 24n ? `0x${most.toString(16)}` : most;
  throw badOption(
    `--${name} must be a whole number from ${least} to ${limit}, in decimal or with 0x; found ${quote(text)}`,
  );
}

export function hexOption(name: string, given: Hex): Uint8Array {
  if (given instanceof Uint8Array) return given;
  const bytes = typeof given === "string" ? fromHex(given.trim().replace(/^0x/i, "")) : undefined;
  if (bytes) return bytes;
  throw badOption(`--${name} must be hex, with two digits for each byte; found ${quote(String(given))}`);
}

/** The case of the letters does not matter. */
export function choiceOption<T extends string>(name: string, given: string, choices: readonly T[]): T {
  const text = String(given);
  const choice = choices.find((known) => known.toLowerCase() === text.toLowerCase());
  if (choice !== undefined) return choice;
  throw badOption(`--${name} cannot be ${quote(text)}; ${suggestion(text, choices)}`);
}

export function algorithmOption(given: string | number = "sha-256"): MeasuringAlgorithm {
  const algorithm = measuringAlgorithm(given);
  if (algorithm) return algorithm;
  throw badOption(`--alg cannot be ${quote(String(given))}; use one of ${measuringAlgorithms.join(", ")}`);
}
