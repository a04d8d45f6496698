import { BlockList, isIP } from "node:net";
import { unescape as percentDecoded } from "node:querystring";
import { failure } from "../core/findings.js";
import type { Secrets } from "./secrets.js";
import { hostAndPort } from "./urls.js";

/** What the variables HTTPS_PROXY, HTTP_PROXY and NO_PROXY hold. */
export interface ProxyOptions {
  /** The proxy for https:// addresses. It may hold a username and password. */
  https?: string;
  /** The proxy for http:// addresses. */
  http?: string;
  /** Hosts, domains and address ranges to reach directly, with commas between them; or `*`. */
  noProxy?: string;
}

export interface HttpProxy {
  /** The proxy's address, without its credentials. */
  readonly url: URL;
  readonly headers: Record<string, string>;
}

/** The loopback addresses, in NO_PROXY's syntax. A connection to the unspecified address also stays on this machine. */
const loopback = ["localhost", "127.0.0.0/8", "::1", "::ffff:127.0.0.0/104", "0.0.0.0", "::", "::ffff:0:0"];

/**
 * The proxy that a request to `url` goes through, if any. Loopback never uses one, since the proxy would connect to
 * itself.
 */
export function proxyFor(url: URL, options: ProxyOptions, secrets: Secrets): HttpProxy | undefined {
  const [variable, text] =
    url.protocol === "https:" ? ["HTTPS_PROXY", options.https] : ["HTTP_PROXY", options.http];
  const exemptions = [...loopback, ...(options.noProxy ?? "").toLowerCase().split(/[\s,]+/)];
  if (!text?.trim() || exemptions.some((entry) => entry !== "" && exempts(entry, url))) return undefined;

  const written = text.includes("://") ? text : `http://${text.trim()}`;
  const proxy = URL.canParse(written) ? new URL(written) : undefined;
  // With a bare "/", "?" or "#" in it, the start of a password would be taken for the port, and printed.
  if (!proxy || !/^https?:$/.test(proxy.protocol) || /@/.test(proxy.pathname + proxy.search + proxy.hash)) {
    throw failure(
      "usage",
      `${variable} needs an http:// or https:// URL, with any password percent-encoded; or list the host in NO_PROXY`,
    );
  }
  const [username, password] = [percentDecoded(proxy.username), percentDecoded(proxy.password)];
  // A username alone is a token.
  secrets.add(proxy.password || username);
  return {
    url: new URL(proxy.origin),
    headers: username || password ? { "proxy-authorization": secrets.basic(username, password) } : {},
  };
}

function exempts(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const { host, port } = hostAndPort(url);
  const [, bare = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (onlyPort !== undefined && Number(onlyPort) !== port) return false;
  if (isIP(host)) return inRange(host, bare.replace(/[[\]]/g, ""));
  const domain = bare.replace(/^\*?\.|\.$/g, "");
  return `.${host.replace(/\.$/, "")}`.endsWith(`.${domain}`);
}

/** `range` is one address, or a network in CIDR notation. */
function inRange(host: string, range: string): boolean {
  const [, network = "", prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
  const [family, bits] = isIP(host) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const length = Number(prefix ?? bits);
  if (isIP(network) !== isIP(host) || length > bits) return false;
  const list = new BlockList();
  list.addSubnet(network, length, family);
  return list.check(host, family);
}
