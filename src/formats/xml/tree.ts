import type { Place, Position } from "../../core/findings.js";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** Both `prefix` and `namespace` are empty where there is none. */
export interface XmlName {
  readonly namespace: string;
  readonly prefix: string;
  readonly local: string;
}

export interface XmlAttribute extends XmlName {
  readonly value: string;
}

export interface XmlElement extends XmlName {
  readonly kind: "element";
  readonly parent: XmlElement | undefined;
  /** Without the declarations of namespaces. */
  readonly attributes: readonly XmlAttribute[];
  /** The namespaces that this element declares. The default one has the empty prefix. */
  readonly declarations: readonly (readonly [prefix: string, namespace: string])[];
  readonly children: readonly XmlNode[];
  /** Where it starts and ends in the file's text. */
  readonly start: number;
  readonly end: number;
}

/** With its references resolved and its line ends as LF. CDATA is text too. */
export interface XmlText {
  readonly kind: "text";
  readonly text: string;
}

export interface XmlComment {
  readonly kind: "comment";
  readonly text: string;
}

export interface XmlInstruction {
  readonly kind: "instruction";
  readonly target: string;
  readonly text: string;
}

export type XmlNode = XmlElement | XmlText | XmlComment | XmlInstruction;

export interface XmlDocument {
  readonly root: XmlElement;
  /** The root, and the comments and instructions around it. */
  readonly children: readonly XmlNode[];
}

/** Some tools print whole documents one after another, so a file has one or more. */
export interface XmlFile {
  readonly file: string;
  readonly bytes: Uint8Array;
  /** `utf-8`, `utf-16le`, `utf-16be`, `utf-32le`, `utf-32be`, or the name of a code page. */
  readonly encoding: string;
  /** The whole file as text, with its byte-order mark and its original line ends. */
  readonly text: string;
  readonly documents: readonly XmlDocument[];
  readonly positionAt: (index: number) => Position;
  placeOf(element: XmlElement): Place;
}

export function isElement(node: XmlNode): node is XmlElement {
  return node.kind === "element";
}

export function isWhitespace(text: string): boolean {
  return !/[^ \t\r\n]/.test(text);
}

export function attributeOf(element: XmlElement, local: string, namespace = ""): string | undefined {
  return element.attributes.find((found) => found.local === local && found.namespace === namespace)?.value;
}

export function qualifiedName({ prefix, local }: XmlName): string {
  return prefix ? `${prefix}:${local}` : local;
}

/** The prefixes that are bound at an element. */
export function namespacesInScope(element: XmlElement | undefined): Map<string, string> {
  if (!element) return new Map();
  return new Map([...namespacesInScope(element.parent), ...element.declarations]);
}
