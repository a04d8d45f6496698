import { CborReader } from "../../cbor/reader.js";
import { optional, required } from "../../schema/fields.js";
import { oneOrMore } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { recursive } from "../../schema/recursive.js";
import { checked } from "../../schema/rules.js";
import { bool, int, text, uint, versionText } from "../../schema/scalars.js";
import type { Infer, Schema } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { hashEntry } from "../common/digest.js";
import { integerTime } from "../common/time.js";
import { orListOfEntries, orListOfHashes, orPlainSeconds, withFurtherHashes } from "./uswid-shapes.js";

/** Every map that has these also takes any-attribute, so it is extensible. */
export const globalAttributes = { lang: optional(15, text) };
export const extensible = { extensible: true };

const filesystemItem = {
  key: optional(22, bool, { about: "Whether its presence shows that the software is installed." }),
  location: optional(23, text),
  "fs-name": required(24, text),
  root: optional(25, text),
};

const fileEntry = titled(
  "file",
  "A file of the software.",
  withFurtherHashes(
    map(
      {
        ...filesystemItem,
        size: optional(20, uint),
        "file-version": optional(21, versionText),
        hash: optional(7, orListOfHashes(hashEntry)),
        ...globalAttributes,
      },
      extensible,
    ),
  ),
);

export type FileEntry = Infer<typeof fileEntry>;

export interface PathElements {
  directory?: DirectoryEntry[];
  file?: FileEntry[];
}

/** TypeScript cannot infer a type that contains itself. */
export interface DirectoryEntry {
  key?: boolean;
  location?: string;
  "fs-name": string;
  root?: string;
  "path-elements"?: PathElements;
  lang?: string;
}

const pathElementsGroup = {
  directory: optional(16, oneOrMore(recursive((): Schema<DirectoryEntry> => directoryEntry))),
  file: optional(17, oneOrMore(fileEntry)),
};

export const pathElements = map(pathElementsGroup);

const directoryEntry: Schema<DirectoryEntry> = titled(
  "directory",
  "A folder, and what is in it.",
  checked(
    map({ ...filesystemItem, "path-elements": optional(26, pathElements), ...globalAttributes }, extensible),
    ({ extensions = [] }, context) => {
      const keys: unknown[] = Object.values(pathElements.fields).map(({ key }) => key);
      if (extensions.some(({ key }) => keys.includes(new CborReader(key.bytes).value()))) {
        context.warning(
          "deviation",
          'what a directory holds belongs under "path-elements" (key 26); it is kept under "extensions"',
        );
      }
    },
  ),
);

const processEntry = titled(
  "process",
  "A running program.",
  map({ "process-name": required(27, text), pid: optional(28, int), ...globalAttributes }, extensible),
);

const resourceEntry = titled(
  "resource",
  "Anything else that is installed.",
  map({ type: required(29, text), ...globalAttributes }, extensible),
);

const resourceCollection = {
  ...pathElementsGroup,
  process: optional(18, oneOrMore(processEntry)),
  resource: optional(19, oneOrMore(resourceEntry)),
};

export const payloadEntry = orListOfEntries(
  map({ ...resourceCollection, ...globalAttributes }, extensible),
  resourceCollection,
);

export const evidenceEntry = orListOfEntries(
  map(
    {
      ...resourceCollection,
      date: optional(35, orPlainSeconds(integerTime)),
      "device-id": optional(36, text),
      location: optional(23, text),
      ...globalAttributes,
    },
    extensible,
  ),
  resourceCollection,
);
