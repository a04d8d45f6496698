/** Latin-1 is one character for each byte. */
export type TextForm = "utf8" | "latin1" | "utf16le" | "hex" | "base64";

/** The work on bytes that a platform may do faster, or with less memory. Call it through core/bytes.ts. */
export interface ByteOperations {
  /** The content is arbitrary until it is written. */
  allocate(size: number): Uint8Array;
  /** The same memory, in the class that the platform's programs expect of a result. */
  adopt(bytes: Uint8Array): Uint8Array;
  concat(parts: readonly Uint8Array[]): Uint8Array;
  compare(a: Uint8Array, b: Uint8Array): number;
  indexOf(bytes: Uint8Array, wanted: Uint8Array, from: number): number;
  /** Hex and base64 must have been checked. Base64 may be in either alphabet, padded or not. */
  fromText(text: string, form: Exclude<TextForm, "utf16le">): Uint8Array;
  toText(bytes: Uint8Array, form: TextForm): string;
  /** Returns the number of bytes written. There must be room for them. */
  writeUtf8(text: string, target: Uint8Array, offset: number): number;
  isUtf8(bytes: Uint8Array): boolean;
  /** Nothing, unless the bytes are UTF-8. A byte-order mark is kept. */
  strictUtf8(bytes: Uint8Array): string | undefined;
}

/** As many as a call can take as arguments. */
const PIECE = 8192;

function fromCodes(codes: Uint8Array | Uint16Array): string {
  const pieces: string[] = [];
  for (let start = 0; start < codes.length; start += PIECE) {
    pieces.push(Reflect.apply(String.fromCharCode, undefined, codes.subarray(start, start + PIECE)));
  }
  return pieces.join("");
}

function toCodes(text: string): Uint8Array {
  const codes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) codes[at] = text.charCodeAt(at);
  return codes;
}

const utf8 = (bytes: Uint8Array, fatal: boolean): string => decoder(fatal).decode(bytes);
const decoders: InstanceType<typeof TextDecoder>[] = [];

function decoder(fatal: boolean): InstanceType<typeof TextDecoder> {
  decoders[Number(fatal)] ??= new TextDecoder("utf-8", { fatal, ignoreBOM: true });
  return decoders[Number(fatal)] as InstanceType<typeof TextDecoder>;
}

const digitCode = (digit: number): number => digit + (digit < 10 ? 0x30 : 0x57);
const digitOf = (code: number): number => (code & 15) + (code >> 6) * 9;

const readers: Record<TextForm, (bytes: Uint8Array) => string> = {
  utf8: (bytes) => utf8(bytes, false),
  // To TextDecoder, "latin1" is Windows-1252.
  latin1: fromCodes,
  // TextDecoder would replace a lone surrogate, which callers want to see.
  utf16le(bytes) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return fromCodes(new Uint16Array(bytes.length >> 1).map((_, at) => view.getUint16(2 * at, true)));
  },
  hex(bytes) {
    const codes = new Uint8Array(2 * bytes.length);
    for (let at = 0; at < bytes.length; at++) {
      codes[2 * at] = digitCode((bytes[at] as number) >> 4);
      codes[2 * at + 1] = digitCode((bytes[at] as number) & 15);
    }
    return fromCodes(codes);
  },
  base64: (bytes) => btoa(fromCodes(bytes)),
};

const writers: Record<Exclude<TextForm, "utf16le">, (text: string) => Uint8Array> = {
  utf8: (text) => new TextEncoder().encode(text),
  latin1: toCodes,
  hex: (text) =>
    new Uint8Array(text.length >> 1).map(
      (_, at) => digitOf(text.charCodeAt(2 * at)) * 16 + digitOf(text.charCodeAt(2 * at + 1)),
    ),
  base64: (text) => toCodes(atob(text.replaceAll("-", "+").replaceAll("_", "/"))),
};

function strictUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8(bytes, true);
  } catch {
    return undefined;
  }
}

/** Needs only what every platform has. It also serves the constants that are made before a host is chosen. */
export const portableBytes: ByteOperations = {
  allocate: (size) => new Uint8Array(size),
  adopt: (bytes) => bytes,
  concat(parts) {
    const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
    let end = 0;
    for (const part of parts) {
      whole.set(part, end);
      end += part.length;
    }
    return whole;
  },
  compare(a, b) {
    for (let at = 0, end = Math.min(a.length, b.length); at < end; at++) {
      if (a[at] !== b[at]) return Math.sign((a[at] as number) - (b[at] as number));
    }
    return Math.sign(a.length - b.length);
  },
  indexOf(bytes, wanted, from) {
    const [first] = wanted;
    if (first === undefined) return Math.min(from, bytes.length);
    for (let at = bytes.indexOf(first, from); at >= 0; at = bytes.indexOf(first, at + 1)) {
      let same = 1;
      while (same < wanted.length && bytes[at + same] === wanted[same]) same++;
      if (same === wanted.length) return at;
    }
    return -1;
  },
  fromText: (text, form) => writers[form](text),
  toText: (bytes, form) => readers[form](bytes),
  writeUtf8: (text, target, offset) => new TextEncoder().encodeInto(text, target.subarray(offset)).written,
  isUtf8: (bytes) => strictUtf8(bytes) !== undefined,
  strictUtf8,
};
