import type { Step } from "../../schema/schema.js";
import { integerOf, isMapping } from "../../schema/syntax/node.js";
import type { Tree } from "../../schema/syntax/tree.js";
import { USWID_SHA_1 } from "../coswid/uswid-shapes.js";
import { Origins, sha1Fields, type TemplateMapping, templateValue } from "./template-values.js";

/** Turns python-uswid's JSON into CoSWID templates. Unknown keys are passed on, for the template's parser to report. */
export function fromUswidJson({ root, locate }: Tree): Tree {
  const origins = new Origins();

  function convert(node: unknown, path: readonly Step[]): unknown {
    if (Array.isArray(node)) return node.map((item, index) => convert(item, [...path, index]));
    if (!isMapping(node)) return node;
    const keys = new Map<string, string>();
    const mapping: TemplateMapping = Object.create(null);
    for (const [key, value] of Object.entries(node)) {
      // Intel's FSP has underscores. Where both spellings are given, one stays and is refused as unknown.
      const usual = key === "links" ? "link" : key.replaceAll("_", "-");
      const name = usual in node || usual in mapping ? key : usual;
      keys.set(name, key);
      const converted = name === "extensions" ? value : templateValue(name, convert(value, [...path, key]));
      mapping[name] =
        name === "payload" || name === "evidence" ? joined(converted, [...path, key]) : converted;
    }
    if (Array.isArray(mapping.hash)) adaptHash(mapping, mapping.hash);
    return origins.note(mapping, (name) => {
      const key = name && keys.get(name);
      return locate(key ? [...path, key] : path);
    });
  }

  /**
   * Joins the payloads that python-uswid writes, one for each file. If they conflict, they stay a list and are refused
   * later.
   */
  function joined(entries: unknown, path: readonly Step[]): unknown {
    if (!Array.isArray(entries) || !entries.every(isMapping)) return entries;
    const one: TemplateMapping = Object.create(null);
    const lists = new Map<string, unknown[]>();
    for (const [name, value] of entries.flatMap(Object.entries)) {
      if (name === "file" || name === "directory") {
        const list = lists.get(name) ?? [];
        for (const item of [value].flat()) list.push(item);
        lists.set(name, list);
        one[name] = list;
      } else if (name in one) return entries;
      else one[name] = value;
    }
    return origins.note(one, () => locate(path));
  }

  const tags =
    isMapping(root) && "corim_tags" in root ? convert(root.corim_tags, ["corim_tags"]) : convert(root, []);
  return origins.treeOf(Array.isArray(tags) && tags.length === 1 ? tags[0] : tags);
}

/** Intel's FSP has the digest before its algorithm, and the algorithm may be text. */
function adaptHash(file: TemplateMapping, pair: readonly unknown[]): void {
  const numberIn = (item: unknown): unknown =>
    typeof item === "string" && /^-?\d{1,3}$/.test(item) ? Number(item) : integerOf(item);
  const [given, digest] = numberIn(pair[0]) === undefined ? pair.toReversed() : pair;
  const algorithm = numberIn(given);
  if (pair.length !== 2 || algorithm === undefined || typeof digest !== "string") return;
  if (algorithm === USWID_SHA_1 && /^[\da-f]{40}$/i.test(digest) && !("extensions" in file)) {
    delete file.hash;
    Object.assign(file, sha1Fields(digest));
  } else file.hash = [algorithm, digest];
}
