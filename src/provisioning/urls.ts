import { failure } from "../core/findings.js";

export function httpUrl(text: string, flag: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.username || url?.password) {
    throw failure("usage", `${flag} may not hold a password; give --auth, --username and --password`);
  }
  // With a bare "/", "?" or "#" in it, the start of a password is taken for the port.
  if (url && text.includes("@"))
    throw failure("usage", `${flag} may not hold a password; write any other @ as %40`);
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw failure("usage", `${flag} needs a URL that starts with http:// or https://`);
}

/** A URL for messages, without the parts that may hold a secret. */
export function address(url: URL): string {
  return url.origin + url.pathname;
}

/** Where a socket goes: an IPv6 address has no brackets, and the port is never left out. */
export function hostAndPort({ hostname, port, protocol }: URL): { host: string; port: number } {
  return { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || (protocol === "https:" ? 443 : 80)) };
}

/** An address that a reply names. Only the origin that the user gave is ever contacted. */
export function onSameOrigin(reference: unknown, base: URL): URL | undefined {
  const url =
    typeof reference === "string" && reference.trim() !== "" && URL.canParse(reference, base.href)
      ? new URL(reference, base)
      : undefined;
  return url?.origin === base.origin && url.protocol === base.protocol && !url.username && !url.password
    ? url
    : undefined;
}
