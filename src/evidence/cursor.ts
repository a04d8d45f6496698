import { viewOf } from "../core/bytes.js";
import type { FindingCode } from "../core/codes.js";
import { type CorimkitError, failure, type Place } from "../core/findings.js";
import type { Content } from "../core/input.js";

export type ByteOrder = "little" | "big";

/** Takes the fields of a binary structure in turn. A field that is not there is an error with its name and offset. */
export class Cursor {
  private readonly view: DataView;

  constructor(
    private readonly content: Content,
    private readonly order: ByteOrder,
    /** The offset of the next field, from the start of the file. */
    public offset = 0,
    private readonly limit: number = content.bytes.length,
  ) {
    this.view = viewOf(content.bytes);
  }

  get left(): number {
    return this.limit - this.offset;
  }

  place(offset: number = this.offset): Place {
    return { file: this.content.file, offset };
  }

  /** Makes an error at this offset, for the caller to throw. */
  fault(code: FindingCode, message: string, offset: number = this.offset): CorimkitError {
    return failure(code, message, this.place(offset));
  }

  /** Moves past a field, and returns the offset at which it starts. */
  skip(length: number, field: string): number {
    if (!(length >= 0 && length <= this.left)) {
      const message = `${field} needs ${length} bytes, and ${this.left} are left; the file is cut short or damaged, so get it again`;
      throw this.fault("wrong-length", message);
    }
    this.offset += length;
    return this.offset - length;
  }

  bytes(length: number, field: string): Uint8Array {
    return this.since(this.skip(length, field));
  }

  u8(field: string): number {
    return this.view.getUint8(this.skip(1, field));
  }

  u16(field: string): number {
    return this.view.getUint16(this.skip(2, field), this.order === "little");
  }

  u24(field: string): number {
    const [first = 0, middle = 0, last = 0] = this.bytes(3, field);
    return this.order === "little"
      ? first | (middle << 8) | (last << 16)
      : last | (middle << 8) | (first << 16);
  }

  u32(field: string): number {
    return this.view.getUint32(this.skip(4, field), this.order === "little");
  }

  u64(field: string): bigint {
    return this.view.getBigUint64(this.skip(8, field), this.order === "little");
  }

  /** A cursor over the next bytes alone. Its offsets still count from the start of the file. */
  part(length: number, field: string, order: ByteOrder = this.order): Cursor {
    const start = this.skip(length, field);
    return new Cursor(this.content, order, start, this.offset);
  }

  /** The bytes from `start` up to the cursor, such as the signed part. */
  since(start: number): Uint8Array {
    return this.content.bytes.subarray(start, this.offset);
  }

  rest(): Uint8Array {
    return this.bytes(this.left, "the rest");
  }

  /** Whether nothing is left but the zeros or 0xFF with which drivers and firmware fill a buffer. */
  get atPadding(): boolean {
    const { bytes } = this.content;
    const fill = bytes[this.offset];
    if (this.left > 0 && fill !== 0 && fill !== 0xff) return false;
    for (let at = this.offset; at < this.limit; at++) if (bytes[at] !== fill) return false;
    return true;
  }

  /** Refuses anything but padding after a structure. */
  end(structure: string): void {
    if (this.atPadding) return;
    const message = `${this.left} bytes that are not padding follow ${structure}; the file is damaged or holds more, so get it again`;
    throw this.fault("wrong-length", message);
  }
}
