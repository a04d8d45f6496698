import { quote } from "../../core/printable.js";
import {
  addLicense,
  addLicenseText,
  addReference,
  type Bill,
  type ComponentFile,
  type ExternalReference,
  newComponent,
  type Party,
  type SbomComponent,
} from "./component.js";
import type { SbomEntry } from "./entry.js";
import { PROPERTY_PREFIX, type TagFact } from "./facts.js";
import { readHashes } from "./read-hashes.js";

const fileFields = ["type", "bom-ref", "name", "version", "hashes", "properties"];
const componentFields = [
  ...fileFields,
  ...["group", "description", "purl", "cpe", "swid", "licenses", "externalReferences", "components"],
  ...["supplier", "publisher", "manufacturer", "author", "authors"],
];

const relationOfReference = new Map<unknown, ExternalReference["rel"]>([
  ["distribution", "installationmedia"],
  ["license", "license"],
]);

/** CycloneDX has no field for a component's file name, so a name that ends like this is taken for one. */
const imageName = /\.(?:bin|cap|dtb|efi|elf|exe|fd|hex|img|itb|rom|srec|uf2)$/i;

interface Walk {
  readonly components: SbomComponent[];
  /**
   * The component for each `bom-ref`, or undefined for a file's. npm repeats a ref for each copy of a package; the
   * first wins.
   */
  readonly byRef: Map<string, SbomComponent | undefined>;
  /** The files that are not nested in a component. */
  readonly files: ComponentFile[];
}

export function readCycloneDx(bom: SbomEntry): Bill {
  bom.holds("document", [
    "$schema",
    "bomFormat",
    "specVersion",
    "version",
    "metadata",
    "components",
    "dependencies",
  ]);
  const metadata = bom.child("metadata");
  const walk: Walk = { components: [], byRef: new Map(), files: [] };
  const described = metadata?.child("component");
  const subject = described && readComponent(described, walk);
  const ofSubject = subject ? ["supplier", "manufacture"] : [];
  metadata?.holds("document", ["component", "authors", "manufacturer", "tools", ...ofSubject]);
  if (subject) {
    addOrganization(subject, metadata?.child("supplier"), "distributor");
    addOrganization(subject, metadata?.child("manufacture"), "softwareCreator");
  }
  readComponents(bom, undefined, walk);
  for (const file of walk.files) {
    // If the BOM describes no component, each such file becomes a component of its own.
    const owner = subject ?? { ...newComponent(file.entry, file.path), version: file.version };
    if (!subject) register(owner, walk);
    owner.files.add(file);
  }
  readDependencies(bom, walk);
  return { components: walk.components, author: metadata && authorOf(metadata) };
}

function authorOf(metadata: SbomEntry): string | undefined {
  const tools = metadata.children("tools").flatMap((tool) => {
    return tool.has("name") ? [tool] : [...tool.children("components"), ...tool.children("services")];
  });
  const [first, ...others] = [
    ...metadata.children("manufacturer"),
    ...metadata.children("authors"),
    ...tools,
  ].flatMap((maker) => maker.text("name") ?? []);
  for (const _ of others) metadata.leaveOut("document creators");
  return first;
}

function readComponents(holder: SbomEntry, parent: SbomComponent | undefined, walk: Walk): void {
  for (const entry of holder.children("components")) {
    const isSoftware = (
      parent ? ["components"] : ["components", "purl", "swid", "licenses", "supplier"]
    ).some((name) => entry.has(name));
    if (typeOf(entry) !== "file" || isSoftware) {
      const target = readComponent(entry, walk);
      if (target) parent?.relations.push({ rel: "component", target });
      continue;
    }
    const path = entry.holds("file", fileFields).name("name");
    if (path === undefined) continue;
    const file = {
      entry,
      path,
      version: entry.text("version"),
      hashes: hashesOf(entry),
      facts: factsOf(entry),
    };
    if (parent) parent.files.add(file);
    else walk.files.push(file);
    const ref = entry.text("bom-ref");
    if (ref !== undefined && !walk.byRef.has(ref)) walk.byRef.set(ref, undefined);
  }
}

function register(component: SbomComponent, { components, byRef }: Walk): void {
  components.push(component);
  const ref = component.entry.text("bom-ref");
  if (ref !== undefined && !byRef.get(ref)) byRef.set(ref, component);
}

