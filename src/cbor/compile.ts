import { parseEDN } from "cbor-edn";
import { allowance } from "../core/allowance.js";
import { allocate, concat } from "../core/bytes.js";
import { limits, tooDeep } from "../core/limits.js";
import { head } from "./encode.js";
import { compileCommon, indicatedHead } from "./literals.js";
import { type DiagnosticCompiler, NotationError } from "./notation-compiler.js";
import { CborReader } from "./reader.js";
import { Major } from "./value.js";

const BREAK = Uint8Array.of(0xff);
const blanks = /(?:[ \t\n\r]+|\/[^/]*\/|#[^\n]*)*/y;
const indicator = /(?:_\w*)?/y;
const tagNumber = /(?:0|[1-9]\d{0,19})(?=(?:_\w*)?\()/y;
const quoted = /(?:"[^"\\]*(?:\\.[^"\\]*)*"|(?:[a-zA-Z]\w*)?'[^'\\]*(?:\\.[^'\\]*)*')(?:_\w*)?|\.{3,}/sy;
const word = /simple\([^()]*\)|[\w.+-]+/y;
const plus = /\+(?![\dI]|\.\d)/y;

/**
 * Compiles diagnostic notation from a file of `size` characters. The structure and the common literals are read here.
 * cbor-edn takes over ten seconds for a megabyte, so it gets only the rest, such as floats and dates, and only so many.
 */
export function diagnosticCompiler(size: number): DiagnosticCompiler {
  const known = new Map<string, Uint8Array>();
  const most = allowance(limits.rareLiterals, size);
  let spent = 0;

  function compileRare(text: string, index: number): Uint8Array | undefined {
    spent += Math.ceil(text.length / 32);
    if (spent > most || text.length > limits.rareLiteral) {
      const excess =
        spent > most ? `more than ${most} different` : `over ${limits.rareLiteral} characters in one of the`;
      const message = `this notation has ${excess} literals other than integers, text and bytes; give it as CBOR`;
      throw new NotationError("limit-count", message, index);
    }
    // cbor-edn takes a prefix that it does not know, such as hx'00', for an extension, and writes tag 999.
    if (/^(?!(?:h|b32|h32|b64|dt|ip)')\w+'/i.test(text)) return undefined;
    try {
      return parseEDN(text, {});
    } catch {
      return undefined;
    }
  }

  return (notation) =>
    new Compilation(notation, (text, index) => {
      const bytes = known.get(text) ?? compileCommon(text) ?? compileRare(text, index);
      if (bytes && known.size < 2 * most) known.set(text, bytes);
      return bytes;
    }).whole();
}

class Compilation {
  private index = 0;
  /** Where the last item ended, before the blanks after it. */
  private end = 0;
  private readonly parts: Uint8Array[] = [];
  /** An embedded item is no level of the CBOR around it, so those are counted apart. */
  private readonly depth = { levels: 0, embedded: 0 };

  constructor(
    private readonly text: string,
    private readonly compileLiteral: (text: string, index: number) => Uint8Array | undefined,
  ) {}

  whole(): Uint8Array {
    this.match(blanks);
    this.item();
    if (this.index < this.text.length) this.refuse();
    return concat(this.parts);
  }

  private refuse(index = this.index): never {
    throw new NotationError("syntax", "this diagnostic notation is malformed", index);
  }

  private match(pattern: RegExp): string {
    const start = this.index;
    pattern.lastIndex = start;
    if (pattern.test(this.text)) this.index = pattern.lastIndex;
    return this.text.slice(start, this.index);
  }

  private take(mark: string): boolean {
    if (!this.text.startsWith(mark, this.index)) return false;
    this.index += mark.length;
    return true;
  }

  private inside<T>(kind: "levels" | "embedded", read: () => T): T {
    if (++this.depth[kind] > limits.depth) throw new NotationError("limit-depth", tooDeep, this.index);
    const result = read();
    this.depth[kind]--;
    return result;
  }

  /** Reads an item and the blanks after it. */
  private item(): void {
    const start = this.index;
    if (this.take("[")) this.container(Major.array, "]", () => this.item());
    else if (this.take("{")) this.container(Major.map, "}", () => this.entry());
    else if (this.take("(_")) this.chunks();
    else if (!this.tagged() && !this.string()) this.literal(this.match(word), start);
    this.end = Math.max(this.end, this.index);
    this.match(blanks);
  }

  private literal(text: string, start: number): void {
    this.parts.push((text && this.compileLiteral(text, start)) || this.refuse(start));
  }

  /** Reads up to the closing mark, and returns the number of members. Blanks may stand for a comma. */
  private members(close: string, member: () => void): number {
    let count = 0;
    for (this.match(blanks); !this.take(close); count++) {
      member();
      if (this.take(",")) this.match(blanks);
      else if (this.index === this.end && !this.text.startsWith(close, this.index)) this.refuse();
    }
    return count;
  }

  private container(major: number, close: string, member: () => void): void {
    const [start, mark, place] = [this.index, this.match(indicator), this.parts.push(BREAK) - 1];
    const count = this.inside("levels", () => this.members(close, member));
    if (mark === "_") this.parts.push(BREAK);
    this.parts[place] =
      mark === "_"
        ? Uint8Array.of(major * 32 + 31)
        : (indicatedHead(major, count, mark) ?? this.refuse(start));
  }

  private entry(): void {
    this.item();
    if (!this.take(":")) this.refuse();
    this.match(blanks);
    this.item();
  }

  private tagged(): boolean {
    const [start, number] = [this.index, this.match(tagNumber)];
    if (!number) return false;
    this.parts.push(indicatedHead(Major.tag, BigInt(number), this.match(indicator)) ?? this.refuse(start));
    this.take("(");
    this.match(blanks);
    this.inside("levels", () => this.item());
    return this.take(")") || this.refuse();
  }

  private chunks(): void {
    const place = this.parts.push(BREAK) - 1;
    const chunk = (): void => {
      if (!this.string()) this.refuse();
      this.end = this.index;
      this.match(blanks);
    };
    if (this.members(")", chunk) === 0) this.refuse();
    this.parts[place] = Uint8Array.of((this.parts[place + 1]?.[0] as number) | 31);
    this.parts.push(BREAK);
  }

  /** Reads a string, or several that `+` joins. Each piece is one part. */
  private string(): boolean {
    const [start, place] = [this.index, this.parts.length];
    if (!this.piece()) return false;
    for (;;) {
      const end = this.index;
      this.match(blanks);
      if (!this.match(plus)) {
        this.index = end;
        break;
      }
      this.match(blanks);
      if (!this.piece()) this.refuse();
    }
    if (this.parts.length === place + 1) return true;
    const joined = join(this.parts.splice(place));
    if (joined) this.parts.push(joined);
    else this.literal(this.text.slice(start, this.index), start);
    return true;
  }

  private piece(): boolean {
    const [start, place] = [this.index, this.parts.length];
    if (!this.take("<<")) {
      const text = this.match(quoted);
      if (text) this.literal(text, start);
      return text !== "";
    }
    this.inside("embedded", () => this.members(">>", () => this.item()));
    const content = concat(this.parts.splice(place));
    const first = indicatedHead(Major.bytes, content.length, this.match(indicator)) ?? this.refuse(start);
    this.parts.push(concat([first, content]));
    return true;
  }
}

/** Joins the strings around `+`. Bytes may be added to text, but not text to bytes. Each must have the shortest head. */
function join(pieces: readonly Uint8Array[]): Uint8Array | undefined {
  const { major } = new CborReader(pieces[0] as Uint8Array);
  const content = allocate(pieces.reduce((sum, { length }) => sum + length, 0));
  let size = 0;
  for (const piece of pieces) {
    const reader = new CborReader(piece);
    if (reader.major !== Major.bytes && (reader.major !== Major.text || major !== Major.text))
      return undefined;
    const length = reader.enter();
    if (length === Infinity || head(major, length).length !== reader.position) return undefined;
    content.set(piece.subarray(reader.position), size);
    size += length;
  }
  return concat([head(major, size), content.subarray(0, size)]);
}
