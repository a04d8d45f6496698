import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import type { Json } from "../../schema/schema.js";
import { asPart, asText, type Part } from "../coswid/parts.js";
import type { ReadTag } from "../tags.js";
import { ANNOTATOR, type TagFact } from "./facts.js";
import { itemFacts, type ListedItem } from "./files.js";
import { otherFacts, present, type SbomSoftware, type SoftwareLink, softwareOf, urnOf } from "./software.js";

const DOCUMENT = "SPDXRef-DOCUMENT";
const YEAR_10000 = 253402300800;

const relationshipTypes = new Map([
  ["ancestor", "DESCENDANT_OF"],
  ["component", "CONTAINS"],
  ["parent", "CONTAINED_BY"],
  ["patches", "PATCH_FOR"],
  ["requires", "DEPENDS_ON"],
]);

/** An SPDX 2.3 document with a package for each tag. Without `created`, it has the latest evidence's date, or 1970. */
export function toSpdx(tags: readonly ReadTag[], report: Report, options: { created?: Date } = {}): Json {
  const software = softwareOf(tags, "SPDX", report);
  const created = creationTime(software, options.created);
  const head = {
    spdxVersion: "SPDX-2.3",
    dataLicense: "CC0-1.0",
    SPDXID: DOCUMENT,
    name: documentName(software),
  };
  const content = present({
    creationInfo: { created, creators: [ANNOTATOR] },
    packages: software.map((one, index) => spdxPackage(one, index, created)),
    files: software.flatMap(({ items }, index) =>
      items.filter(isSpdxFile).map((file, number) => spdxFile(file, fileId(index, number), created)),
    ),
    relationships: software.flatMap(relationships),
  });
  return { ...head, documentNamespace: urnOf(content), ...content };
}

function creationTime(software: readonly SbomSoftware[], given: Date | undefined): string {
  const times = given
    ? [given.getTime() / 1000]
    : software.map(({ tag }) => Number(asPart(asPart(tag.evidence)?.date)?.seconds));
  return formatTime(Math.floor(times.reduce((a, b) => (b > a && b < YEAR_10000 ? b : a), 0)));
}

function documentName(software: readonly SbomSoftware[]): string {
  const [first] = software;
  if (!first) return "no software";
  const name = oneLine([first.name, first.version].filter(Boolean).join(" "));
  return software.length > 1 ? `${name} and ${software.length - 1} more` : name;
}

function packageId(index: number): string {
  return `SPDXRef-Package-${index + 1}`;
}

function fileId(index: number, number: number): string {
  return `SPDXRef-File-${index + 1}-${number + 1}`;
}

/** SPDX requires a checksum for each file. Other items go into their package's annotation. */
function isSpdxFile({ hashes }: ListedItem): boolean {
  return hashes.length > 0;
}

function spdxPackage(software: SbomSoftware, index: number, created: string): Json {
  const { tag, id, links, items } = software;
  const [name, version] = [oneLine(software.name), software.version && oneLine(software.version)];
  const held = [
    ...(name === tag["software-name"] ? ["software-name"] : []),
    ...(version === tag["software-version"] ? ["software-version"] : []),
  ];
  const unlisted = items.filter((item) => !isSpdxFile(item)).map((item, at) => linesOf(itemFacts(item, at)));
  const download = links.find(
    ({ relation, url = "" }) => relation === "installationmedia" && /^(?:https?|ftp):\/\//i.test(url),
  );
  return present({
    SPDXID: packageId(index),
    name,
    versionInfo: version,
    supplier: organization(software.supplier),
    originator: organization(software.creator),
    downloadLocation: download?.url ?? "NOASSERTION",
    // A package that contains files must have this set.
    filesAnalyzed: items.some(isSpdxFile),
    summary: software.summary,
    description: software.description,
    externalRefs: (id ? [swidReference(id)] : []).concat(links.flatMap(externalReference)),
    annotations: annotations([linesOf(otherFacts(software, held))].concat(unlisted), created),
  });
}

function oneLine(text: string): string {
  return text.replace(/[\r\n]+/g, " ");
}

function organization(entity: Part | undefined): string | undefined {
  const name = oneLine(asText(entity?.["entity-name"]) ?? "").trim();
  // SPDX reads parentheses at the end as an e-mail address, so a name that ends in some gets an empty pair after them.
  return entity && `Organization: ${name}${name.endsWith(")") ? " ()" : ""}`;
}

function swidReference(id: string): Json {
  const referenceLocator = `swid:${encodeURIComponent(id.toWellFormed())}`;
  return { referenceCategory: "SECURITY", referenceType: "swid", referenceLocator };
}

function externalReference({ relation, url }: SoftwareLink): Json[] {
  const referenceType = relation.replace(/[^a-z\d.-]+/gi, "-") || "link";
  return url ? [{ referenceCategory: "OTHER", referenceType, referenceLocator: url }] : [];
}

function spdxFile({ collection, path, hashes, facts }: ListedItem, id: string, created: string): Json {
  const relative = path.replace(/^(?:\.?\/)+/, "");
  const own: TagFact[] = [{ name: "listed-in", value: collection }];
  if (relative !== path) own.push({ name: "path", value: path });
  return {
    SPDXID: id,
    fileName: `./${relative}`,
    checksums: hashes.map(({ algorithm, hex }) => ({
      algorithm: algorithm.replace("SHA-", "SHA"),
      checksumValue: hex,
    })),
    annotations: annotations([linesOf(own.concat(facts))], created),
  };
}

/** A line for each fact. Its value is quoted, so that no text can pass for a further line. */
function linesOf(facts: readonly TagFact[]): string {
  return facts.map(({ name, value }) => `${name}: ${JSON.stringify(value)}`).join("\n");
}

function annotations(lines: readonly string[], created: string): Json[] {
  const comment = lines.filter(Boolean).join("\n");
  return comment ? [{ annotationDate: created, annotationType: "OTHER", annotator: ANNOTATOR, comment }] : [];
}

function relationships({ links, items }: SbomSoftware, index: number): Json[] {
  const own = packageId(index);
  const linked = links.flatMap(({ relation, target }) => {
    if (target === undefined || target === index) return [];
    const type = relationshipTypes.get(relation);
    return [relationship(own, type ?? "OTHER", packageId(target), type ? undefined : relation)];
  });
  const files = items
    .filter(isSpdxFile)
    .map((_, number) => relationship(own, "CONTAINS", fileId(index, number)));
  return [relationship(DOCUMENT, "DESCRIBES", own)].concat(linked, files);
}

function relationship(from: string, type: string, to: string, comment?: string): Json {
  return present({ spdxElementId: from, relationshipType: type, relatedSpdxElement: to, comment });
}
