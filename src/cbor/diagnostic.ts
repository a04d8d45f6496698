import { limits, tooDeep } from "../core/limits.js";
import { watchMemory } from "../core/memory.js";
import type { CborReader } from "./reader.js";
import { Major } from "./value.js";

const simpleNames: Record<number, string> = { 20: "false", 21: "true", 22: "null", 23: "undefined" };

/**
 * The next item in diagnostic notation (RFC 8949, section 8), without marks for how it was encoded.
 * With `sorted`, items that are the same data give the same text.
 */
export function diagnose(reader: CborReader, options: { sorted?: boolean } = {}): string {
  if (reader.atInteger) return String(reader.integer());
  if (reader.atFloat) return floatText(reader.float());
  const { major } = reader;
  if (major === Major.bytes) return `h'${reader.bytes().toString("hex")}'`;
  if (major === Major.text) return JSON.stringify(reader.text());
  if (major === Major.tag) return `${reader.integer()}(${diagnose(reader, options)})`;
  const argument = reader.enter();
  if (major === Major.simple) return simpleNames[argument] ?? `simple(${argument})`;
  const items: string[] = [];
  for (let left = argument; reader.more(left); left--) {
    watchMemory();
    const item = diagnose(reader, options);
    items.push(major === Major.map ? `${item}: ${diagnose(reader, options)}` : item);
  }
  if (major === Major.array) return `[${items.join(", ")}]`;
  return `{${(options.sorted ? items.sort() : items).join(", ")}}`;
}

function floatText(value: number): string {
  const text = Object.is(value, -0) ? "-0" : String(value);
  return text.replace(/^(-?\d+)(?=e|$)/, "$1.0");
}

/** What comes next, in words for a message. */
export function describeItem(reader: CborReader): string {
  if (reader.atFloat) return "a float";
  if (reader.major === Major.tag) return `tag ${reader.tag}`;
  const names = ["an integer", "a negative integer", "bytes", "text", "an array", "a map"];
  return names[reader.major] ?? diagnose(reader.fork());
}

/** Turns diagnostic notation into CBOR; throws a RangeError if it is too deep, and otherwise an Error for a fault. */
export type DiagnosticCompiler = (notation: string) => Uint8Array;

/** cbor-edn is large and few templates need it, so it is loaded on demand. */
export async function loadDiagnosticCompiler(): Promise<DiagnosticCompiler> {
  const { parseEDN } = await import("cbor-edn");
  return (notation) => {
    if (nestsTooDeeply(notation)) throw new RangeError(tooDeep);
    // cbor-edn takes a prefix that it does not know, such as hx'00', for an extension, and writes tag 999.
    const prefixes = [...notation.matchAll(literal)].flatMap(([, prefix]) => prefix || []);
    if (prefixes.some((prefix) => !/^(?:h|b32|h32|b64|dt|ip)$/i.test(prefix)))
      throw new Error("unknown prefix");
    return withExactTags(notation, (text) => parseEDN(text, {}));
  };
}

/** A literal with its prefix, or a long tag number. Text and comments are matched only to be passed over. */
const literal =
  /"(?:[^"\\]|\\.)*"|\/[^/]*\/|#.*|(?:\b([a-z]\w*))?'(?:[^'\\]|\\.)*'|\b(\d{16,20})(?=(?:_3)?\()/gi;

/** cbor-edn recurses. An embedded item is no level of the CBOR around it, so those are counted apart. */
export function nestsTooDeeply(notation: string): boolean {
  let [levels, embedded] = [0, 0];
  const marks = notation.replace(literal, "").replace(/\(_[^()]*\)/g, "");
  for (const [mark] of marks.matchAll(/<<|>>|[[\]{}()]/g)) {
    if (mark.length === 2) embedded += mark === "<<" ? 1 : -1;
    else levels += "[{(".includes(mark) ? 1 : -1;
    if (levels > limits.depth || embedded > limits.depth) return true;
  }
  return false;
}

/** cbor-edn rounds a tag number above 2^53, so it gets a stand-in of the same width, which is then overwritten. */
function withExactTags(notation: string, compile: DiagnosticCompiler): Uint8Array {
  if (!/\d{16}(?:_3)?\(/.test(notation)) return compile(notation);
  const head = (tag: bigint): Buffer => Buffer.from(`db${tag.toString(16).padStart(16, "0")}`, "hex");
  const tags = new Map<bigint, bigint>();
  const replaced = notation.replace(literal, (whole, _prefix, digits?: string) => {
    if (!digits) return whole;
    if (BigInt(digits) >= 1n << 64n) throw new Error("a tag number has at most 64 bits");
    const standIn = 0x15_7a6d_c0f3_0000n + BigInt(tags.size);
    tags.set(standIn, BigInt(digits));
    return String(standIn);
  });
  const bytes = Buffer.from(compile(replaced));
  let from = 0;
  for (const [standIn, tag] of tags) {
    from = bytes.indexOf(head(standIn), from);
    from += head(tag).copy(bytes, from);
  }
  return bytes;
}
