import { failure } from "../core/findings.js";
import { printable } from "../core/printable.js";
import { readSecret } from "../node/secret.js";
import type { Passphrase } from "../signing/keys/passphrase.js";
import type { FlagTable, FlagValues } from "./command.js";
import { eraseProgress } from "./screen.js";

/** There is no flag for the passphrase itself, since other users can see a command line. */
export const passphraseFlag = {
  "passphrase-file": {
    value: "FILE",
    setting: true,
    describe: "a file with the key's passphrase or the token's PIN; else CORIMKIT_PASSPHRASE, else a prompt",
  },
} as const satisfies FlagTable;

export function passphraseOf({ "passphrase-file": file }: FlagValues<typeof passphraseFlag>): Passphrase {
  return (key) => (file === undefined ? (process.env.CORIMKIT_PASSPHRASE ?? prompt(key)) : readSecret(file));
}

/** Asks for the passphrase. Gives `undefined` if standard input is no terminal. */
async function prompt(key: string): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const { createInterface } = await import("node:readline");
  // Without an output, what is typed is not shown.
  const lines = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  eraseProgress();
  process.stderr.write(`Passphrase or PIN for ${printable(key)}: `);
  const answer = await new Promise<string | undefined>((resolve) => {
    lines
      .once("line", resolve)
      .once("SIGINT", () => resolve(undefined))
      .once("close", () => resolve(undefined));
  });
  lines.close();
  process.stderr.write("\n");
  if (answer === undefined)
    throw failure("passphrase", "no passphrase was typed; run the command again", { file: key });
  return answer;
}
