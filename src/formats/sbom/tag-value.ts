import { failure, type Position } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { watchMemory } from "../../core/memory.js";
import { quote } from "../../core/printable.js";
import { decodeText, positionsIn } from "../../core/text.js";
import type { Step } from "../../schema/schema.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import { LISTED_UNDER } from "./read-spdx.js";

type Section = Record<string, unknown>;
type Owner = "document" | "creationInfo" | "packages" | "files" | "current";

interface TagRule {
  /** The latest section of this kind gets the value. */
  readonly owner: Owner;
  readonly key: string;
  /** For a tag that may be repeated: the item that it adds to a list. */
  readonly item?: (value: string) => Section | string | undefined;
  /** The expected form of the value, for the error message. */
  readonly form?: string;
}

function words(...keys: string[]): TagRule["item"] {
  return (value) => {
    const parts = value.split(/\s+/);
    return parts.length === keys.length
      ? Object.fromEntries(keys.map((key, at) => [key, parts[at]]))
      : undefined;
  };
}

const checksum = {
  key: "checksums",
  form: "SHA256: DIGEST",
  item(value: string): Section | undefined {
    const [algorithm, checksumValue, more] = value.split(":");
    return checksumValue === undefined || more !== undefined ? undefined : { algorithm, checksumValue };
  },
};

const ofPackage = (key: string): TagRule => ({ owner: "packages", key });

/** The tags that are read, with their keys in SPDX's JSON. */
const tagRules = byLowerCase<TagRule>({
  SPDXVersion: { owner: "document", key: "spdxVersion" },
  DataLicense: { owner: "document", key: "dataLicense" },
  DocumentName: { owner: "document", key: "name" },
  DocumentNamespace: { owner: "document", key: "documentNamespace" },
  Created: { owner: "creationInfo", key: "created" },
  LicenseListVersion: { owner: "creationInfo", key: "licenseListVersion" },
  Creator: { owner: "creationInfo", key: "creators", item: (value) => value },
  SPDXID: { owner: "current", key: "SPDXID" },
  PackageVersion: ofPackage("versionInfo"),
  PackageFileName: ofPackage("packageFileName"),
  PackageSupplier: ofPackage("supplier"),
  PackageOriginator: ofPackage("originator"),
  PackageDownloadLocation: ofPackage("downloadLocation"),
  PackageHomePage: ofPackage("homepage"),
  PackageLicenseConcluded: ofPackage("licenseConcluded"),
  PackageLicenseDeclared: ofPackage("licenseDeclared"),
  PackageSummary: ofPackage("summary"),
  PackageDescription: ofPackage("description"),
  FilesAnalyzed: ofPackage("filesAnalyzed"),
  PackageChecksum: { owner: "packages", ...checksum },
  FileChecksum: { owner: "files", ...checksum },
  ExternalRef: {
    ...ofPackage("externalRefs"),
    form: "CATEGORY TYPE LOCATOR",
    item: words("referenceCategory", "referenceType", "referenceLocator"),
  },
  Relationship: {
    owner: "document",
    key: "relationships",
    form: "ID TYPE ID",
    item: words("spdxElementId", "relationshipType", "relatedSpdxElement"),
  },
});

/**
 * The tags that start a section. Each has the JSON list that the section goes into, and the key for the tag's value.
 */
const sectionTags = byLowerCase<[list: string, key: string]>({
  PackageName: ["packages", "name"],
  FileName: ["files", "fileName"],
  SnippetSPDXID: ["snippets", "SPDXID"],
  LicenseID: ["hasExtractedLicensingInfos", "licenseId"],
});

function byLowerCase<T>(table: Record<string, T>): ReadonlyMap<string, T> {
  return new Map(Object.entries(table).map(([tag, value]) => [tag.toLowerCase(), value]));
}

/** Parses SPDX's tag-value into the tree that its JSON has. `unread` is called for each tag that is not in that tree. */
export function parseTagValue({ file, bytes }: Content, unread: (tag: string) => void): ParsedFile {
  const text = decodeText(bytes, file);
  const positionAt = positionsIn(text);
  const starts = new Map<unknown, number>();
  const creationInfo: Section = {};
  const document: Section = { creationInfo };
  const latest: Record<string, Section | undefined> = { document, creationInfo, current: document };

  for (const { tag, value, start } of pairsIn(text, refuse)) {
    watchMemory(file);
    const [section, rule] = [sectionTags.get(tag.toLowerCase()), tagRules.get(tag.toLowerCase())];
    if (section) {
      const [list, key] = section;
      const opened = { [key]: value, ...(list === "files" && { [LISTED_UNDER]: latest.packages }) };
      append(document, list, opened, start);
      // A checksum after a new package must not go to the last file of the one before.
      [latest.files, latest.current] = [undefined, opened];
      latest[list] = opened;
    } else if (rule) apply(rule, tag, value, start);
    else if (value !== "" && value !== "NOASSERTION") unread(tag);
  }

  function apply({ owner, key, item, form }: TagRule, tag: string, value: string, start: number): void {
    const section = latest[owner];
    if (!section) {
      refuse(
        `${tag} stands under no ${owner === "files" ? "FileName" : "PackageName"}; add that line before it`,
        start,
      );
    }
    if (item) append(section, key, item(value) ?? refuse(`write this as "${tag}: ${form}"`, start), start);
    else if ((section[key] ?? value) === value) section[key] = value;
    else refuse(`${tag} is given twice, as ${quote(String(section[key]))} before; keep one`, start);
  }

  function append(section: Section, key: string, item: Section | string, start: number): void {
    section[key] ??= [];
    (section[key] as unknown[]).push(item);
    starts.set(item, start);
  }

  function refuse(message: string, index: number): never {
    throw failure("syntax", message, { file, ...positionAt(index) });
  }

  function locate(path: readonly Step[]): Position {
    let [node, start]: [unknown, number] = [document, 0];
    for (const step of path) {
      node = (node as Section | undefined)?.[step];
      if (typeof node === "object") start = starts.get(node) ?? start;
    }
    return positionAt(start);
  }

  return { root: document, locate, file, path: [], text };
}

function* pairsIn(
  text: string,
  refuse: (message: string, index: number) => never,
): Generator<{ tag: string; value: string; start: number }> {
  const [blank, pair] = [/\s*/y, /(\w+)[^\S\n]*:[^\S\n]*(<text>)?/y];
  const endOfLine = (index: number): number => {
    const end = text.indexOf("\n", index);
    return end < 0 ? text.length : end;
  };
  for (let next = 0; ; ) {
    blank.lastIndex = next;
    blank.test(text);
    const start = blank.lastIndex;
    if (start === text.length) return;
    if (text[start] === "#") {
      next = endOfLine(start);
      continue;
    }
    pair.lastIndex = start;
    const [, tag, opening] = pair.exec(text) ?? [];
    if (!tag)
      refuse('this line is not "Tag: value"; put a value of several lines between <text> and </text>', start);
    const end = opening ? text.indexOf("</text>", pair.lastIndex) : endOfLine(start);
    if (end < 0) refuse("this <text> has no </text>; the file may be cut short", start);
    next = opening ? end + "</text>".length : end;
    yield { tag, value: text.slice(pair.lastIndex, end).trim(), start };
  }
}
