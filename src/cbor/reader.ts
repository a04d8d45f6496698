import { allocate, utf8Text, viewOf } from "../core/bytes.js";
import { host } from "../core/host.js";
import { watchMemory } from "../core/memory.js";
import { type CborValue, Encoded, type Integer, Major, Tagged, toInteger } from "./value.js";

const BREAK = 0xff;

/**
 * A cursor over CBOR that `scan` has found well-formed. cbor-x is not used for reading: it merges
 * duplicate keys, turns 1.0 into 1, repairs bad UTF-8, and lets tags pick constructors.
 */
export class CborReader {
  readonly source: Uint8Array;

  /** `base` is where `source` starts in its file, for the offsets of findings. */
  constructor(
    source: Uint8Array,
    readonly base = 0,
    public position = 0,
  ) {
    this.source = host.bytes.adopt(source);
  }

  get offset(): number {
    return this.base + this.position;
  }

  get initial(): number {
    return this.source[this.position] as number;
  }

  get major(): number {
    return this.initial >> 5;
  }

  get atInteger(): boolean {
    return this.major <= Major.negative;
  }

  get atFloat(): boolean {
    return this.initial >= 0xf9 && this.initial <= 0xfb;
  }

  /** The number of the tag that comes next, if one does. */
  get tag(): number | undefined {
    return this.major === Major.tag ? this.argument : undefined;
  }

  /** What `enter` would return. The cursor does not move. */
  get argument(): number {
    const start = this.position;
    const argument = this.enter();
    this.position = start;
    return argument;
  }

  /** A second cursor at the same place, for looking ahead. */
  fork(): CborReader {
    return new CborReader(this.source, this.base, this.position);
  }

  /** Passes a head and returns its argument: a length, a count or a tag. Indefinite is Infinity. */
  enter(): number {
    const info = (this.source[this.position++] as number) & 31;
    if (info < 24) return info;
    if (info === 31) return Infinity;
    let argument = 0;
    for (let left = 1 << (info - 24); left > 0; left--) {
      argument = argument * 256 + (this.source[this.position++] as number);
    }
    return argument;
  }

  /** For `for (let left = reader.enter(); reader.more(left); left--)`, over either kind of length. */
  more(left: number): boolean {
    if (left !== Infinity) return left > 0;
    if (this.initial !== BREAK) return true;
    this.position++;
    return false;
  }

  /** An integer, or the exact number of a tag. */
  integer(): Integer {
    if (this.initial < 24) return this.source[this.position++] as number;
    const negative = this.major === Major.negative;
    const argument = this.enter();
    if (argument < Number.MAX_SAFE_INTEGER) return negative ? -1 - argument : argument;
    const exact = viewOf(this.source).getBigUint64(this.position - 8);
    return toInteger(negative ? -1n - exact : exact);
  }

  float(): number {
    const { initial, position } = this;
    const bits = this.enter();
    if (initial === 0xfb) return viewOf(this.source).getFloat64(position + 1);
    if (initial === 0xfa) return viewOf(this.source).getFloat32(position + 1);
    const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
    if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
    return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
  }

  /** The content of a byte or text string; a view of the source unless it came in chunks. */
  bytes(): Uint8Array {
    const length = this.enter();
    if (length !== Infinity) {
      this.position += length;
      return this.source.subarray(this.position - length, this.position);
    }
    // Copied as they come: a view of each chunk would take a hundred times the size of a small one.
    const end = this.fork();
    while (end.more(length)) end.skip();
    const joined = allocate(end.position - this.position);
    let size = 0;
    while (this.more(length)) {
      for (let left = this.enter(); left > 0; left--) joined[size++] = this.source[this.position++] as number;
    }
    return joined.subarray(0, size);
  }

  text(): string {
    return utf8Text(this.bytes());
  }

  /** A cursor over what a byte string holds. That has not been scanned yet. */
  embedded(): CborReader {
    const content = this.bytes();
    return new CborReader(content, this.offset - content.length);
  }

  skip(): void {
    const { major } = this;
    let left = this.enter();
    if (major === Major.tag) left = 1;
    else if (major === Major.map) left *= 2;
    else if (major === Major.bytes || major === Major.text) {
      if (left !== Infinity) {
        this.position += left;
        return;
      }
    } else if (major !== Major.array) return;
    for (; this.more(left); left--) this.skip();
  }

  encoded(): Encoded {
    const start = this.position;
    this.skip();
    return new Encoded(this.source.subarray(start, this.position));
  }

  /** A cursor at each of the first `most` elements of an array, or keys and values of a map. It does not move. */
  children(most = Infinity): CborReader[] {
    const cursor = this.fork();
    const children: CborReader[] = [];
    const perEntry = this.major === Major.map ? 2 : 1;
    for (let left = cursor.enter() * perEntry; cursor.more(left); left--) {
      watchMemory();
      if (children.push(cursor.fork()) >= most) break;
      cursor.skip();
    }
    return children;
  }

  /** Any item. Map keys that are equal collapse, so use it only where `scan` found no duplicates. */
  value(): CborValue {
    watchMemory();
    if (this.atInteger) return this.integer();
    switch (this.major) {
      case Major.bytes:
        return this.bytes();
      case Major.text:
        return this.text();
      case Major.array: {
        const items: CborValue[] = [];
        for (let left = this.enter(); this.more(left); left--) items.push(this.value());
        return items;
      }
      case Major.map: {
        const map = new Map<CborValue, CborValue>();
        for (let left = this.enter(); this.more(left); left--) map.set(this.value(), this.value());
        return map;
      }
      case Major.tag:
        return new Tagged(this.integer(), this.value());
    }
    if (this.initial < 0xf4 || this.initial > 0xf6) return this.encoded();
    const simple = this.enter();
    return simple === 22 ? null : simple === 21;
  }
}
