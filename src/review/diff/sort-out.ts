import type { Statement } from "../../manifest/statements/statement.js";
import { type DiffEntry, entryMaker, type Meaning } from "./entries.js";
import { ownersOf, withNewTarget } from "./owners.js";
import type { Sides } from "./sides.js";

interface SortedOut {
  readonly entries: Sides<DiffEntry[]>;
  /** Whether the other manifest lacks what an entry of the given side states. */
  differs(entry: DiffEntry, side: 0 | 1): boolean;
}

/** Makes the entries of both manifests, and finds out which of them only one manifest has. */
export function sortOut(statements: Sides<readonly Statement[]>): SortedOut {
  const owners = ownersOf(statements);
  const make = entryMaker(statements);
  const entryOf = (statement: Statement): DiffEntry => make(statement, owners.ownerOf(statement));
  // What a tag states about itself, without regard to which tag it is.
  const inAnyTag = (statement: Statement): Meaning => make(statement, "").meaning;

  const news = statements[1].map(entryOf);
  for (const { statement, meaning } of news) {
    meaning.inNew = true;
    if (statement.aboutTag) inAnyTag(statement).inNew = true;
  }
  const olds = statements[0].map((statement) => {
    const renamed = withNewTarget(statement, owners);
    const isThere = renamed && (renamed.aboutTag ? inAnyTag(renamed) : entryOf(renamed).meaning).inNew;
    return entryOf(isThere ? renamed : statement);
  });
  for (const { statement, meaning } of olds) {
    meaning.inOld = true;
    if (statement.aboutTag) inAnyTag(statement).inOld = true;
  }

  return {
    entries: [olds, news],
    differs({ statement, meaning }, side) {
      // A tag that was split, merged or added has no single counterpart, so any tag may state the same.
      const { inOld, inNew } = owners.isUnpaired(statement) ? inAnyTag(statement) : meaning;
      return !(side === 0 ? inNew : inOld);
    },
  };
}
