import { fromHexOrBase64 } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { type PemBlock, pemBlocks } from "../../core/pem.js";
import { asTextOrLatin1 } from "../../core/text.js";
import { describeCbor } from "../../formats/document.js";
import { describeOtherFile } from "../../formats/other-file.js";
import { Der, type DerItem, derSequence, unlessMalformed } from "../x509/der-item.js";

/** The DER items in a file: PEM blocks, or unlabelled ones in binary, base64 or hex. */
export function derItems({ bytes }: Content): PemBlock[] {
  const binary = sequences(bytes);
  if (binary.length > 0) return binary;
  const text = asTextOrLatin1(bytes);
  const blocks = pemBlocks(text);
  return blocks.length > 0 ? blocks : sequences(fromHexOrBase64(text) ?? bytes);
}

/** Splits bytes into the SEQUENCEs that follow each other. The result is empty unless they fill the bytes exactly. */
function sequences(bytes: Uint8Array): PemBlock[] {
  if (bytes[0] !== Der.sequence) return [];
  const items = unlessMalformed(() => derSequence(bytes)) ?? [];
  return items.every(({ tag }) => tag === Der.sequence)
    ? items.map((item) => ({ label: "", der: item.bytes }))
    : [];
}

/** Whether a file is complete DER. If such a file cannot be read, it is of another kind rather than damaged. */
export function isWholeDer(bytes: Uint8Array): boolean {
  const items = sequences(bytes);
  return items.length > 0 && items.every(({ der }) => der && isWellNested(der, NESTING));
}

/** Enough levels to tell DER from bytes whose first length fits by chance. */
const NESTING = 8;
const CONSTRUCTED = 0x20;

function isWellNested(bytes: Uint8Array, levels: number): boolean {
  const items = unlessMalformed(() => derSequence(bytes));
  const inside = ({ tag, content }: DerItem): boolean =>
    levels === 0 || !(tag & CONSTRUCTED) || isWellNested(content, levels - 1);
  return items?.every(inside) ?? false;
}

export function wrongKindOfFile(content: Content, needed: string): Error {
  const found = describeCbor(content) ?? describeOtherFile(content.bytes);
  if (found === "a public key" && needed === "a key") {
    const message =
      "this holds a public key that is damaged or among other content; the key must be alone in its file, as JWK or PEM";
    return failure("wrong-kind", message, { file: content.file });
  }
  const damaged = found.startsWith("DER") ? ", but damaged or of another kind" : "";
  return failure("wrong-kind", `this is ${found}${damaged}; ${needed} is needed here`, {
    file: content.file,
  });
}
