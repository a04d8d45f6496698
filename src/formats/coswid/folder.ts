import { nearest } from "../../core/nearest.js";
import { named, optionalSetting, setting } from "../../schema/fields.js";
import { listParser } from "../../schema/list.js";
import { settings } from "../../schema/mapping.js";
import type { Schema } from "../../schema/schema.js";
import { membersOf } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import { type FolderRequest, filePath, type ListedFile, measuringOptions } from "../common/artifacts.js";
import { addFiles } from "./file-tree.js";
import type { PathElements } from "./resources.js";

const members = {
  from: setting(
    filePath,
    "A folder, tar or zip archive to list and hash, or a checksum list such as SHA256SUMS.",
  ),
  exclude: optionalSetting(listParser(filePath), "Patterns for what to leave out of it."),
  ...measuringOptions,
};
const folder = settings(members);

/** Lets a payload or evidence list a folder or take a checksum list, beside the entries that it spells out. */
export function orFromFolder<T extends PathElements>(entry: Schema<T> & { fields: object }): Schema<T> {
  // A misspelt key counts too, so that its error suggests the right name.
  const isOfFolder = (name: string): boolean =>
    !(name in entry.fields) && nearest(name, Object.keys(members), 2) !== undefined;
  return {
    ...entry,
    shape: {
      kind: "mapping",
      members: [
        ...membersOf(entry.shape),
        ...Object.values(named(members)).map((member) => ({ ...member, always: false })),
      ],
    },
    parse(node, context) {
      if (!isMapping(node) || !Object.keys(node).some(isOfFolder)) return entry.parse(node, context);
      const part = (ofFolder: boolean): unknown =>
        Object.fromEntries(Object.entries(node).filter(([name]) => isOfFolder(name) === ofFolder));
      const { faults } = context;
      const value = entry.parse(part(false), context);
      const { from: file, exclude = [], alg: algorithm } = folder.parse(part(true), context);
      const fill = (files: readonly ListedFile[]): void => addFiles(value, files, file);
      if (context.faults === faults)
        context.defer<FolderRequest>({ kind: "folder", file, exclude, algorithm, fill });
      return value;
    },
  };
}
