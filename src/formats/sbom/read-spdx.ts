import { quote } from "../../core/printable.js";
import { referenceOf } from "../coswid/links.js";
import {
  addLicense,
  addReference,
  type Bill,
  type ComponentFile,
  newComponent,
  type Party,
  type Relation,
  type SbomComponent,
} from "./component.js";
import type { SbomEntry } from "./entry.js";
import { ANNOTATOR, type TagFact } from "./facts.js";
import { readHashes } from "./read-hashes.js";

/**
 * The key under which the tag-value parser records the package above a file. No SPDX key has a space, so none clashes.
 */
export const LISTED_UNDER = "listed under";

const documentFields = [
  ...["$schema", "spdxVersion", "SPDXID", "dataLicense", "creationInfo", "documentDescribes"],
  ...["packages", "files", "relationships"],
];
const fileFields = ["SPDXID", "fileName", "checksums", "annotations", LISTED_UNDER];
const packageFields = [
  ...["SPDXID", "name", "versionInfo", "summary", "description", "supplier", "originator", "checksums"],
  ...["packageFileName", "downloadLocation", "homepage", "licenseDeclared", "licenseConcluded"],
  ...["externalRefs", "filesAnalyzed", "hasFiles", "annotations"],
];

type Meaning = Omit<Relation, "target">;
const requires: Meaning = { rel: "requires" };
const mayUse: Meaning = { rel: "requires", isOptional: true };

/** In "A TYPE B", a `forward` type gives A a link to B, and a `backward` type gives B a link to A. */
const forward = new Map<unknown, Meaning>([
  ["CONTAINS", { rel: "component" }],
  ["STATIC_LINK", { rel: "component" }],
  ["DEPENDS_ON", requires],
  ["DYNAMIC_LINK", requires],
  ["HAS_PREREQUISITE", requires],
  ["DESCENDANT_OF", { rel: "ancestor" }],
  ["PATCH_FOR", { rel: "patches" }],
]);
const backward = new Map<unknown, Meaning>([
  ["CONTAINED_BY", { rel: "component" }],
  ["OPTIONAL_COMPONENT_OF", { rel: "component", isOptional: true }],
  ["DEPENDENCY_OF", requires],
  ["RUNTIME_DEPENDENCY_OF", requires],
  ["PROVIDED_DEPENDENCY_OF", requires],
  ["PREREQUISITE_FOR", requires],
  ["OPTIONAL_DEPENDENCY_OF", mayUse],
  ["BUILD_DEPENDENCY_OF", mayUse],
  ["DEV_DEPENDENCY_OF", mayUse],
  ["TEST_DEPENDENCY_OF", mayUse],
  ["ANCESTOR_OF", { rel: "ancestor" }],
]);

/** npm gives the folder that a package is installed in as its file name, with the hash of its archive. */
const npmFolder = /(?:^|[/\\])node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+$/;

interface Elements {
  readonly packages: Map<unknown, SbomComponent>;
  readonly files: Map<unknown, ComponentFile>;
  /** Every id that a relationship may name. */
  readonly ids: Set<unknown>;
  readonly described: Set<unknown>;
}

export function readSpdx(document: SbomEntry): Bill {
  const components = document.children("packages").flatMap((entry) => readPackage(entry) ?? []);
  const files = document.children("files").flatMap((entry) => readFile(entry) ?? []);
  const others = [document, ...document.children("snippets")];
  const elements: Elements = {
    packages: byId(components),
    files: byId(files),
    ids: new Set(
      [...others, ...[...components, ...files].map(({ entry }) => entry)].map(({ node }) => node.SPDXID),
    ),
    described: new Set(document.texts("documentDescribes")),
  };
  for (const { entry, files: own } of components) {
    for (const id of entry.texts("hasFiles")) {
      const file = elements.files.get(id);
      if (file) own.add(file);
      else warnOfUnknown(entry, id, elements);
    }
  }
  for (const relationship of document.children("relationships")) readRelationship(relationship, elements);

  const subjects = new Set(components.filter(({ entry }) => elements.described.has(entry.node.SPDXID)));
  const unowned = giveFilesOwners(files, components);
  const [only] = subjects.size === 1 ? subjects : [];
  const holder =
    unowned.length === 0 ? undefined : (only ?? newComponent(document, document.text("name") ?? "files"));
  for (const file of unowned) holder?.files.add(file);
  document.holds("document", holder && !only ? [...documentFields, "name"] : documentFields);
  for (const component of components) nameArchive(component);
  return {
    components: [...new Set([...subjects, ...(holder ? [holder] : []), ...components])],
    author: authorOf(document),
  };
}

/** Indexes elements by SPDXID. Copies of one npm package may share an id; any other repeated id gets a warning. */
function byId<T extends { readonly entry: SbomEntry }>(elements: readonly T[]): Map<unknown, T> {
  const found = new Map<unknown, T>();
  for (const element of elements) {
    const { entry } = element;
    const id = entry.text("SPDXID");
    const first = found.get(id)?.entry;
    if (id !== undefined && !first) found.set(id, element);
    else if (
      first &&
      ["name", "versionInfo", "fileName"].some((key) => first.node[key] !== entry.node[key])
    ) {
      entry.warning(
        "duplicate-key",
        "an earlier element has this id, and gets its relationships; give each its own",
        "SPDXID",
      );
    }
  }
  return found;
}

/**
 * In tag-value, a file without a relationship belongs to the package above it. Returns the files that have no package.
 */
function giveFilesOwners(
  files: readonly ComponentFile[],
  components: readonly SbomComponent[],
): ComponentFile[] {
  const owned = new Set(components.flatMap((component) => [...component.files]));
  const byNode = new Map<unknown, SbomComponent>(
    components.map((component) => [component.entry.node, component]),
  );
  return files.filter(
    (file) => !owned.has(file) && !byNode.get(file.entry.node[LISTED_UNDER])?.files.add(file),
  );
}

