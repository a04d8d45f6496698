import { latin1Text, toHex, uintAt, utf8Text } from "../../core/bytes.js";
import { childrenOf, Der, type DerItem, expectDer, MalformedDer, oidOf } from "./der-item.js";

/** A distinguished name, in a form where names that RFC 5280 (section 7.1) takes for equal are equal. */
export interface Name {
  /** Each relative name, from the top. */
  readonly parts: readonly string[];
  /**
   * The same with only ASCII case folded, as OpenSSL does. A match that grants a right must hold in this stricter form.
   */
  readonly plainParts: readonly string[];
  readonly key: string;
  /** The attributes as they are written. */
  readonly attributes: readonly { readonly type: string; readonly text?: string }[];
}

const [SET, CONSTRUCTED] = [0x31, 0x20];
const [UTF8, UNIVERSAL, BMP] = [0x0c, 0x1c, 0x1e];
/** NumericString, PrintableString, TeletexString, IA5String and VisibleString */
const oneByteStrings = [0x12, 0x13, 0x14, 0x16, 0x1a];

export function textOf({ tag, content }: DerItem): string | undefined {
  // OpenSSL joins the pieces of a BER string, so taking it for opaque bytes would hide it from an exclusion.
  if (tag & CONSTRUCTED && tag !== Der.sequence) throw new MalformedDer();
  if (tag === UTF8) return utf8Text(content);
  if (oneByteStrings.includes(tag)) return latin1Text(content);
  const width = tag === BMP ? 2 : tag === UNIVERSAL ? 4 : 0;
  if (width === 0 || content.length % width !== 0) return undefined;
  const codes = Array.from({ length: content.length / width }, (_, index) =>
    uintAt(content, index * width, width),
  );
  return codes.every((code) => code <= 0x10ffff)
    ? codes.map((code) => String.fromCodePoint(code)).join("")
    : undefined;
}

/** Folds text as RFC 4518 does, which also drops invisible characters. */
function folded(text: string): string {
  const shown = text.replace(/\s/g, " ").replace(/[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, "");
  return asciiFolded(shown.normalize("NFKC").toUpperCase().toLowerCase());
}

export function asciiFolded(text: string): string {
  return text
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase())
    .replace(/[\t-\r ]+/g, " ")
    .replace(/^ | $/g, "");
}

export function nameOf(item: DerItem | undefined): Name {
  const relativeNames = childrenOf(item).map((set) =>
    childrenOf(set, SET).map((attribute) => {
      const [type, value] = childrenOf(attribute);
      return { type: oidOf(type), text: textOf(expectDer(value)), bytes: expectDer(value).bytes };
    }),
  );
  // OpenSSL skips an empty one, which here would shift the rest out of an excluded subtree.
  if (relativeNames.some(({ length }) => length === 0)) throw new MalformedDer();
  const partsBy = (fold: (text: string) => string): string[] =>
    relativeNames.map((attributes) =>
      attributes
        .map(
          ({ type, text, bytes }) =>
            `${type}=${text === undefined ? toHex(bytes) : JSON.stringify(fold(text))}`,
        )
        .sort()
        .join("+"),
    );
  const parts = partsBy(folded);
  return { parts, plainParts: partsBy(asciiFolded), key: parts.join(","), attributes: relativeNames.flat() };
}
