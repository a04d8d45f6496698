import { isUtf8 } from "../core/bytes.js";
import type { FindingCode } from "../core/codes.js";
import { limits, tooDeep } from "../core/limits.js";
import { tooLargeForMemory, usableMemory } from "../core/memory.js";
import { keyIdentity } from "./key-identity.js";
import { CborReader } from "./reader.js";
import { Major } from "./value.js";

export interface Flaw {
  readonly code: FindingCode;
  readonly message: string;
  readonly offset: number;
}

export interface Scan {
  /** Set where the bytes are not one well-formed item within the limits. Nothing may then be read. */
  readonly fatal?: Flaw;
  /** Each duplicate key, and the first case of each way to stray from deterministic encoding. */
  readonly flaws: readonly Flaw[];
  readonly length: number;
  /** How many data items there are, at all levels. `scanFirst` adds the characters that printing may have to escape. */
  readonly items: number;
}

/** Checks all that a reader holds. `depth` is the number of levels around it, where it is embedded. */
export function scan(reader: CborReader, depth = 0): Scan {
  return run(reader, (scanner) => scanner.whole(depth));
}

/** Checks the first item of a sequence. */
export function scanFirst(reader: CborReader): Scan {
  return run(reader, (scanner) => {
    scanner.countsEscapes = true;
    scanner.item(0);
  });
}

function run(reader: CborReader, check: (scanner: Scanner) => void): Scan {
  const scanner = new Scanner(reader.source, reader.base);
  try {
    check(scanner);
    scanner.compareLargeMaps();
    return { flaws: scanner.flaws, length: scanner.position, items: scanner.items };
  } catch (error) {
    if (!scanner.fatal) throw error;
    return { fatal: scanner.fatal, flaws: [], length: 0, items: 0 };
  }
}

/** The least number that needs one, two, four and eight bytes after its head. */
export const shortestFrom = [24, 0x100, 0x10000, 0x100000000];
/** For the search for duplicates: when to start to count, the bytes of heap for a key, and what V8 allows. */
const [MANY_KEYS, KEY_SIZE, LARGEST_SET] = [10_000, 128, 2 ** 24 - 1];
const [LONG_VALUE, KEY_LEVELS] = [128, 4];
/** By byte: controls, the marks of JSON and HTML, and the first bytes of the controls and direction marks beyond ASCII. */
const escaped = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte < 0x20 || "\"&'<>\x7f\xc2\xe2".includes(String.fromCharCode(byte))),
);
export const SEVERAL_DOCUMENTS =
  "several CBOR documents follow each other here, where one is needed; if they are CoSWIDs, `convert` takes one out with --tag";
const cutShort = "the file is cut short or damaged, so fetch it again";

class Scanner {
  readonly flaws: Flaw[] = [];
  fatal: Flaw | undefined;
  position = 0;
  items = 0;
  countsEscapes = false;
  /** How many items so far could have been encoded in another way. */
  private irregular = 0;
  private readonly largeMaps: [entries: CborReader, count: number][] = [];
  /** How many maps so far need a search for duplicate keys. `valueEnds` lets that search skip values that hold such maps. */
  private suspects = 0;
  private readonly valueEnds = new Map<number, number>();
  /** The bytes of all keys that were compared. A key inside a key is counted again at each level. */
  private compared = 0;
  private readonly mentioned = new Set<string>();

  constructor(
    private readonly source: Uint8Array,
    private readonly base: number,
  ) {}

  whole(depth: number): void {
    this.item(depth);
    const rest = this.source.length - this.position;
    if (rest === 0) return;
    const end = this.position;
    const message = this.passDocuments(depth)
      ? SEVERAL_DOCUMENTS
      : `${rest} stray byte${rest > 1 ? "s follow" : " follows"} the CBOR item; fetch the file again, as binary`;
    this.refuse("cbor-malformed", message, end);
  }

  /** Whether all that remains is whole maps and tags, as in files that were joined. */
  private passDocuments(depth: number): boolean {
    try {
      while (this.position < this.source.length) {
        const major = (this.source[this.position] as number) >> 5;
        if (major !== Major.map && major !== Major.tag) return false;
        this.item(depth);
      }
      return true;
    } catch (error) {
      if (!this.fatal) throw error;
      return false;
    }
  }

  private refuse(code: FindingCode, message: string, position: number): never {
    this.fatal = { code, message, offset: this.base + position };
    throw new Error(message);
  }

  private malformed(what: string, position: number): never {
    this.refuse("cbor-malformed", `not well-formed CBOR: ${what}; fetch the file again, as binary`, position);
  }

  private stray(what: string, position: number): void {
    this.irregular++;
    if (this.mentioned.has(what)) return;
    this.mentioned.add(what);
    const message = `${what}, so this is not deterministic CBOR; create it again from its template to change that`;
    this.flaws.push({ code: "not-deterministic", message, offset: this.base + position });
  }

  private next(): number {
    const byte = this.source[this.position];
    if (byte === undefined) {
      this.refuse("cbor-truncated", `the data ends inside an item; ${cutShort}`, this.position);
    }
    this.position++;
    return byte;
  }

