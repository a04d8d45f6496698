import { failure } from "../core/findings.js";
import { type InputRules, readInput } from "../core/input.js";
import { asTextOrLatin1 } from "../core/text.js";
import { exists } from "./folder.js";
import { isPlausiblePath } from "./key-argument.js";

/** A passphrase or PIN: the first line of a file, as with OpenSSL's `file:`. */
export function readSecret(file: string, outputs?: InputRules["outputs"]): string {
  // A passphrase can look like any word, so only a name with a folder or an extension is shown.
  if (file !== "-" && !exists(file) && !(/[\\/]|\.[a-z]{2,4}$/.test(file) && isPlausiblePath(file))) {
    throw failure(
      "file-missing",
      "the file for the passphrase or PIN does not exist, and its name is not shown in case it is the secret itself; name a file, or set CORIMKIT_PASSPHRASE",
    );
  }
  const [line = ""] = asTextOrLatin1(readInput(file, { maxSize: 1 << 16, outputs }).bytes).split(/[\r\n]/, 1);
  return line;
}
