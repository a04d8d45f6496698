import { nearest, suggestion } from "../core/nearest.js";
import { catalogue, wordsUnder } from "./catalogue.js";

/** What other tools call these commands. */
const otherNames = new Map(
  Object.entries({
    compare: "diff",
    decode: "inspect",
    dump: "inspect",
    genkey: "key generate",
    hash: "fingerprint",
    info: "inspect",
    keygen: "key generate",
    lint: "validate",
    new: "init",
    provision: "submit",
    push: "submit",
    show: "inspect",
    upload: "submit",
    version: "--version",
    view: "inspect",
  }),
);

/** The fix for a word that is no command, or none of its group. `next` is the word after it. */
export function commandSuggestion(word: string, group: string | undefined, next: string | undefined): string {
  const names = catalogue.map(({ name }) => name);
  const known = [...wordsUnder(group).keys()];
  const candidates = [
    // The words are in the other order, or joined: `create comid`, `comid-create`.
    names.filter((name) => name === `${next} ${word}` || name === word.replace(/[-_:]/, " ")),
    names.filter((name) => name === word),
    [otherNames.get(word) ?? []].flat(),
    names.filter((name) => name.endsWith(` ${word}`)),
    // A file where the command should be.
    /[./]/.test(word) && !nearest(word, known, 1) ? ["inspect"] : [],
  ].find((some) => some.length > 0);
  if (!candidates) return suggestion(word, known);
  return `did you mean ${candidates.map((name) => `"${name}"`).join(" or ")}?`;
}
