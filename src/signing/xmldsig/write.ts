import { toBase64, utf8Bytes } from "../../core/bytes.js";
import { DSIG_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import { type Canonicalization, canonicalXml } from "../../formats/xml/canonical.js";
import { parseXml } from "../../formats/xml/parse.js";
import { escapeText } from "../../formats/xml/print.js";
import type { XmlDocument, XmlElement } from "../../formats/xml/tree.js";
import { digestOf } from "../keys/digests.js";
import type { Method } from "../swid/algorithms.js";
import type { Certificate } from "../x509/certificate.js";
import { canonicalizationUris, digestUris, signatureUri } from "./identifiers.js";

export interface XmlSigner {
  readonly method: Method;
  readonly version: Canonicalization["version"];
  readonly chain: readonly Certificate[];
  readonly keyName?: string;
}

/** A signature that lacks only its value. */
export interface Unsigned<T> {
  /** The bytes to be signed. */
  readonly data: Uint8Array;
  complete(value: Uint8Array): T;
}

export interface Referenced {
  /** It must have no character that XML would have to escape. */
  readonly uri: string;
  readonly transforms: readonly string[];
  /** The prefixes that exclusive C14N must sign although no element or attribute name uses them. */
  readonly prefixes?: readonly string[];
  /** The output of the transforms, which is digested. */
  readonly content: Uint8Array | string;
}

const named = (name: string, algorithm: string): string => `<ds:${name} Algorithm="${algorithm}"/>`;
const around = (name: string, content: string): string => content && `<ds:${name}>${content}</ds:${name}>`;
const signatureOf = (content: string): string =>
  `<ds:Signature xmlns:ds="${DSIG_NAMESPACE}">${content}</ds:Signature>`;

/** A Signature in one line of ASCII, which suits any encoding and any line ends. `tag` is where it will stand. */
export function draftSignature(
  referenced: Referenced,
  signer: XmlSigner,
  tag?: XmlElement,
  cutOut?: XmlElement,
): Unsigned<string> {
  const { method, version } = signer;
  const signedInfo = around(
    "SignedInfo",
    named("CanonicalizationMethod", canonicalizationUris[version]) +
      named("SignatureMethod", signatureUri(method)) +
      referenceTo(referenced, method),
  );
  const { root } = parseXml({ file: "", bytes: utf8Bytes(signatureOf(signedInfo)) })
    .documents[0] as XmlDocument;
  const inPlace = { ...(root.children[0] as XmlElement), parent: { ...root, parent: tag } };
  return {
    data: utf8Bytes(canonicalXml(inPlace, { version }, { cutOut })),
    complete: (value) =>
      signatureOf(signedInfo + around("SignatureValue", toBase64(value)) + keyInfo(signer)),
  };
}

function referenceTo({ uri, transforms, prefixes = [], content }: Referenced, { hash }: Method): string {
  const { exclusive } = canonicalizationUris;
  const list = inAscii(prefixes.map((prefix) => prefix || "#default").join(" "));
  const transformOf = (algorithm: string): string =>
    algorithm === exclusive && list
      ? `<ds:Transform Algorithm="${exclusive}"><InclusiveNamespaces xmlns="${exclusive}" PrefixList="${list}"/></ds:Transform>`
      : named("Transform", algorithm);
  const parts = [
    around("Transforms", transforms.map(transformOf).join("")),
    named("DigestMethod", digestUris[hash]),
    around("DigestValue", toBase64(digestOf(content, hash))),
  ];
  return `<ds:Reference URI="${uri}">${parts.join("")}</ds:Reference>`;
}

function inAscii(text: string): string {
  return escapeText(text).replace(/[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
}

/** KeyValue is not written, since some verifiers trust any key that they find there. */
function keyInfo({ chain, keyName = "" }: XmlSigner): string {
  const certificates = chain.map(({ raw }) => around("X509Certificate", toBase64(raw)));
  return around("KeyInfo", around("KeyName", inAscii(keyName)) + around("X509Data", certificates.join("")));
}
