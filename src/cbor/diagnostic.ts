import { toHex } from "../core/bytes.js";
import { watchMemory } from "../core/memory.js";
import type { DiagnosticCompiler } from "./notation-compiler.js";
import type { CborReader } from "./reader.js";
import { Major } from "./value.js";

export { type DiagnosticCompiler, NotationError } from "./notation-compiler.js";

const simpleNames: Record<number, string> = { 20: "false", 21: "true", 22: "null", 23: "undefined" };

/**
 * The next item in diagnostic notation (RFC 8949, section 8), without marks for how it was encoded.
 * With `sorted`, items that are the same data give the same text.
 */
export function diagnose(reader: CborReader, options: { sorted?: boolean } = {}): string {
  if (reader.atInteger) return String(reader.integer());
  if (reader.atFloat) return floatText(reader.float());
  const { major } = reader;
  if (major === Major.bytes) return `h'${toHex(reader.bytes())}'`;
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

/** For the notation in a file of `size` characters. The compiler is large and few templates need it, so it is loaded on demand. */
export async function loadDiagnosticCompiler(size: number): Promise<DiagnosticCompiler> {
  return (await import("./compile.js")).diagnosticCompiler(size);
}
