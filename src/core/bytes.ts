/** The same memory with Buffer's methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function toBase64(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("base64");
}

export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("hex");
}

const base64 = /^[\w+/-]*={0,2}$/;

/** Decodes either alphabet, padded or not. Buffer.from alone skips bad characters without a word. */
export function fromBase64(text: string): Uint8Array | undefined {
  let compact = text;
  if (!base64.test(compact)) {
    compact = text.replace(/\s+/g, "");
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
  return fromHex(text.replace(/\s+/g, "")) ?? fromBase64(text);
}
