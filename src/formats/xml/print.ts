const references: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

function reference(character: string): string {
  return references[character] ?? `&#x${character.charCodeAt(0).toString(16).toUpperCase()};`;
}

/** As canonical XML has it. */
export function escapeText(text: string): string {
  return text.replace(/[&<>\r]/g, reference);
}

/** As canonical XML has it. A parser would turn a literal tab or line end into a space. */
export function escapeAttribute(value: string): string {
  return value.replace(/[&<"\t\n\r]/g, reference);
}

/** Escapes characters that are legal in XML, but would control a terminal or reorder what it shows. */
export function escapeControls(xml: string): string {
  return xml.replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, reference);
}

/** Replaces the control characters that XML 1.0 cannot hold, even as references, by U+FFFD. */
export function withLegalCharacters(text: string): string {
  return text.replace(/[^\t\n\r -\ufffd]/g, "\ufffd");
}

const nameStart =
  "A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}\\u200c-\\u200d";
const nameRest = `\\u0300-\\u036f${nameStart}\\d.\\xb7\\u203f\\u2040-`;
const localName = new RegExp(`^[${nameStart}][${nameRest}]*$`, "u");
const notInToken = new RegExp(`[^:${nameRest}]`, "gu");

/** Whether the text is an NCName: an XML name without a colon. */
export function isLocalName(text: string): boolean {
  return localName.test(text);
}

/** Makes the text an NMTOKEN, by replacing each illegal character with "_". */
export function asNameToken(text: string): string {
  return text.replace(notInToken, "_") || "_";
}
