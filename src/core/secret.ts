import { type InputRules, readInput } from "./input.js";
import { asTextOrLatin1 } from "./text.js";

/** A passphrase or PIN: the first line of a file, as with OpenSSL's `file:`. */
export function readSecret(file: string, outputs?: InputRules["outputs"]): string {
  const [line = ""] = asTextOrLatin1(readInput(file, { maxSize: 1 << 16, outputs }).bytes).split(/[\r\n]/, 1);
  return line;
}
