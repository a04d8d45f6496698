import type { Report } from "../../core/report.js";
import type { Json } from "../../schema/schema.js";
import { asText, type Part } from "../coswid/parts.js";
import type { ReadTag } from "../tags.js";
import { PROPERTY_PREFIX, type TagFact } from "./facts.js";
import { itemFacts, type ListedItem } from "./files.js";
import {
  otherFacts,
  present,
  type SbomSoftware,
  type SoftwareLink,
  softwareOf,
  urlOf,
  urnOf,
} from "./software.js";

const LONGEST_VERSION = 1024;

const referenceTypes = new Map([
  ["installationmedia", "distribution"],
  ["packageinstaller", "distribution"],
  ["license", "license"],
  ["help", "documentation"],
]);

/** A CycloneDX 1.6 BOM with a component for each tag. */
export function toCycloneDx(tags: readonly ReadTag[], report: Report): Json {
  const software = softwareOf(tags, "CycloneDX", report);
  const content = present({
    metadata: { tools: { components: [{ type: "application", name: "corimkit" }] } },
    components: software.map(component),
    dependencies: software.flatMap(dependency),
  });
  return {
    $schema: "http://cyclonedx.org/schema/bom-1.6.schema.json",
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    serialNumber: urnOf(content),
    version: 1,
    ...content,
  };
}

/** A component's `bom-ref`. It is made from the index, since a tag's id may be missing or repeated. */
function bomRef(index: number): string {
  return `tag-${index + 1}`;
}

function component(software: SbomSoftware, index: number): Json {
  const { tag, id, name, version, links, items } = software;
  const swid = {
    "tag-id": id,
    "software-name": name === tag["software-name"] ? name : undefined,
    "software-version": version,
    "tag-version": typeof tag["tag-version"] === "number" ? tag["tag-version"] : undefined,
    patch: typeof tag.patch === "boolean" ? tag.patch : undefined,
  };
  const held = Object.entries(swid).flatMap(([field, value]) => (id && value !== undefined ? [field] : []));
  const ofKind = (wanted: ListedItem["kind"]): ListedItem[] => items.filter(({ kind }) => kind === wanted);
  return present({
    type: "application",
    "bom-ref": bomRef(index),
    supplier: organization(software.supplier),
    manufacturer: organization(software.creator),
    name,
    version: version !== undefined && version.length <= LONGEST_VERSION ? version : undefined,
    description: software.description ?? software.summary,
    swid: id && present({ tagId: id, name, version, tagVersion: swid["tag-version"], patch: swid.patch }),
    externalReferences: links.flatMap(externalReference),
    properties: otherFacts(software, held).concat(ofKind("directory").flatMap(itemFacts)).map(property),
    components: ofKind("file").map((file, number) =>
      fileComponent(file, `${bomRef(index)}-file-${number + 1}`),
    ),
  });
}

function organization(entity: Part | undefined): Json | undefined {
  const url = urlOf(entity?.["reg-id"]);
  return entity && present({ name: asText(entity["entity-name"]), url: url?.includes(":") ? [url] : [] });
}

function externalReference({ relation, url }: SoftwareLink): Json[] {
  return url ? [{ type: referenceTypes.get(relation) ?? "other", url, comment: relation }] : [];
}

function fileComponent({ collection, path, hashes, facts }: ListedItem, ref: string): Json {
  const version = facts.find(({ name, value }) => name === "file-version" && value.length <= LONGEST_VERSION);
  return present({
    type: "file",
    "bom-ref": ref,
    name: path,
    version: version?.value,
    hashes: hashes.map(({ algorithm, hex }) => ({ alg: algorithm, content: hex })),
    properties: [{ name: "listed-in", value: collection }, ...facts.filter((fact) => fact !== version)].map(
      property,
    ),
  });
}

function property({ name, value }: TagFact): Json {
  return { name: PROPERTY_PREFIX + name, value };
}

/** An empty `dependsOn` would claim that there are no dependencies, which a tag does not say. */
function dependency({ links }: SbomSoftware, index: number): Json[] {
  const needed = links.flatMap(({ relation, target }) =>
    target !== undefined && target !== index && ["requires", "component"].includes(relation) ? [target] : [],
  );
  return needed.length > 0 ? [{ ref: bomRef(index), dependsOn: [...new Set(needed)].map(bomRef) }] : [];
}
