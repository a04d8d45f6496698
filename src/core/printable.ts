// Besides controls: the line separators, and the marks that make a terminal reorder text.
const unsafe = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const unsafeInJson = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text from a file or a server, made harmless for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(unsafe, escaped);
}

/** Text in quotes, cut short where it would drown the message around it. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

/** Indented JSON that is harmless in a terminal, with integers above 2^53 written in full. */
export function printableJson(value: unknown): string {
  let json: string;
  try {
    json = JSON.stringify(value, null, 2);
  } catch (error) {
    // JSON.stringify refuses bigint, and Node 20 has no JSON.rawJSON.
    if (!(error instanceof TypeError)) throw error;
    json = withBigints(value, "\n");
  }
  return json.replace(unsafeInJson, escaped);
}

function withBigints(value: unknown, newline: string): string {
  if (typeof value === "bigint") return value.toString();
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${newline}  `;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const items = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => (open === "[" ? "" : `${JSON.stringify(key)}: `) + withBigints(item, inner));
  return items.length === 0
    ? `${open}${close}`
    : `${open}${inner}${items.join(`,${inner}`)}${newline}${close}`;
}
