import { Tagged } from "../../cbor/value.js";
import { hexBytes } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import { isAbsoluteUri, URI_TAG } from "../common/uri.js";
import { comparableId, referenceOf } from "../coswid/links.js";
import { isWholeWindowsPath, withSlashes } from "../coswid/path-rules.js";
import { relations, roles } from "../coswid/registries.js";
import { preferredHashes } from "../swid-xml/hashes.js";
import { uriFault } from "../swid-xml/uris.js";
import type { ComponentFile, ExternalReference, Party, SbomComponent } from "./component.js";
import { DraftMap } from "./draft.js";
import { restoreFacts, splitFacts } from "./read-facts.js";
import { labelOfHash, type SbomHash } from "./read-hashes.js";
import { urlOf } from "./software.js";

/** The type of the resource that has the hashes of a component as a whole. */
const PACKAGE_RESOURCE = "package";

const OPTIONAL = 1;

/** Starts the tag for a component. Its id and its links to other tags are added later, since they need all the tags. */
export function draftTag(component: SbomComponent, author: string): DraftMap {
  const { entry, purl, hashes } = component;
  const tag = new DraftMap();
  const { facts, files } = splitFacts(component.facts, entry);
  restoreFacts(tag, facts, entry);
  tag
    .fill("tag-version", component.swid?.version ?? 0)
    .fill("software-name", component.name)
    .fill("software-version", component.version);
  addMeta(tag, component);
  addEntities(tag, component, author);
  addReferences(tag, component, purl ? [{ rel: "see-also", url: purl }] : []);
  for (const file of [...component.files, ...files]) addFile(tag, file);
  if (hashes.length > 0) {
    addAttributes(tag.item("payload").item("resource", "own").fill("type", PACKAGE_RESOURCE), hashes);
  }
  return tag;
}

