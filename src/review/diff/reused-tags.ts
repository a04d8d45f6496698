import { quote } from "../../core/printable.js";
import type { Statement, TagName } from "../../manifest/statements/statement.js";
import { groupBy } from "../grouping.js";
import type { Alert } from "./changes.js";
import type { DiffEntry } from "./entries.js";
import { bothSides, type Sides } from "./sides.js";

/**
 * A verifier that has a tag already may keep it, and never see its new content. That holds too for content which
 * only moved between tags, and is no difference between the manifests.
 */
export function reusedTags(
  entries: Sides<readonly DiffEntry[]>,
  regrouped: readonly Statement[],
  tags: Sides<readonly TagName[]>,
): Alert[] {
  const names = new Map<TagName | undefined, string>();
  const [olds, news] = bothSides(tags, (side) => groupBy(side, nameOf));
  for (const [name, own] of olds) {
    for (const tag of news.get(name)?.concat(own) ?? []) names.set(tag, name);
  }
  const contents = bothSides(entries, (side) => groupBy(side, ({ statement }) => names.get(statement.tag)));
  const rearranged = new Set(regrouped.map(({ tag }) => names.get(tag)));
  return [...news].flatMap(([name, [tag]]): Alert[] => {
    const [old, current] = bothSides(contents, (side) => new Set(side.get(name)?.map((e) => e.meaning)));
    const isSame = old.size === current.size && [...old].every((meaning) => current.has(meaning));
    if (isSame && !rearranged.has(name)) return [];
    const message = `the content of tag ${quote(tag?.id ?? "")} changed under the same tag id and version (${tag?.version})`;
    return [{ code: "tag-reused", message }];
  });
}

function nameOf({ kind, id, version }: TagName): string | undefined {
  return id === undefined ? undefined : `${kind} ${version} ${id}`;
}
