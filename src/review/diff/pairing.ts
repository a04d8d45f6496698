import { componentKeys } from "../../formats/profiles/conventions.js";
import { groupBy } from "../grouping.js";
import { bestMatches, type Pair } from "./best-match.js";
import type { DiffEntry } from "./entries.js";
import { bothSides, type Sides } from "./sides.js";

type Entries = Sides<readonly DiffEntry[]>;
type Identity = (entry: DiffEntry) => string | undefined;

/** An entry's key, unless it is the key that a profile gives to all its components. */
function keyOf({ key }: DiffEntry): string | undefined {
  return componentKeys.includes(key) ? undefined : key;
}

/** The kinds whose names are paths, addresses or ids. A number in such a name is not a version. */
const namedExactly = /(?:file|directory|-triples|link|listed-tag)$/;
const dottedVersion = /(?<![a-z\d.])v?\d+(?:\.\d+)+/gi;

/** Takes the version out of a name: `boot-1.2` becomes `boot-`. `BL2` stays as it is, even at version 2. */
function withoutVersion(text: string | undefined, { statement, fields }: DiffEntry): string | undefined {
  // A typed key, such as an OID, is an id.
  if (text === undefined || namedExactly.test(statement.kind) || /^[\w.-]+:/.test(text)) return text;
  const version = fields.version?.[0] ?? "";
  const at = version ? text.lastIndexOf(version) : -1;
  const [before, after] = [text.slice(0, at), text.slice(at + version.length)];
  const standsAlone =
    version.includes(".") || (/(?:^|[^a-z\d])v?$/i.test(before) && !/^[a-z\d]/i.test(after));
  const rest = at >= 0 && standsAlone ? before + after : text.replace(dottedVersion, "");
  return /\p{L}/u.test(rest) ? rest : text;
}

function nameOf(entry: DiffEntry): string | undefined {
  return withoutVersion(entry.statement.name, entry);
}

function lineageOf(entry: DiffEntry): string | undefined {
  return identityOf(entry) && JSON.stringify([withoutVersion(keyOf(entry), entry), nameOf(entry)]);
}

/** Identifies an entry within its scope, by its key and name. Undefined if it has neither. */
export function identityOf(entry: DiffEntry): string | undefined {
  const { name } = entry.statement;
  return keyOf(entry) === undefined && name === undefined ? undefined : JSON.stringify([keyOf(entry), name]);
}

/**
 * Finds which entries of one scope are two states of one thing. `changed` are those without an equal on the
 * other side, among `all`.
 */
export function pairsAmong(changed: Entries, all: Entries): Pair[] {
  const pairs: Pair[] = [];
  let left = changed;
  const take = (found: readonly Pair[]): void => {
    if (found.length === 0) return;
    for (const pair of found) pairs.push(pair);
    left = bothSides(left, (side, index) => {
      if (found.length === side.length) return [];
      const taken = new Set(found.map((pair) => pair[index]));
      return side.filter((entry) => !taken.has(entry));
    });
  };
  for (const identity of identities(all)) {
    if (left.some(({ length }) => length === 0)) return pairs;
    const [olds, news] = bothSides(left, (side) => groupBy(side, identity));
    take([...olds].flatMap(([id, entries]) => bestMatches([entries, news.get(id) ?? []], true)));
  }
  // Two entries with different keys or names are different things, so at least one of a pair must now be nameless.
  const isNameless = (entry: DiffEntry): boolean => identityOf(entry) === undefined;
  take(
    bestMatches(
      bothSides(left, (side) => side.filter(isNameless)),
      isSole(all),
    ),
  );
  if (left.some((side) => side.some(isNameless))) {
    take(bestMatches(left, false, (a, b) => (isNameless(a) || isNameless(b)) && shareValue(a, b)));
  }
  return pairs;
}

/** The ways to recognise an entry in the other manifest, the most reliable first. */
function* identities(all: Entries): Generator<Identity> {
  yield identityOf;
  yield lineageOf;
  yield ifUnique(keyOf, all);
  yield ifUnique(nameOf, all);
  const kind = all[0][0]?.statement.kind;
  if (kind === "software") yield ({ statement }) => statement.tag?.id;
  if (kind === "signer" || (kind === "software" && isSole(all))) yield () => "";
}

function isSole(all: Entries): boolean {
  return all.every(({ length }) => length === 1);
}

/** A key that several measurements share, under different names, is not the identity of any. */
function ifUnique(identity: Identity, all: Entries): Identity {
  const shared = new Set<string>();
  for (const [id, entries] of all.flatMap((side) => [...groupBy(side, identity)])) {
    if (new Set(entries.map(identityOf)).size > 1) shared.add(id);
  }
  return (entry) => (shared.has(identity(entry) ?? "") ? undefined : identity(entry));
}

function shareValue({ fields }: DiffEntry, other: DiffEntry): boolean {
  return Object.entries(fields).some(([name, [value = ""]]) => other.fields[name]?.includes(value));
}
