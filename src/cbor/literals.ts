import { concat, fromBase64, fromHex, utf8Bytes } from "../core/bytes.js";
import { head, longHead } from "./encode.js";
import { Major } from "./value.js";

const constants = new Map([
  ["false", Uint8Array.of(0xf4)],
  ["true", Uint8Array.of(0xf5)],
  ["null", Uint8Array.of(0xf6)],
]);

/** The head that an encoding indicator such as `_1` asks for. Nothing, if the argument does not fit it. */
export function indicatedHead(
  major: number,
  argument: number | bigint,
  indicator = "",
): Uint8Array | undefined {
  if (indicator === "" || indicator === "_i") {
    return argument < (indicator ? 24 : 1n << 64n) ? head(major, argument) : undefined;
  }
  if (!/^_[0-3]$/.test(indicator)) return undefined;
  const width = Number(indicator[1]);
  if (argument >= 1n << BigInt(8 << width)) return undefined;
  return longHead(major, argument, width);
}

/** The literals that manifests are made of: integers, text, and bytes as text, hex or base64. Nothing for any other. */
export function compileCommon(literal: string): Uint8Array | undefined {
  const start = literal.search(/["']/);
  if (start < 0) return constants.get(literal) ?? integerOf(literal);
  const end = literal.lastIndexOf(literal.charAt(start));
  const isText = literal[start] === '"';
  const content = contentOf(literal.slice(0, start), literal.slice(start + 1, end), isText);
  const first =
    content && indicatedHead(isText ? Major.text : Major.bytes, content.length, literal.slice(end + 1));
  return first && concat([first, content]);
}

function integerOf(literal: string): Uint8Array | undefined {
  const [, sign, digits, indicator] = /^(-?)(\d{1,20}|0x[\da-fA-F]{1,16})(_\w)?$/.exec(literal) ?? [];
  if (!digits) return undefined;
  const value = BigInt(digits);
  return sign && value > 0
    ? indicatedHead(Major.negative, value - 1n, indicator)
    : indicatedHead(Major.uint, value, indicator);
}

function contentOf(prefix: string, inside: string, isText: boolean): Uint8Array | undefined {
  if (prefix === "") {
    const text = unescaped(inside, isText ? '"' : "'");
    return text?.isWellFormed() ? utf8Bytes(text) : undefined;
  }
  if (prefix === "h" && !isText) {
    const digits = inside.replace(/[ \n\r]+|\/[^/\\]*\/|#[^\n\\]*(?:\n|$)/g, "");
    return fromHex(digits);
  }
  if (prefix !== "b64" || isText) return undefined;
  const [, digits, padding = ""] = /^([\w+/-]*)(=*)$/.exec(inside.replace(/[ \n]+/g, "")) ?? [];
  if (digits === undefined || digits.length % 4 === 1) return undefined;
  return [0, -digits.length & 3].includes(padding.length) ? fromBase64(digits) : undefined;
}

/** Undoes the escapes, which are JSON's, except that only the literal's own quote is escaped. It may span lines. */
function unescaped(inside: string, quote: string): string | undefined {
  const asJson = (mark: string): string => {
    if (mark === "\n" || mark === "\r") return mark === "\n" ? "\\n" : "";
    const character = mark.at(-1);
    if (character !== '"' && character !== "'") return mark;
    // The literal's own quote must be escaped, and the other must not be.
    if ((character === quote) !== (mark.length === 2)) throw new SyntaxError(mark);
    return character === '"' ? '\\"' : "'";
  };
  try {
    return JSON.parse(`"${inside.replace(/\\.|[\n\r"']/gs, asJson)}"`);
  } catch {
    return undefined;
  }
}