function addMeta(tag: DraftMap, { summary, description, purl }: SbomComponent): void {
  const known = new Set(tag.items("software-meta").flatMap((meta) => [...meta.values.values()]));
  // A persistent id is the same for all versions.
  const product = purl?.replace(/[?#].*/s, "").replace(/(?<!\/)@[^/@]*$/, "");
  for (const [name, value] of Object.entries({ summary, description, "persistent-id": product })) {
    if (value !== undefined && !known.has(value)) tag.item("software-meta", "own").fill(name, value);
  }
}

function addEntities(tag: DraftMap, { entry, parties }: SbomComponent, author: string): void {
  const restored = tag.items("entity");
  const known = new Set(restored.map((entity) => String(entity.get("entity-name")).trim()));
  const hasCreator = restored.some((entity) => [...entity.list("role").values()].includes(roles.tagCreator));
  const creator: Party[] = hasCreator ? [] : [{ name: author, role: "tagCreator" }];
  for (const { name, role, url } of [
    ...creator,
    ...parties.filter((party) => !known.has(party.name.trim())),
  ]) {
    const entity = tag.item("entity", name).fill("entity-name", name);
    const regId = uriOf(url);
    if (url && !regId) entry.leaveOut("address that is no URI");
    entity.fill("reg-id", regId).list("role").set(role, roles[role]);
  }
}

function hrefsOf(tag: DraftMap): unknown[] {
  return tag.items("link").map((link) => {
    const href = link.get("href");
    return href instanceof Tagged ? href.value : href;
  });
}

function addReferences(
  tag: DraftMap,
  { entry, references }: SbomComponent,
  first: readonly ExternalReference[],
): void {
  const known = new Set(hrefsOf(tag).map(urlOf));
  for (const { rel, url } of [...first, ...references]) {
    if (known.has(url)) continue;
    const href = uriOf(url);
    if (!href) entry.leaveOut("address that is no URI");
    else {
      const link = tag.item("link", `${rel} ${href.value}`);
      link.fill("href", href).fill("rel", rel === "license" ? rel : relations[rel]);
    }
  }
}

/**
 * The address as a tagged URI, if it can be one. npm writes git's `user@host:path`, which becomes
 * `ssh://user@host/path`.
 */
function uriOf(address: string | undefined): Tagged | undefined {
  const url =
    urlOf(address) ?? urlOf(address?.replace(/^git@/, "ssh://$&").replace(/^([a-z+]+:\/\/[^/:]+):/, "$1/"));
  const isUsable = url && isAbsoluteUri(url) && !uriFault(url) && !referenceOf({ href: url });
  return isUsable ? new Tagged(URI_TAG, url) : undefined;
}

/** Adds the links to other components' tags. `idOf` gives the id of such a tag. */
export function addRelations(
  tag: DraftMap,
  component: SbomComponent,
  idOf: (other: SbomComponent) => string,
): void {
  const known = new Set(hrefsOf(tag).map((href) => comparableId(referenceOf({ href })?.decoded)));
  const required = new Set(
    component.relations.flatMap(({ target, isOptional }) => (isOptional ? [] : target)),
  );
  const linked = new Map<string, Set<SbomComponent>>();
  for (const { rel, target } of component.relations) {
    linked.set(rel, (linked.get(rel) ?? new Set<SbomComponent>()).add(target));
  }
  for (const [rel, targets] of linked) {
    for (const target of targets) {
      const id = idOf(target);
      if (id === idOf(component) || known.has(comparableId(id))) continue;
      tag
        .item("link", `${rel} ${id}`)
        .fill("href", new Tagged(URI_TAG, `swid:${encodeURIComponent(id)}`))
        .fill("rel", relations[rel as keyof typeof relations])
        .fill("use", required.has(target) ? undefined : OPTIONAL);
    }
  }
  // RFC 9393 allows a patch tag only with a link to what it patches.
  const patch = component.swid?.patch;
  const patches = tag.items("link").some((link) => link.get("rel") === relations.patches);
  if (patch && !patches) component.entry.leaveOut("swid patch");
  else tag.fill("patch", patch);
}

function addFile(tag: DraftMap, file: ComponentFile): void {
  const { entry, hashes, facts } = file;
  const fact = (wanted: string): string | undefined => facts.find(({ name }) => name === wanted)?.value;
  const item = tag.item(fact("listed-in") === "evidence" ? "evidence" : "payload").item("file", file);
  const whole = fact("path")?.toWellFormed();
  // corimkit stores the original path as a fact. Use it only if nobody has changed the SBOM's own file name since.
  const isCurrent = whole !== undefined && ["", `./${whole.replace(/^(?:\.?\/)+/, "")}`].includes(file.path);
  const { location, name } = splitPath(isCurrent ? whole : file.path);
  item.fill("location", location).fill("fs-name", name).fill("file-version", file.version);
  const best = preferredHashes.flatMap((wanted) => hashes.filter(({ algorithm }) => algorithm === wanted))[0];
  if (best) item.fill("hash", [hashAlgorithm(best.algorithm)?.id ?? 0, hexBytes(best.hex)]);
  restoreFacts(
    item,
    facts.filter((one) => one.name !== "listed-in" && one.name !== "path"),
    entry,
  );
  addAttributes(
    item,
    hashes.filter((hash) => hash !== best),
  );
}

function addAttributes(item: DraftMap, hashes: readonly SbomHash[]): void {
  for (const { algorithm, hex } of hashes) item.values.set(labelOfHash(algorithm) as string, hex);
}

/**
 * Splits a path into `location` and `fs-name`. A backslash is a separator only in a Windows path. In any other path it
 * is part of a name, and since `location` cannot hold one, such a path goes into `fs-name` whole.
 */
function splitPath(given: string): { location?: string; name: string } {
  const relative = given.replace(/^(?:\.[/\\])+/, "") || given;
  const onWindows = relative.includes("\\") && (!relative.includes("/") || isWholeWindowsPath(relative));
  const path = onWindows ? withSlashes(relative) : relative;
  const end = path.lastIndexOf("/");
  const [folder, name] = [path.slice(0, Math.max(end, 1)), path.slice(end + 1)];
  if (end < 0 || name === "" || folder.includes("\\")) return { name: path };
  // Without its "./", a folder that is named like a variable would stand for the root.
  return {
    location: relative !== given && !onWindows && /^[$%]/.test(folder) ? `./${folder}` : folder,
    name,
  };
}
