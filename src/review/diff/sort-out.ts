import type { Statement } from "../../manifest/statements/statement.js";
import { type Entry, entryMaker, type Sides } from "./entries.js";
import { ownersOf, withNewTarget } from "./owners.js";

interface SortedOut {
  readonly entries: Sides<Entry[]>;
  /** Whether the other manifest does not say the same. */
  differs(entry: Entry): boolean;
}

export function sortOut(statements: Sides<readonly Statement[]>): SortedOut {
  const owners = ownersOf(statements);
  const make = entryMaker(statements);
  const entryOf = (statement: Statement): Entry => make(statement, owners.ownerOf(statement));
  const meaningsOf = (entries: readonly Entry[]): Set<string> =>
    new Set(entries.map(({ meaning }) => meaning));

  const news = statements[1].map(entryOf);
  const inNew = meaningsOf(news);
  // What a tag says of itself, whichever tag that is.
  const anywhere = (statement: Statement): string => make(statement, "").meaning;
  const aboutTags = (side: readonly Statement[]): Set<string> =>
    new Set(side.filter(({ aboutTag }) => aboutTag).map(anywhere));
  const aboutNew = aboutTags(statements[1]);
  const updated = statements[0].map((statement) => {
    const renamed = withNewTarget(statement, owners);
    const isThere =
      renamed && (renamed.aboutTag ? aboutNew.has(anywhere(renamed)) : inNew.has(entryOf(renamed).meaning));
    return isThere ? renamed : statement;
  });
  const olds = updated.map(entryOf);
  const [inOld, aboutOld] = [meaningsOf(olds), aboutTags(updated)];

  const different = new Set<Entry>();
  for (const [entries, said, saidOfTags] of [
    [olds, inNew, aboutNew],
    [news, inOld, aboutOld],
  ] as const) {
    for (const entry of entries) {
      const { statement, meaning } = entry;
      // A tag that was split, merged or added has no one counterpart.
      if (!(owners.isUnpaired(statement) ? saidOfTags.has(anywhere(statement)) : said.has(meaning)))
        different.add(entry);
    }
  }
  return { entries: [olds, news], differs: (entry) => different.has(entry) };
}
