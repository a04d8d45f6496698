import type { Statement, TagName } from "../../manifest/statements/statement.js";
import { groupBy } from "../grouping.js";
import { productsOfItems } from "./products.js";
import { bothSides, type Sides } from "./sides.js";

// Tag ids change between releases, so a tag is known by what it is about: its environments, or its software.

type Statements = Sides<readonly Statement[]>;

interface Owners {
  /** What a statement belongs to: an environment, a product or a tag. Statements of different owners are never paired. */
  ownerOf(statement: Statement): string;
  /** Whether the other manifest has no tag about the same things as this statement's. */
  isUnpaired(statement: Statement): boolean;
  /** From an old tag's id to the tag that takes its place. */
  readonly successors: ReadonlyMap<string, Sides<TagName>>;
}

export function ownersOf(sides: Statements): Owners {
  const topics = bothSides(sides, topicsOfTags);
  const [oldTags, newTags] = bothSides(topics, (side) => groupBy(side.keys(), (tag) => side.get(tag)));
  const numbers = new Map(
    [...oldTags.keys()].filter((topic) => newTags.has(topic)).map((topic, at) => [topic, at]),
  );
  const numberOf = (tag?: TagName): number | undefined =>
    tag && numbers.get(topics[0].get(tag) ?? topics[1].get(tag) ?? "");
  const productOf = productsOfItems(sides);
  return {
    ownerOf(statement) {
      const { aboutTag, tag, subject, kind } = statement;
      if (aboutTag) return `tag ${numberOf(tag) ?? ""}`;
      if (tag?.kind !== "coswid") return subject.text;
      return kind === "software" ? "" : productOf(statement);
    },
    isUnpaired: ({ aboutTag, tag }) => aboutTag === true && numberOf(tag) === undefined,
    successors: successorsOf(sides, oldTags, newTags),
  };
}

function topicsOfTags(statements: readonly Statement[]): Map<TagName, string> {
  const subjects = new Map<TagName, Set<string>>();
  for (const { tag, subject } of statements) {
    if (tag && !subjects.get(tag)?.add(subject.text)) subjects.set(tag, new Set([subject.text]));
  }
  return new Map(Array.from(subjects, ([tag, own]) => [tag, JSON.stringify([tag.kind, ...[...own].sort()])]));
}

/** Pairs old and new tags that are about the same things: first those with equal content, then the last one of each. */
function successorsOf(
  sides: Statements,
  oldTags: Map<string, TagName[]>,
  newTags: Map<string, TagName[]>,
): Map<string, Sides<TagName>> {
  const successors = new Map<string, Sides<TagName>>();
  if (!sides[0].some(({ fields }) => fields.target ?? fields.href)) return successors;
  const statements = groupBy(sides.flat(), ({ tag }) => tag);
  const contentOf = (tag: TagName): string =>
    (statements.get(tag) ?? [])
      .filter(({ aboutTag, fields }) => !aboutTag && !fields.target)
      .map(({ kind, key, name, fields }) => JSON.stringify([kind, key, name, fields]))
      .sort()
      .join();
  for (const [topic, olds] of oldTags) {
    const candidates = groupBy(newTags.get(topic) ?? [], (tag) => (olds.length > 1 ? contentOf(tag) : ""));
    const pair = (old: TagName, next?: TagName): boolean =>
      Boolean(next && successors.set(old.id ?? "", [old, next]));
    const [left, ...others] = olds.filter((old) => !pair(old, candidates.get(contentOf(old))?.pop()));
    const [next, ...rivals] = [...candidates.values()].flat();
    if (left && others.length + rivals.length === 0) pair(left, next);
  }
  return successors;
}

/** Rewrites an old statement that refers to another tag of its manifest, with that tag's new id and version. */
export function withNewTarget(statement: Statement, { successors }: Owners): Statement | undefined {
  const { target, href, "tag-version": version } = statement.fields;
  const reference = (target ?? href)?.[0];
  if (reference === undefined) return undefined;
  const id = target ? reference : reference.match(/^swid:(.*)/s)?.[1];
  const [old, next] = (id !== undefined && successors.get(id)) || [];
  if (!old || next?.id === undefined || (version && version[0] !== old.version)) return undefined;
  const renamed = target ? next.id : `swid:${next.id}`;
  const fields = { ...statement.fields, [target ? "target" : "href"]: [renamed] };
  if (version) fields["tag-version"] = [next.version ?? "0"];
  return { ...statement, name: statement.name === reference ? renamed : statement.name, fields };
}
