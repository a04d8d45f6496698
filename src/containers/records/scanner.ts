import { InvalidFormat, type Source } from "../source.js";
import { isBlank } from "./text.js";

const WINDOW = 64 * 1024;
/** More than the longest record, which has 260 bytes in 520 digits. */
const MARGIN = 1024;
const [LF, CR] = [0x0a, 0x0d];

/** The value of each hex digit, and a negative number for every other byte. */
const digits = new Int16Array(256).fill(-256);
for (let value = 0; value < 16; value++) {
  const digit = value.toString(16);
  digits[digit.charCodeAt(0)] = digits[digit.toUpperCase().charCodeAt(0)] = value;
}

let pairs: Int16Array | undefined;

/** The byte for each pair of hex digits, indexed by the two characters as a big-endian number. Other pairs give -1. */
function pairTable(): Int16Array {
  const table = new Int16Array(0x10000).fill(-1);
  const codes = [...digits.keys()].filter((code) => (digits[code] as number) >= 0);
  for (const high of codes) {
    for (const low of codes)
      table[(high << 8) | low] = ((digits[high] as number) << 4) | (digits[low] as number);
  }
  return table;
}

/** The ways in which Intel HEX records and S-records differ. */
export interface RecordSyntax {
  /** The first character, in upper case. */
  readonly mark: string;
  /** Whether a digit for the type follows the mark. */
  readonly typed: boolean;
  /** How many bytes a record has, besides those that its first byte counts. */
  readonly uncounted: number;
  /** The low byte of the sum of all its bytes. */
  readonly sum: number;
}

/**
 * Steps through the records of a text. Its own fields describe the current record, so that reading allocates nothing.
 */
export class RecordScanner {
  /** The record's bytes, from its count to its checksum. */
  readonly bytes: Uint8Array = new Uint8Array(MARGIN / 2);
  /** The same memory, for reading and writing four bytes at a time. */
  readonly words: DataView = new DataView(this.bytes.buffer);
  length = 0;
  /** The digit after the mark. */
  type = 0;
  /** Where the record starts in the text. */
  position = 0;

  /** The extra bytes let `next` read ahead at the very end of the text. */
  private readonly window = new Uint8Array(WINDOW + 16);
  private readonly view = new DataView(this.window.buffer);
  private readonly pairs: Int16Array;
  private readonly mark: number;
  private at = 0;
  private end = 0;
  private previous = 0;

  constructor(
    private readonly text: Source,
    private readonly syntax: RecordSyntax,
    private windowStart = 0,
    public line = 1,
  ) {
    pairs ??= pairTable();
    this.pairs = pairs;
    this.mark = syntax.mark.charCodeAt(0);
  }

  fault(message: string): InvalidFormat {
    return new InvalidFormat(message, { line: this.line });
  }

  /** Moves to the next record, and checks its length and its checksum. Gives false at the end of the text. */
  next(): boolean {
    if (!this.skipBlanks()) return false;
    const { window, view, pairs, bytes, words, syntax } = this;
    let at = this.at;
    this.position = this.windowStart + at;
    const mark = window[at++] as number;
    if ((mark >= 0x61 ? mark - 0x20 : mark) !== this.mark) {
      throw this.fault(`this is no record, since it does not start with "${syntax.mark}"`);
    }
    if (syntax.typed) this.type = digits[window[at++] as number] as number;
    let length = 0;
    let sum = 0;
    // Decoding is most of the time for a large file, so it takes eight digits a turn while it can, and then two.
    for (; length < MARGIN / 2 - 8; at += 8, length += 4) {
      const high = view.getInt32(at);
      const low = view.getInt32(at + 4);
      const a = pairs[high >>> 16] as number;
      const b = pairs[high & 0xffff] as number;
      const c = pairs[low >>> 16] as number;
      const d = pairs[low & 0xffff] as number;
      if ((a | b | c | d) < 0) break;
      words.setInt32(length, (a << 24) | (b << 16) | (c << 8) | d);
      sum += a + b + c + d;
    }
    for (; length < MARGIN / 2 - 2; at += 2) {
      const value = pairs[view.getUint16(at)] as number;
      if (value < 0) break;
      bytes[length++] = value;
      sum += value;
    }
    this.at = at;
    this.length = length;
    this.previous = 0;
    const after = window[at] as number;
    if (
      length !== (bytes[0] as number) + syntax.uncounted ||
      (sum & 0xff) !== syntax.sum ||
      (after !== LF && after !== CR)
    ) {
      this.checkRecord(sum, after);
    }
    return true;
  }

  /** The full check, for a record that is damaged or is not followed directly by a line end. */
  private checkRecord(sum: number, after: number): void {
    const { bytes, length, syntax, window, at } = this;
    const endsWell = isBlank(after) || after === this.mark;
    const isHalfByte = (digits[after] as number) >= 0 && isBlank(window[at + 1] as number);
    if (isHalfByte) throw this.fault("the record has an odd number of hex digits");
    const expected = (length > 0 ? (bytes[0] as number) : 0) + syntax.uncounted;
    if (!endsWell && length <= expected) throw this.fault("the record has a character that is no hex digit");
    if (length !== expected)
      throw this.fault(`the record has ${length} bytes, and its count calls for ${expected}`);
    if ((sum & 0xff) === syntax.sum) return;
    const found = bytes[length - 1] as number;
    const hex = (byte: number): string => (byte & 0xff).toString(16).toUpperCase().padStart(2, "0");
    throw this.fault(
      `the record's checksum is ${hex(found)}, and its bytes give ${hex(syntax.sum - sum + found)}`,
    );
  }

  /** Skips to the next record, and makes sure that all of it is in the window. Returns false at the end of the text. */
  private skipBlanks(): boolean {
    for (;;) {
      if (this.end - this.at < MARGIN && this.windowStart + this.end < this.text.size) this.refill();
      if (this.at >= this.end) return false;
      const byte = this.window[this.at] as number;
      if (!isBlank(byte)) return true;
      if (byte === CR || (byte === LF && this.previous !== CR)) this.line++;
      this.previous = byte;
      this.at++;
    }
  }

  private refill(): void {
    const kept = this.end - this.at;
    this.window.copyWithin(0, this.at, this.end);
    this.windowStart += this.at;
    this.at = 0;
    this.end = Math.min(WINDOW, this.text.size - this.windowStart);
    this.text.readInto(this.window.subarray(kept, this.end), this.windowStart + kept);
    this.window.fill(LF, this.end);
  }
}
