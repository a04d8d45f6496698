// Web pages and word processors put these where a space was typed. JSON and YAML take them for letters.
const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u205f\u3000]/;

/** Finds the first character that only looks like a space, and names it for a message. */
export function oddSpaceIn(text: string): { index: number; name: string } | undefined {
  const index = text.search(ODD_SPACE);
  if (index < 0) return undefined;
  const code = text.charCodeAt(index).toString(16).toUpperCase().padStart(4, "0");
  return {
    index,
    name: `${/^(?:00A0|202F|2007)$/.test(code) ? "a no-break" : "an unusual"} space (U+${code})`,
  };
}

const inSyntax = new RegExp(`^[ \\t{[-]*(?:["']?[\\w$.-]+["']? *(?:: *)?)?${ODD_SPACE.source}`);

/** Such a space in a line's indentation, or right after its key. */
export function oddSpaceAtKey(line: string): ReturnType<typeof oddSpaceIn> {
  return inSyntax.test(line.slice(0, 256)) ? oddSpaceIn(line) : undefined;
}
