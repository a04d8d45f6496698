// Tests of whether an item has the shape of an ASN.1 type, as strictly as OpenSSL decodes it.
import { Der, type DerItem, derSequence, unlessMalformed } from "./der-item.js";

export interface DerShape {
  (item: DerItem): boolean;
  readonly optional?: boolean;
}

export function ofTag(tag: number, holds: (content: Uint8Array) => boolean = () => true): DerShape {
  return (item) => item.tag === tag && !isPaddedEmpty(item) && holds(item.content);
}

/** OpenSSL fails on a length of 0 in the long form, if nothing follows it. */
function isPaddedEmpty({ content, bytes }: DerItem): boolean {
  return content.length === 0 && bytes.length > 2;
}

function constructed(tag: number, hold: (items: DerItem[]) => boolean): DerShape {
  return ofTag(tag, (content) => unlessMalformed(() => hold(derSequence(content))) ?? false);
}

export function optional(shape: DerShape): DerShape {
  return Object.assign((item: DerItem) => shape(item), { optional: true });
}

/** A constructed item with exactly these fields, in this order. With one field, it is an explicit tag. */
export function tagged(tag: number, ...fields: DerShape[]): DerShape {
  return constructed(tag, (items) => {
    for (const field of fields) {
      if (items[0] && field(items[0])) items.shift();
      else if (!field.optional) return false;
    }
    return items.length === 0;
  });
}

export function sequence(...fields: DerShape[]): DerShape {
  return tagged(Der.sequence, ...fields);
}

export function listOf(shape: DerShape, tag: number = Der.sequence): DerShape {
  return constructed(tag, (items) => items.every(shape));
}

export function choice(...shapes: DerShape[]): DerShape {
  return (item) => shapes.some((shape) => shape(item));
}

/** The same type under an implicit tag. */
export function retagged(tag: number, own: number, shape: DerShape): DerShape {
  return (item) => item.tag === tag && shape({ ...item, tag: own });
}

export const boolean = ofTag(Der.boolean, ({ length }) => length === 1);
export const octetString = ofTag(Der.octetString);
export const bitString = ofTag(Der.bitString, (content) => (content[0] ?? 8) < 8);

/** An INTEGER without needless leading octets. */
export const integer = ofTag(Der.integer, (content) => {
  const [first, second] = content;
  return first !== undefined && (second === undefined || first !== (second < 0x80 ? 0x00 : 0xff));
});

export const oid = ofTag(
  Der.oid,
  (content) =>
    (content.at(-1) ?? 0x80) < 0x80 &&
    content.every((octet, index) => octet !== 0x80 || (content[index - 1] ?? 0) >= 0x80),
);

const [ENUMERATED, UNIVERSAL_STRING, BMP_STRING, CONSTRUCTED] = [0x0a, 0x1c, 0x1e, 0x20];

const simpleTypes = new Map<number, DerShape>([
  [Der.boolean, boolean],
  [Der.integer, integer],
  [Der.bitString, bitString],
  [Der.null, ofTag(Der.null, ({ length }) => length === 0)],
  [Der.oid, oid],
  [ENUMERATED, retagged(ENUMERATED, Der.integer, integer)],
  [UNIVERSAL_STRING, ofTag(UNIVERSAL_STRING, ({ length }) => length % 4 === 0)],
  [BMP_STRING, ofTag(BMP_STRING, ({ length }) => length % 2 === 0)],
]);

/** ASN.1's ANY. Only the content of the simple types is checked. */
export const anyType: DerShape = (item) => {
  if (isPaddedEmpty(item)) return false;
  if (item.tag === Der.sequence || item.tag === Der.set || item.tag >= 0x40) return true;
  const isStructure = [Der.sequence, Der.set].includes((item.tag | CONSTRUCTED) as 0x30);
  if (isStructure || item.tag & CONSTRUCTED || (item.tag === 0 && item.content.length === 0)) return false;
  return simpleTypes.get(item.tag)?.(item) ?? true;
};

export const algorithmIdentifier = sequence(oid, optional(anyType));
