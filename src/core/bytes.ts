/** The same memory with Buffer's methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat(parts);
}

/** Negative where `a` sorts first, byte by byte. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  return Buffer.compare(a, b);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && compareBytes(a, b) === 0;
}

export function indexOfBytes(bytes: Uint8Array, wanted: Uint8Array, from = 0): number {
  return asBuffer(bytes).indexOf(wanted, from);
}

/** For reading and writing numbers. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function utf8Bytes(text: string): Uint8Array {
  return Buffer.from(text);
}

/** What is not UTF-8 becomes U+FFFD. A byte-order mark is kept. */
export function utf8Text(bytes: Uint8Array): string {
  return asBuffer(bytes).toString();
}

export function latin1Bytes(text: string): Uint8Array {
  return Buffer.from(text, "latin1");
}

/** One character for each byte. */
export function latin1Text(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("latin1");
}

/** For hex that is known to be right, such as a constant. */
export function hexBytes(hex: string): Uint8Array {
  return Buffer.from(hex, "hex");
}

export function toBase64(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("base64");
}

export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("hex");
}

const PIECE = 65_536;

/** For ASCII. A piece at a time, since `replace` keeps every match on the heap until it is done. */
export function withoutBlanks(text: string): string {
  if (text.length <= PIECE || !/\s/.test(text)) return text.replace(/\s+/g, "");
  const compact = Buffer.allocUnsafe(text.length);
  let length = 0;
  for (let start = 0; start < text.length; start += PIECE) {
    length += compact.write(text.slice(start, start + PIECE).replace(/\s+/g, ""), length, "latin1");
  }
  return compact.toString("latin1", 0, length);
}

const notBase64 = /[^\w+/=\s-]/;
const base64 = /^[\w+/-]*={0,2}$/;

/** Decodes either alphabet, padded or not. Buffer.from alone skips bad characters without a word. */
export function fromBase64(text: string): Uint8Array | undefined {
  let compact = text;
  if (!base64.test(compact)) {
    if (notBase64.test(text)) return undefined;
    compact = withoutBlanks(text);
    if (!base64.test(compact)) return undefined;
  }
  const whole = compact.endsWith("=") ? compact.length % 4 === 0 : compact.length % 4 !== 1;
  return whole ? Buffer.from(compact, "base64") : undefined;
}

export function fromHex(text: string): Uint8Array | undefined {
  return text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text) ? Buffer.from(text, "hex") : undefined;
}

/** Binary data that was saved as text. Hex comes first, because it is valid base64 too. */
export function fromHexOrBase64(text: string): Uint8Array | undefined {
  if (notBase64.test(text)) return undefined;
  const compact = withoutBlanks(text);
  return fromHex(compact) ?? fromBase64(compact);
}
