import { nearest } from "../core/nearest.js";
import { catalogue, wordsUnder } from "./catalogue.js";

/** What people try, often since another tool calls it so, and the command that does it here. */
const otherNames = new Map(
  Object.entries({
    compare: "diff",
    decode: "inspect",
    display: "inspect",
    dump: "inspect",
    genkey: "key generate",
    hash: "fingerprint",
    info: "inspect",
    "key create": "key generate",
    "key new": "key generate",
    keygen: "key generate",
    lint: "validate",
    "measure sev": "measure snp",
    new: "init",
    provision: "submit",
    push: "submit",
    show: "inspect",
    "swid create": "coswid create",
    upload: "submit",
    version: "--version",
    view: "inspect",
  }),
);

/** The fix for a word that is no command, or no command of its group. `next` is the word after it. */
export function commandSuggestion(
  typed: string,
  group: string | undefined,
  next: string | undefined,
): string {
  const known = [...wordsUnder(group).keys()];
  const word = typed.toLowerCase();
  const slips = Math.min(3, Math.max(1, word.length >> 1));
  const slipOf = (words: readonly string[], most: number): string[] =>
    [nearest(word, words, most) ?? []].flat();
  const lastWords = catalogue
    .map(({ name }) => name.split(" ").at(-1) as string)
    .concat([...otherNames.keys()]);
  const guesses = [
    (): string[] => commandsCalled(word, group, next),
    (): string[] => slipOf(known, 1),
    (): string[] => (word.length > 2 ? known.filter((name) => name.startsWith(word)) : []),
    // A file stands where the command should be.
    (): string[] => (/[./]/.test(word) ? [group === "measure" ? "fingerprint" : "inspect"] : []),
    (): string[] => slipOf(lastWords, 1).flatMap((meant) => commandsCalled(meant, group, next)),
    (): string[] => slipOf(known, slips),
  ];
  const names = guesses.map((guess) => guess()).find((some) => some.length > 0);
  if (names) return `did you mean ${names.map((name) => `"${name}"`).join(" or ")}?`;
  return group ? `use one of ${known.join(", ")}` : "corimkit --help lists the commands";
}

/** The commands that a correctly spelled word may stand for, where it is in the wrong place. */
function commandsCalled(word: string, group: string | undefined, next: string | undefined): string[] {
  const names = catalogue.map(({ name }) => name);
  return (
    [
      // The words are in the other order, or joined: `create comid`, `comid-create`.
      names.filter((name) => name === `${next} ${word}` || name === word.replace(/[-_:]/, " ")),
      [otherNames.get(`${group} ${word}`) ?? []].flat(),
      names.filter((name) => name === word),
      [otherNames.get(word) ?? []].flat(),
      names.filter((name) => name.endsWith(` ${word}`)),
    ].find((some) => some.length > 0) ?? []
  );
}