  private argument(major: number, info: number, start: number): number {
    if (info === 31 && major >= Major.bytes && major <= Major.map) {
      this.stray("a length is indefinite", start);
      return Infinity;
    }
    if (info > 27) this.malformed(`0x${(major * 32 + info).toString(16)} cannot start an item`, start);
    let argument = 0;
    for (let left = 1 << (info - 24); left > 0; left--) argument = argument * 256 + this.next();
    if (major === Major.simple) {
      if (info === 24 && argument < 32) this.malformed("a simple value below 32 takes two bytes", start);
      this.irregular++;
    } else if (argument < (shortestFrom[info - 24] as number)) {
      this.stray("a number is not in its shortest form", start);
    }
    return argument;
  }

  item(depth: number): void {
    const start = this.position;
    const initial = this.next();
    this.items++;
    const major = initial >> 5;
    const argument = (initial & 31) < 24 ? initial & 31 : this.argument(major, initial & 31, start);
    if (major <= Major.negative || major === Major.simple) return;
    const remaining = this.source.length - this.position;
    if (major !== Major.tag && argument !== Infinity && argument > remaining) {
      const message = `a length of ${argument} is declared, but only ${remaining} bytes remain; ${cutShort}`;
      this.refuse("cbor-truncated", message, start);
    }
    if (major <= Major.text) this.string(major, argument, start);
    else if (depth >= limits.depth) this.refuse("limit-depth", tooDeep, start);
    else if (major === Major.map) this.map(argument, depth + 1);
    else for (let left = major === Major.tag ? 1 : argument; this.more(left); left--) this.item(depth + 1);
  }

  private more(left: number): boolean {
    if (left !== Infinity) return left > 0;
    if (this.next() === 0xff) return false;
    this.position--;
    return true;
  }

  private string(major: number, length: number, start: number): void {
    if (length === Infinity) {
      while (this.more(length)) {
        const chunk = this.source[this.position] as number;
        if (chunk >> 5 !== major || (chunk & 31) === 31) {
          this.malformed("a string has a chunk of another type", this.position);
        }
        this.item(0);
      }
      return;
    }
    const end = this.position + length;
    if (major === Major.text) {
      let index = this.position;
      while (index < end && (this.source[index] as number) < 0x80) index++;
      if (index < end && !isUtf8(this.source.subarray(index, end))) {
        this.malformed("text is not UTF-8", start);
      }
      for (let at = this.position; this.countsEscapes && at < end; at++) {
        this.items += escaped[this.source[at] as number] as number;
      }
    }
    this.position = end;
  }

  /** Keys that are deterministic and sorted cannot repeat, so only other maps are searched for duplicates. */
  private map(count: number, depth: number): void {
    const first = this.position;
    let [previous, previousEnd, suspect] = [-1, -1, false];
    for (let left = count; this.more(left); left--) {
      const start = this.position;
      const irregular = this.irregular;
      // Nearly every key is a small number, which needs no check.
      if ((this.source[start] ?? 0xff) < 24) {
        this.position++;
        this.items++;
      } else this.item(depth);
      if (this.irregular > irregular || (this.source[start] as number) >> 5 === Major.tag) suspect = true;
      if (previous >= 0) {
        const order = this.order(start, previous, previousEnd - previous);
        if (order < 0) this.stray("map keys are not sorted", start);
        if (order <= 0) suspect = true;
      }
      previous = start;
      previousEnd = this.position;
      const { suspects } = this;
      this.item(depth);
      // Otherwise each map around this one would walk the value again.
      if (this.suspects > suspects && this.position - previousEnd > LONG_VALUE) {
        this.valueEnds.set(previousEnd, this.position);
      }
    }
    if (!suspect) return;
    this.suspects++;
    const entries = new CborReader(this.source, this.base, first);
    if (this.position - first > limits.small) this.largeMaps.push([entries, count]);
    else this.findDuplicates(entries, count);
  }

  /** Compares a key with the one before it. No CBOR item is a prefix of another, so one length is enough. */
  private order(key: number, previous: number, length: number): number {
    for (let at = 0; at < length; at++) {
      const difference = (this.source[key + at] as number) - (this.source[previous + at] as number);
      if (difference !== 0) return difference;
    }
    return 0;
  }

  /** Searches the large maps for duplicate keys. That is costly, so it runs after all other checks have passed. */
  compareLargeMaps(): void {
    for (const [entries, count] of this.largeMaps) this.findDuplicates(entries, count);
  }

  private findDuplicates(reader: CborReader, count: number): void {
    const seen = new Set<string>();
    for (let left = count; reader.more(left); left--) {
      const { offset, position } = reader;
      reader.skip();
      this.compared += reader.position - position;
      if (this.compared > KEY_LEVELS * (this.position + LONG_VALUE)) {
        this.refuse(
          "limit-depth",
          "map keys hold maps with further keys, too deeply to compare; use plain keys",
          position,
        );
      }
      const key = keyIdentity(new CborReader(this.source, this.base, position));
      if (seen.has(key) && this.flaws.length < limits.findings) {
        const message = `the map key ${key.slice(0, 80)} appears twice, so readers can disagree on its value; it must be there once`;
        this.flaws.push({ code: "duplicate-key", message, offset });
      }
      seen.add(key);
      if (seen.size > MANY_KEYS && seen.size * KEY_SIZE > Math.min(usableMemory(), LARGEST_SET * KEY_SIZE)) {
        this.refuse("limit-size", tooLargeForMemory(), reader.position);
      }
      const end = this.valueEnds.get(reader.position);
      if (end === undefined) reader.skip();
      else reader.position = end;
    }
  }
}
