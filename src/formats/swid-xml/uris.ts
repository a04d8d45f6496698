/** An xs:anyURI: a URI reference of RFC 3986, in which spaces and non-ASCII letters are allowed too. */
const uriReference =
  /^(?:[a-z][a-z\d+.-]*:|(?![^/?#]*:))(?:\/\/(?:[^/?#@[\]]*@)?(?:\[[^/?#[\]]*\]|[^/?#@:[\]]*)(?::\d+)?(?![^/?#])|(?!\/\/))[^#[\]]*(?:#[^#]*)?$/i;

const strayPercent = /%(?![\da-f]{2})/gi;
const emptyPort = /^([^/]*\/\/[^/?#]*):(?![^/?#])/;

function isAnyUri(text: string): boolean {
  return uriReference.test(text.trim()) && text.search(strayPercent) < 0;
}

/**
 * How bad a text is as an xs:anyURI, or undefined if it is one. Brackets and an empty port are tolerated because
 * validators disagree on them, and `swidpath:` because the schema's own examples are not URIs.
 */
export function uriFault(text: string): "tolerated" | "broken" | undefined {
  if (isAnyUri(text)) return undefined;
  const plain = text.replace(/[[\]]/g, "_").replace(emptyPort, "$1");
  return /^\s*swidpath:/i.test(text) || isAnyUri(plain) ? "tolerated" : "broken";
}

/** Makes the text an xs:anyURI, by percent-encoding as little of it as possible. */
export function asAnyUri(text: string): string {
  if (isAnyUri(text)) return text;
  const fragment = text.indexOf("#");
  const mild = text
    .replace(/[[\]#]/g, (sign, index) => (index === fragment ? sign : encodeURIComponent(sign)))
    .replace(strayPercent, "%25");
  if (isAnyUri(mild)) return mild;
  const scheme = /^[a-z][a-z\d+.-]*:/i.exec(mild)?.[0] ?? "";
  return scheme + mild.slice(scheme.length).replace(/[:@]/g, encodeURIComponent);
}
