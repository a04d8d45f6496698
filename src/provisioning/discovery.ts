import type { Report } from "../core/report.js";
import { targets } from "../formats/generations/targets.js";
import { isMapping } from "../schema/syntax/node.js";
import type { Credentials } from "./authentication.js";
import { type Connection, noVerdict } from "./connection.js";
import { exchange, type HttpRequest, type Reply } from "./http.js";
import { parseMediaType } from "./media-type.js";
import type { Offer } from "./mismatch.js";
import { DISCOVERY_PATH, DISCOVERY_TYPE, TARGET_MEMBER } from "./protocol.js";
import { whenToTryAgain } from "./retry-after.js";
import { address, onSameOrigin } from "./urls.js";

export interface Endpoint {
  readonly url: URL;
  /** Known only from a discovery document. */
  readonly offer?: Offer;
}

/** The request for the discovery document. A URL with a path needs none, since it is the submit endpoint itself. */
export function discoveryRequest(server: URL): HttpRequest | undefined {
  if (server.pathname !== "/") return undefined;
  return { method: "GET", url: new URL(DISCOVERY_PATH, server), headers: { accept: DISCOVERY_TYPE } };
}

export async function findEndpoint(
  server: URL,
  credentials: Credentials,
  connection: Connection,
  report: Report,
): Promise<Endpoint> {
  const request = discoveryRequest(server);
  if (!request) return { url: server };
  let reply = await fetchDocument(request, connection);
  // Veraison's document is public, but a gateway in front of it may guard every path.
  const header = reply.status === 401 || reply.status === 403 ? await credentials.header() : {};
  if (header.authorization) {
    reply = await fetchDocument({ ...request, headers: { ...request.headers, ...header } }, connection);
  }
  const { status, json } = reply;
  const where = address(request.url);
  if (status >= 500 || status === 408 || status === 429) {
    throw noVerdict("server-reply", `${where} failed (HTTP ${status}); ${whenToTryAgain(reply)}`, connection);
  }
  const endpoints = json?.["api-endpoints"];
  if (status !== 200 || !json || !isMapping(endpoints)) {
    report.notice(
      "server-reply",
      `${where} is not a discovery document (HTTP ${status}), so --api-server is taken as the submit endpoint`,
    );
    return { url: server };
  }
  const url = onSameOrigin(endpoints.provisioningSubmit, server);
  if (url) return { url, offer: offerIn(json) };
  throw noVerdict(
    "server-reply",
    `${where} names no submit endpoint on its own origin; give the endpoint as --api-server`,
    connection,
  );
}

async function fetchDocument(request: HttpRequest, connection: Connection, redirects = 3): Promise<Reply> {
  const reply = await exchange(request, connection);
  const moved = reply.status >= 300 && reply.status < 400 && redirects > 0;
  const url = moved && onSameOrigin(reply.headers.location, request.url);
  return url ? fetchDocument({ ...request, url }, connection, redirects - 1) : reply;
}

function offerIn(document: Record<string, unknown>): Offer {
  const listed: unknown[] = [document["media-types"]].flat();
  return {
    mediaTypes: listed.flatMap(
      (text) => (typeof text === "string" ? parseMediaType(text, { lenient: true }) : undefined) ?? [],
    ),
    target: targets.find((target) => target === document[TARGET_MEMBER]),
  };
}
