/** RFC 3986, where the schema also lets spaces and other scripts through. */
const uriReference =
  /^(?:[a-z][a-z\d+.-]*:|(?![^/?#]*:))(?:\/\/(?:[^/?#@[\]]*@)?(?:\[[^/?#[\]]*\]|[^/?#@:[\]]*)(?::\d+)?(?![^/?#])|(?!\/\/))[^#[\]]*(?:#[^#]*)?$/i;

const strayPercent = /%(?![\da-f]{2})/gi;
const emptyPort = /^([^/]*\/\/[^/?#]*):(?![^/?#])/;

function isAnyUri(text: string): boolean {
  return uriReference.test(text.trim()) && text.search(strayPercent) < 0;
}

/** Validators differ on brackets and on an empty port, and the schema's own examples of swidpath are no URIs. */
export function uriFault(text: string): "tolerated" | "broken" | undefined {
  if (isAnyUri(text)) return undefined;
  const plain = text.replace(/[[\]]/g, "_").replace(emptyPort, "$1");
  return /^\s*swidpath:/i.test(text) || isAnyUri(plain) ? "tolerated" : "broken";
}

/** The text, with as little percent-encoded as makes it an xs:anyURI. */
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
