import { nearest } from "../../core/nearest.js";
import { named, optionalSetting, setting } from "../../schema/fields.js";
import { listParser } from "../../schema/list.js";
import { settings } from "../../schema/mapping.js";
import type { Schema } from "../../schema/schema.js";
import { membersOf } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import { type FolderRequest, filePath, type ListedFile, measuringOptions } from "../common/artifacts.js";
import type { DirectoryEntry, PathElements } from "./resources.js";

const members = {
  from: setting(filePath, "A folder to list and hash, or a checksum list such as SHA256SUMS."),
  exclude: optionalSetting(listParser(filePath), "Patterns for what to leave out of it."),
  ...measuringOptions,
};
const folder = settings(members);

/** A directory costs up to three levels of CBOR. Below this many, `location` keeps a tag within the limit. */
const deepestDirectory = 32;

/** Lets a payload or evidence list a folder or take a checksum list, beside the entries that it spells out. */
export function orFromFolder<T extends PathElements>(entry: Schema<T> & { fields: object }): Schema<T> {
  // Near misses count too, so that they get the right suggestion.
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
      const fill = (files: readonly ListedFile[]): void => addFiles(value, files);
      if (context.faults === faults)
        context.defer<FolderRequest>({ kind: "folder", file, exclude, algorithm, fill });
      return value;
    },
  };
}

function addFiles(root: PathElements, files: readonly ListedFile[]): void {
  const directories = new Map<string, PathElements>();
  for (const { names, size, hash } of files) {
    const folders = names.slice(0, -1);
    let [parent, path] = [root, ""];
    for (const name of folders.slice(0, deepestDirectory)) {
      path += `/${name}`;
      parent = directories.get(path) ?? addDirectory(parent, name);
      directories.set(path, parent);
    }
    const location = folders.slice(deepestDirectory).join("/") || undefined;
    parent.file ??= [];
    parent.file.push({ location, "fs-name": names.at(-1) as string, size, hash });
  }
}

function addDirectory(parent: PathElements, name: string): PathElements {
  const elements: PathElements = {};
  const entry: DirectoryEntry = { "fs-name": name, "path-elements": elements };
  parent.directory ??= [];
  parent.directory.push(entry);
  return elements;
}
