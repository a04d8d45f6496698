/** RFC 3986, appendix B, with each delimiter kept and without the fragment. */
const uriParts = /^([^:/?#]+:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?/;

/** The join-URI-References function of Canonical XML 1.1, section 2.4. Unlike `URL`, it takes a relative base. */
export function joinBases(base: string, reference: string): string {
  const [, scheme, authority, path = "", query] = uriParts.exec(reference) ?? [];
  const [, baseScheme = "", baseAuthority = "", basePath = "", baseQuery = ""] = uriParts.exec(base) ?? [];
  if (scheme || authority)
    return `${scheme ?? baseScheme}${authority ?? ""}${withoutDots(path)}${query ?? ""}`;
  if (path === "") return `${baseScheme}${baseAuthority}${basePath}${query ?? baseQuery}`;
  const folder = /(?:^|\/)\.\.$/.test(basePath)
    ? `${basePath}/`
    : basePath.slice(0, basePath.lastIndexOf("/") + 1) || (baseAuthority && "/");
  return `${baseScheme}${baseAuthority}${withoutDots(path.startsWith("/") ? path : folder + path)}${query ?? ""}`;
}

/** Resolves the "." and ".." segments of a path. A relative path keeps any ".." at its start. */
function withoutDots(path: string): string {
  const root = path.startsWith("/") ? "/" : "";
  const kept: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === "" || segment === ".") continue;
    if (segment !== "..") kept.push(segment);
    else if (kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (!root) kept.push(segment);
  }
  return root + kept.join("/") + (kept.length > 0 && /(?:^|\/)\.{0,2}$/.test(path) ? "/" : "");
}
