import type { roles } from "../coswid/registries.js";
import type { SbomEntry } from "./entry.js";
import type { TagFact } from "./facts.js";
import type { SbomHash } from "./read-hashes.js";

/** What a CycloneDX or SPDX document says, reduced to what is needed to make CoSWIDs. */
export interface Bill {
  /** The components that the document describes come first. */
  readonly components: readonly SbomComponent[];
  /** The person, organisation or tool that made the document. */
  readonly author: string | undefined;
}

export interface SbomComponent {
  readonly entry: SbomEntry;
  readonly name: string;
  version?: string;
  summary?: string;
  description?: string;
  purl?: string;
  /** The identity that the SBOM gives to the component's SWID tag. */
  swid?: { readonly id: string; readonly version?: number; readonly patch?: boolean };
  /** Hashes of the component as a whole, such as of its archive, that belong to no named file. */
  hashes: readonly SbomHash[];
  readonly parties: Party[];
  readonly references: ExternalReference[];
  readonly relations: Relation[];
  readonly files: Set<ComponentFile>;
  /** The values of the original tag that corimkit stored as properties or annotations, if it wrote the SBOM. */
  facts: readonly TagFact[];
}

export interface Party {
  readonly name: string;
  readonly role: keyof typeof roles;
  readonly url?: string;
}

export interface ExternalReference {
  readonly rel: "see-also" | "installationmedia" | "license";
  readonly url: string;
}

export interface Relation {
  readonly rel: "requires" | "component" | "ancestor" | "patches";
  readonly target: SbomComponent;
  readonly isOptional?: boolean;
}

export interface ComponentFile {
  readonly entry: SbomEntry;
  readonly path: string;
  readonly version?: string;
  readonly hashes: readonly SbomHash[];
  readonly facts: readonly TagFact[];
}

export function newComponent(entry: SbomEntry, name: string): SbomComponent {
  return { entry, name, hashes: [], parties: [], references: [], relations: [], files: new Set(), facts: [] };
}

export function addReference(
  component: SbomComponent,
  rel: ExternalReference["rel"],
  url: string | undefined,
): void {
  if (url !== undefined) component.references.push({ rel, url });
}

/**
 * Adds a link to SPDX's page for each licence, as uswid and fwupd do. Links cannot express "or" and "with", so an
 * expression with an operator is also kept as text.
 */
export function addLicense(component: SbomComponent, expression: string | undefined): void {
  if (expression === undefined) return;
  const words = expression.split(/[\s()]+/).filter(Boolean);
  const isOperator = (word: string): boolean => /^(?:and|or|with)$/i.test(word);
  const isExpression = words.every((word, index) => isOperator(word) === (index % 2 === 1));
  const listed = (isExpression ? words : []).filter(
    (word, index) =>
      index % 2 === 0 && /^(?!LicenseRef-|AdditionRef-|NONE$|UNLICENSED$)[a-z\d][a-z\d.-]*\+?$/i.test(word),
  );
  for (const id of listed) {
    addReference(component, "license", `https://spdx.org/licenses/${id.replace(/\+$/, "")}.html`);
  }
  if (words.length > 1 || listed.length === 0 || expression.includes("+"))
    addLicenseText(component, expression);
}

/** Adds a licence that is known only as text. A link needs a URI, so the text goes into a `data:` URI (RFC 2397). */
export function addLicenseText(component: SbomComponent, text: string | undefined): void {
  if (text !== undefined) addReference(component, "license", `data:,${encodeURIComponent(text)}`);
}