/** A package that lists no files, and has a file name and a hash, is that one file. */
function nameArchive(component: SbomComponent): void {
  const { entry, hashes, files } = component;
  const path = entry.text("packageFileName");
  if (path === undefined) return;
  if (hashes.length === 0 || files.size > 0 || npmFolder.test(path))
    entry.leaveOut("package packageFileName");
  else {
    files.add({ entry, path, hashes, facts: [] });
    component.hashes = [];
  }
}

function authorOf(document: SbomEntry): string | undefined {
  const creators = document.child("creationInfo")?.holds("document", ["creators"]).texts("creators") ?? [];
  for (const _ of creators.slice(1)) document.leaveOut("document creators");
  return nameOfAgent(creators.find((creator) => !creator.startsWith("Tool:")) ?? creators[0]);
}

/** The name in `Organization: Name (e-mail)`, without the prefix and without empty parentheses. */
function nameOfAgent(agent: string | undefined): string | undefined {
  const name = agent
    ?.replace(/^\s*(?:Person|Organization|Tool)\s*:/, "")
    .replace(/\(\)$/, "")
    .trim();
  return name && name !== "NOASSERTION" ? name : undefined;
}

function readPackage(entry: SbomEntry): SbomComponent | undefined {
  const name = entry.holds("package", packageFields).name("name");
  if (name === undefined) return undefined;
  const component: SbomComponent = {
    ...newComponent(entry, name),
    version: entry.text("versionInfo"),
    summary: entry.text("summary"),
    description: entry.text("description"),
    hashes: hashesOf(entry),
    facts: factsOf(entry),
  };
  const parties: [string, Party["role"]][] = [
    ["supplier", "distributor"],
    ["originator", "softwareCreator"],
  ];
  for (const [key, role] of parties) {
    const party = nameOfAgent(entry.text(key));
    if (party) component.parties.push({ name: party, role });
  }
  const stated = (key: string): string | undefined =>
    entry.node[key] === "NONE" ? undefined : entry.text(key);
  const [declared, concluded] = [stated("licenseDeclared"), stated("licenseConcluded")];
  addLicense(component, concluded ?? declared);
  if (concluded && declared && concluded !== declared) entry.leaveOut("package licenseDeclared");
  addReference(component, "installationmedia", stated("downloadLocation"));
  addReference(component, "see-also", stated("homepage"));
  for (const reference of entry.children("externalRefs")) readReference(reference, component);
  return component;
}

function readReference(reference: SbomEntry, component: SbomComponent): void {
  reference.holds("reference", ["referenceCategory", "referenceType", "referenceLocator"]);
  // Some tools write the type as a URL that ends with it.
  const type = reference.text("referenceType")?.split("/").at(-1);
  const locator = reference.text("referenceLocator");
  if (type === "purl" && component.purl === undefined) component.purl = locator;
  else if (type === "swid" && locator?.startsWith("swid:") && !component.swid) {
    const id = referenceOf({ href: locator });
    component.swid = { id: id?.decoded ?? locator.slice("swid:".length) };
  } else addReference(component, "see-also", locator);
}

function readFile(entry: SbomEntry): ComponentFile | undefined {
  const path = entry.holds("file", fileFields).name("fileName");
  return path === undefined ? undefined : { entry, path, hashes: hashesOf(entry), facts: factsOf(entry) };
}

function hashesOf(entry: SbomEntry): ComponentFile["hashes"] {
  return readHashes(entry.children("checksums"), "algorithm", "checksumValue");
}

function factsOf(entry: SbomEntry): TagFact[] {
  return entry.children("annotations").flatMap(({ node: { annotator, comment } }) => {
    const lines = annotator === ANNOTATOR && typeof comment === "string" ? comment.split("\n") : [""];
    return lines.flatMap((line) => {
      const fact = factIn(line);
      if (!fact) entry.leaveOut("annotations");
      return fact ?? [];
    });
  });
}

function factIn(line: string): TagFact | undefined {
  const end = line.indexOf(': "');
  if (end < 0) return undefined;
  try {
    return { name: line.slice(0, end), value: JSON.parse(line.slice(end + 2)) };
  } catch {
    return undefined;
  }
}

function readRelationship(entry: SbomEntry, elements: Elements): void {
  const type = entry.name("relationshipType")?.toUpperCase().replaceAll("-", "_");
  const ends = [entry.text("spdxElementId"), entry.text("relatedSpdxElement")];
  if (type === undefined || ends.some((id) => id === undefined || id === "NONE")) return;
  for (const id of ends) warnOfUnknown(entry, id as string, elements);
  const [from, to] = backward.has(type) || type === "DESCRIBED_BY" ? ends.toReversed() : ends;
  const meaning = forward.get(type) ?? backward.get(type);
  const [owner, target, file] = [
    elements.packages.get(from),
    elements.packages.get(to),
    elements.files.get(to),
  ];
  if (type === "DESCRIBES" || type === "DESCRIBED_BY") elements.described.add(to);
  else if (owner && file && type.startsWith("CONTAIN")) owner.files.add(file);
  else if (owner && target && meaning) owner.relations.push({ ...meaning, target });
  else entry.leaveOut(`${type} relationship`);
  entry.holds("relationship", ["spdxElementId", "relationshipType", "relatedSpdxElement"]);
}

function warnOfUnknown(entry: SbomEntry, id: string, { ids }: Elements): void {
  if (ids.has(id) || id.startsWith("DocumentRef-")) return;
  entry.warning("link-dangling", `nothing in this document has the id ${quote(id)}; correct it`);
}
