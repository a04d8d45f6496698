// The extensions whose form OpenSSL checks (RFC 5280, section 4.2.1). A certificate in which one is malformed links to no other.
import { ExtensionId } from "./certificate-parts.js";
import { Der, derSequence } from "./der-item.js";
import {
  anyType,
  bitString,
  boolean,
  choice,
  type DerShape,
  integer,
  listOf,
  octetString,
  ofTag,
  oid,
  optional,
  retagged,
  sequence,
  tagged,
} from "./der-shapes.js";
import { EXTENDED_KEY_USAGE } from "./purposes.js";
import { attributeShape, nameShape } from "./written-name.js";

export const PROXY_CERT_INFO = "1.3.6.1.5.5.7.1.14";

const directoryString: DerShape = (item) =>
  [0x0c, 0x13, 0x14, 0x1c, 0x1e].includes(item.tag) && anyType(item);
const integerAs = (tag: number): DerShape => optional(retagged(tag, Der.integer, integer));
/** A string under an implicit tag, in one piece or in several as BER allows. */
const stringAs = (tag: number): DerShape =>
  choice(
    ofTag(tag),
    listOf(() => true, tag + 0x20),
  );

const generalName = choice(
  tagged(0xa0, oid, tagged(0xa0, anyType)),
  ...[0x81, 0x82, 0x86, 0x87].map(stringAs),
  ofTag(0xa3),
  tagged(0xa4, nameShape),
  tagged(0xa5, optional(tagged(0xa0, directoryString)), tagged(0xa1, directoryString)),
  retagged(0x88, Der.oid, oid),
);

const subtree = sequence(generalName, integerAs(0x80), integerAs(0x81));

const pointFields = sequence(
  optional(tagged(0xa0, choice(listOf(generalName, 0xa0), listOf(attributeShape, 0xa1)))),
  optional(retagged(0x81, Der.bitString, bitString)),
  optional(listOf(generalName, 0xa2)),
);
/** A distribution point must have a name or a CRL issuer. */
const distributionPoint: DerShape = (item) =>
  pointFields(item) &&
  derSequence(item.content).some(({ tag, content }) => tag !== 0x81 && content.length > 0);

const pathLength: DerShape = (item) => integer(item) && (item.content[0] as number) < 0x80;

/** A key usage must have at least one of its first 16 bits set. */
const keyUsage: DerShape = (item) => {
  const [unused = 0, ...octets] = item.content.subarray(0, 4);
  const isSet = (octet: number, index: number): boolean =>
    octet >> (index === octets.length - 1 ? unused : 0) > 0;
  return bitString(item) && octets.slice(0, 2).some(isSet);
};

export const extensionShapes = new Map<string, DerShape>([
  [ExtensionId.basicConstraints, sequence(optional(boolean), optional(pathLength))],
  [ExtensionId.keyUsage, keyUsage],
  [ExtensionId.subjectKeyIdentifier, octetString],
  [
    ExtensionId.authorityKeyIdentifier,
    sequence(optional(ofTag(0x80)), optional(listOf(generalName, 0xa1)), integerAs(0x82)),
  ],
  [ExtensionId.subjectAltName, listOf(generalName)],
  [ExtensionId.nameConstraints, sequence(optional(listOf(subtree, 0xa0)), optional(listOf(subtree, 0xa1)))],
  [ExtensionId.crlDistributionPoints, listOf(distributionPoint)],
  [EXTENDED_KEY_USAGE, listOf(oid)],
  ["2.16.840.1.113730.1.1", bitString], // Netscape's certificate type
  // No path may have these three, so their insides do not matter.
  [PROXY_CERT_INFO, ofTag(Der.sequence)],
  ["1.3.6.1.5.5.7.1.7", ofTag(Der.sequence)],
  ["1.3.6.1.5.5.7.1.8", ofTag(Der.sequence)],
]);
