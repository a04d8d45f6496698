import { asBuffer, toHex } from "../../core/bytes.js";
import { childrenOf, type DerItem, expectDer, oidOf } from "./der-item.js";

/** A distinguished name, in a form where names that RFC 5280 (section 7.1) takes for equal are equal. */
export interface Name {
  /** Each relative name, from the top. */
  readonly parts: readonly string[];
  readonly key: string;
  /** The attributes as they are written. */
  readonly attributes: readonly { readonly type: string; readonly text?: string }[];
}

const SET = 0x31;
const [UTF8, UNIVERSAL, BMP] = [0x0c, 0x1c, 0x1e];
/** NumericString, PrintableString, TeletexString, IA5String and VisibleString */
const oneByteStrings = [0x12, 0x13, 0x14, 0x16, 0x1a];

function textOf({ tag, content }: DerItem): string | undefined {
  const bytes = asBuffer(content);
  if (tag === UTF8) return bytes.toString("utf8");
  if (oneByteStrings.includes(tag)) return bytes.toString("latin1");
  const width = tag === BMP ? 2 : tag === UNIVERSAL ? 4 : 0;
  if (width === 0 || bytes.length % width !== 0) return undefined;
  const codes = Array.from({ length: bytes.length / width }, (_, index) =>
    bytes.readUIntBE(index * width, width),
  );
  return codes.every((code) => code <= 0x10ffff)
    ? codes.map((code) => String.fromCodePoint(code)).join("")
    : undefined;
}

export function nameOf(item: DerItem | undefined): Name {
  const relativeNames = childrenOf(item).map((set) =>
    childrenOf(set, SET).map((attribute) => {
      const [type, value] = childrenOf(attribute);
      return { type: oidOf(type), text: textOf(expectDer(value)), bytes: expectDer(value).bytes };
    }),
  );
  const folded = (text: string): string => text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
  const parts = relativeNames.map((attributes) =>
    attributes
      .map(
        ({ type, text, bytes }) =>
          `${type}=${text === undefined ? toHex(bytes) : JSON.stringify(folded(text))}`,
      )
      .sort()
      .join("+"),
  );
  return { parts, key: parts.join(","), attributes: relativeNames.flat() };
}
