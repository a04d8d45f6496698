import { concat } from "../../core/bytes.js";
import type { PssParameters } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { pssParametersOf, RSA_PSS } from "../keys/pss.js";
import {
  childrenOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  MalformedDer,
  oidOf,
  unlessMalformed,
} from "../x509/der-item.js";
import { octetsOf, withDefiniteLengths } from "./ber.js";
import { Cms, FIRST_FIELD } from "./identifiers.js";

export interface SignerInfo {
  /** An issuer and a serial number, or a subject key identifier. */
  readonly id: DerItem;
  readonly digestAlgorithm: string;
  readonly signatureAlgorithm: string;
  /** The parameters of RSA-PSS, if the algorithm is that and states them. */
  readonly pss?: PssParameters;
  readonly signature: Uint8Array;
  /** The signed attributes. Without them, the signature is over the content itself. */
  readonly attributes?: { bytes: Uint8Array; contentType: string; messageDigest: Uint8Array };
}

export interface SignedData {
  readonly contentType: string;
  /** Missing where it is detached. */
  readonly content?: Uint8Array;
  readonly certificates: readonly Uint8Array[];
  readonly signers: readonly SignerInfo[];
}

/** RFC 5652, section 5. */
export function readSignedData({ file, bytes }: Content): SignedData {
  const read = unlessMalformed(() => {
    const [type, wrapped] = childrenOf(derItem(withDefiniteLengths(bytes)));
    if (oidOf(type) !== Cms.signedData)
      throw failure("wrong-kind", "this is CMS, but no SignedData; a signature is needed here", { file });
    const [, digestAlgorithms, encapsulated, ...rest] = childrenOf(childrenOf(wrapped, FIRST_FIELD)[0]);
    const [contentType, content] = childrenOf(encapsulated);
    const choices = rest[0]?.tag === FIRST_FIELD ? childrenOf(rest[0], FIRST_FIELD) : [];
    const signers = childrenOf(rest.at(-1), Der.set).map(signerInfo);
    const listed = new Set(childrenOf(digestAlgorithms, Der.set).map((item) => oidOf(childrenOf(item)[0])));
    if (!signers.every(({ digestAlgorithm }) => listed.has(digestAlgorithm))) throw new MalformedDer();
    return {
      contentType: oidOf(contentType),
      content: content && octetsOf(derItem(expectDer(content, FIRST_FIELD).content)),
      certificates: choices.filter(({ tag }) => tag === Der.sequence).map((item) => item.bytes),
      signers,
    };
  });
  if (read) return read;
  throw failure("signature-invalid", "this CMS signature is damaged or cut short; get it again", { file });
}

function signerInfo(item: DerItem): SignerInfo {
  const [, id, digestAlgorithm, ...rest] = childrenOf(item);
  const signed = rest[0]?.tag === FIRST_FIELD ? rest.shift() : undefined;
  const [algorithm, parameters] = childrenOf(rest[0]);
  const statesPss = oidOf(algorithm) === RSA_PSS && parameters?.tag === Der.sequence;
  return {
    id: expectDer(id),
    digestAlgorithm: oidOf(childrenOf(digestAlgorithm)[0]),
    signatureAlgorithm: oidOf(algorithm),
    pss: statesPss ? pssParametersOf(parameters) : undefined,
    signature: expectDer(rest[1], Der.octetString).content,
    attributes: signed && signedAttributes(signed),
  };
}

function signedAttributes(item: DerItem): SignerInfo["attributes"] {
  const attributes = childrenOf(item, FIRST_FIELD).map((attribute) => childrenOf(attribute));
  const only = (id: string): DerItem => {
    const values = attributes.flatMap(([type, set]) => (oidOf(type) === id ? childrenOf(set, Der.set) : []));
    if (values.length !== 1) throw new MalformedDer();
    return values[0] as DerItem;
  };
  return {
    // They are signed under the tag of a SET (section 5.4).
    bytes: concat([Uint8Array.of(Der.set), item.bytes.subarray(1)]),
    contentType: oidOf(only(Cms.contentType)),
    messageDigest: expectDer(only(Cms.messageDigest), Der.octetString).content,
  };
}
