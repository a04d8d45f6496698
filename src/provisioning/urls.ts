import { failure } from "../core/findings.js";

export function httpUrl(text: string, flag: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.username || url?.password) {
    throw failure("usage", `${flag} may not hold a password; give --auth, --username and --password`);
  }
  // If a password holds an unescaped "/", "?" or "#", the URL parser takes its start for the port and reports no
  // password.
  if (url && text.includes("@"))
    throw failure("usage", `${flag} may not hold a password; write any other @ as %40`);
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw failure("usage", `${flag} needs a URL that starts with http:// or https://`);
}

/** A URL for messages, without the parts that may hold a secret. */
export function address(url: URL): string {
  return url.origin + url.pathname;
}

/** The host and port to connect to. An IPv6 address loses its brackets, and a default port is filled in. */
export function hostAndPort({ hostname, port, protocol }: URL): { host: string; port: number } {
  return { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || (protocol === "https:" ? 443 : 80)) };
}

/**
 * Resolves an address that a reply names. Returns undefined for another origin, since only the one that the user gave
 * is ever contacted.
 */
export function onSameOrigin(reference: unknown, base: URL): URL | undefined {
  const url =
    typeof reference === "string" && reference.trim() !== "" && URL.canParse(reference, base.href)
      ? new URL(reference, base)
      : undefined;
  return url?.origin === base.origin && url.protocol === base.protocol && !url.username && !url.password
    ? url
    : undefined;
}
