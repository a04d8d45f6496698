import type { roles } from "../coswid/registries.js";
import type { SbomEntry } from "./entry.js";
import type { TagFact } from "./facts.js";
import type { SbomHash } from "./read-hashes.js";

/** What either format says of its software, in the terms that a CoSWID needs. */
export interface Bill {
  /** Those that the document is about come first. */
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
  /** Of the component as a whole, such as an archive, where no file is named for them. */
  hashes: readonly SbomHash[];
  readonly parties: Party[];
  readonly references: ExternalReference[];
  readonly relations: Relation[];
  readonly files: Set<ComponentFile>;
  /** What corimkit wrote beside the format's own fields. */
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

/** A link to SPDX's page for each licence, as uswid and fwupd have it. Pages cannot say "or", so an expression is kept too. */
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

/** A link needs a URI, and `data:` (RFC 2397) is the one that holds text itself. */
export function addLicenseText(component: SbomComponent, text: string | undefined): void {
  if (text !== undefined) addReference(component, "license", `data:,${encodeURIComponent(text)}`);
}