function readComponent(entry: SbomEntry, walk: Walk): SbomComponent | undefined {
  const [group, name] = [entry.holds("component", componentFields).text("group"), entry.name("name")];
  if (name === undefined) return undefined;
  const component: SbomComponent = {
    ...newComponent(entry, group === undefined ? name : `${group}/${name}`),
    version: entry.text("version"),
    description: entry.text("description"),
    purl: entry.text("purl"),
    swid: swidOf(entry),
    facts: factsOf(entry),
  };
  const type = typeOf(entry);
  if (type !== "application" && type !== "file" && entry.has("type")) entry.leaveOut("component type");
  const hashes = hashesOf(entry);
  if (hashes.length > 0 && (type === "file" || (type !== "library" && imageName.test(name)))) {
    component.files.add({ entry, path: name, hashes, facts: [] });
  } else component.hashes = hashes;
  readParties(component);
  readLicenses(component);
  addReference(component, "see-also", entry.text("cpe"));
  for (const reference of entry.children("externalReferences")) {
    // In corimkit's own BOMs the comment is the link's relation. The properties hold that too, so nothing is lost.
    reference.holds("reference", ["type", "url", ...(component.facts.length > 0 ? ["comment"] : [])]);
    addReference(
      component,
      relationOfReference.get(reference.node.type) ?? "see-also",
      reference.text("url"),
    );
  }
  register(component, walk);
  readComponents(entry, component, walk);
  return component;
}

function typeOf(entry: SbomEntry): string | undefined {
  return entry.text("type")?.trim().toLowerCase();
}

function hashesOf(entry: SbomEntry): ComponentFile["hashes"] {
  return readHashes(entry.children("hashes"), "alg", "content");
}

function swidOf(component: SbomEntry): SbomComponent["swid"] {
  const swid = component.child("swid")?.holds("swid", ["tagId", "name", "version", "tagVersion", "patch"]);
  const id = swid?.text("tagId");
  if (!swid || id === undefined) return undefined;
  const { tagVersion, patch } = swid.node;
  const [hasVersion, hasPatch] = [Number.isSafeInteger(tagVersion), typeof patch === "boolean"];
  if (swid.has("tagVersion") && !hasVersion) swid.leaveOut("swid tagVersion");
  if (swid.has("patch") && !hasPatch) swid.leaveOut("swid patch");
  // The tag takes its name and version from the component.
  for (const key of ["name", "version"]) {
    if (swid.has(key) && swid.node[key] !== component.node[key]) swid.leaveOut(`swid ${key}`);
  }
  return {
    id,
    version: hasVersion ? (tagVersion as number) : undefined,
    patch: hasPatch ? (patch as boolean) : undefined,
  };
}

function factsOf(entry: SbomEntry): TagFact[] {
  return entry.children("properties").flatMap(({ node: { name, value } }) => {
    if (typeof name === "string" && name.startsWith(PROPERTY_PREFIX) && typeof value === "string") {
      return [{ name: name.slice(PROPERTY_PREFIX.length), value }];
    }
    entry.leaveOut("properties");
    return [];
  });
}

function readParties(component: SbomComponent): void {
  const { entry, parties } = component;
  const add = (name: string | undefined, role: Party["role"]): unknown =>
    name && parties.push({ name, role });
  addOrganization(component, entry.child("supplier"), "distributor");
  addOrganization(component, entry.child("manufacturer"), "softwareCreator");
  add(entry.text("publisher"), "distributor");
  // npm copies the author from package.json, where it may be an object.
  const isObject = typeof entry.node.author === "object";
  if (!isObject) add(entry.text("author"), "softwareCreator");
  for (const author of [...(isObject ? entry.children("author") : []), ...entry.children("authors")]) {
    add(author.holds("author", ["name", "bom-ref"]).text("name"), "softwareCreator");
  }
}

function addOrganization(
  { parties }: SbomComponent,
  organization: SbomEntry | undefined,
  role: Party["role"],
): void {
  if (!organization) return;
  const [url, ...others] = organization.holds("organisation", ["name", "url", "bom-ref"]).texts("url");
  const name = organization.text("name") ?? url;
  if (name !== undefined) parties.push({ name, role, url });
  if (others.length > 0) organization.leaveOut("further URL of an organisation");
}

function readLicenses(component: SbomComponent): void {
  for (const choice of component.entry.children("licenses")) {
    addLicense(component, choice.holds("license", ["license", "expression", "bom-ref"]).text("expression"));
    const license = choice.child("license")?.holds("license", ["id", "name", "url", "bom-ref"]);
    addLicense(component, license?.text("id"));
    addLicenseText(component, license?.text("name"));
    addReference(component, "license", license?.text("url"));
  }
}

function readDependencies(bom: SbomEntry, { byRef }: Walk): void {
  // A ref may also name a service, and those are not read.
  const mayBeService = bom.has("services");
  for (const dependency of bom.children("dependencies")) {
    const find = (ref: string | undefined): SbomComponent | undefined => {
      if (ref === undefined) return undefined;
      if (!byRef.has(ref) && !mayBeService) {
        dependency.warning("link-dangling", `no component has the bom-ref ${quote(ref)}; correct it`);
      }
      return byRef.get(ref);
    };
    const from = find(dependency.holds("dependency", ["ref", "dependsOn"]).text("ref"));
    for (const target of dependency.texts("dependsOn").map(find)) {
      if (from && target) from.relations.push({ rel: "requires", target });
      else dependency.leaveOut("dependency that is not between components");
    }
  }
}
