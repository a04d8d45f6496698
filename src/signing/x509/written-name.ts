// A distinguished name as OpenSSL reads, prints and compares it. names.ts has RFC 5280's wider comparison.
import { concat, isUtf8, latin1Text, toHex } from "../../core/bytes.js";
import { attributeName } from "./attribute-names.js";
import {
  childrenOf,
  Der,
  type DerItem,
  derSequence,
  MalformedDer,
  oidOf,
  unlessMalformed,
} from "./der-item.js";
import { anyType, type DerShape, listOf, oid, sequence } from "./der-shapes.js";
import { asciiFolded, textOf } from "./names.js";

export interface WrittenName {
  /** A line for each relative name, from the top, with RFC 2253's escapes. */
  readonly text: string;
  /** Equal for names that differ only in their types of string, in ASCII's case and in runs of blanks. */
  readonly key: string;
}

interface NameAttribute {
  readonly type: string;
  readonly text: string;
  readonly key: string;
}

const [UTF8, CONSTRUCTED, MOST_NESTING] = [0x0c, 0x20, 5];
/** UTF8String, PrintableString, TeletexString, IA5String, UniversalString and BMPString */
const foldedTypes = [UTF8, 0x13, 0x14, 0x16, 0x1c, 0x1e];
/** BIT STRING, NumericString, SEQUENCE, and the types that OpenSSL has no use for. */
const exactTypes = [Der.bitString, 0x12, Der.sequence, 0x07, 0x08, 0x09, 0x0b, 0x0d, 0x0e, 0x0f, 0x1d];

export const attributeShape: DerShape = sequence(oid, (value) => readValue(value) !== undefined);
export const nameShape: DerShape = listOf(listOf(attributeShape, Der.set));

export function writtenName(item: DerItem | undefined): WrittenName {
  const parts = childrenOf(item)
    .map((set) => childrenOf(set, Der.set).map(readAttribute))
    .filter(({ length }) => length > 0);
  const line = (part: NameAttribute[]): string =>
    part.map(({ type, text }) => `${attributeName(type)}=${escaped(text)}`).join(" + ");
  const keys = parts.map((part) => part.map(({ type, key }) => `${type}=${key}`).sort());
  return { text: parts.map(line).join("\n"), key: JSON.stringify(keys) };
}

function readAttribute(item: DerItem): NameAttribute {
  const [type, value] = childrenOf(item);
  const read = value && readValue(value);
  if (!read) throw new MalformedDer();
  return { type: oidOf(type), ...read };
}

function readValue(written: DerItem): Omit<NameAttribute, "type"> | undefined {
  const item = written.tag === Der.sequence ? written : unlessMalformed(() => joined(written));
  if (!item || !anyType(item)) return undefined;
  const { tag, content, bytes } = item;
  if (exactTypes.includes(tag)) {
    const shown = tag === Der.sequence ? bytes : content.subarray(tag === Der.bitString ? 1 : 0);
    return { text: latin1Text(shown), key: `${tag} ${toHex(content)}` };
  }
  const text = foldedTypes.includes(tag) && (tag !== UTF8 || isUtf8(content)) ? textOf(item) : undefined;
  if (text === undefined || /\p{Cs}/u.test(text)) return undefined;
  return { text, key: `text ${asciiFolded(text)}` };
}

/** BER lets a string be written in pieces. */
function joined(item: DerItem, depth = 0): DerItem {
  if (!(item.tag & CONSTRUCTED)) return item;
  if (depth > MOST_NESTING) throw new MalformedDer();
  const content = concat(derSequence(item.content).map((piece) => joined(piece, depth + 1).content));
  return { ...item, tag: item.tag - CONSTRUCTED, content };
}

function escaped(text: string): string {
  const hex = (control: string): string => control.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
  return text
    .replace(/[,+"\\<>;]|^[# ](?!$)| $/g, "\\$&")
    .replace(/[^ -~\u0080-\uffff]/g, (control) => `\\${hex(control)}`);
}
