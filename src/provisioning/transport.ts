// HTTP libraries hide how a connection is opened, and proxy agents pass a refused CONNECT off as the server's reply.
// Opening each connection here shows whether a request was sent and, if not, whether the proxy or the server is at
// fault.
import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls, createSecureContext, type SecureContext } from "node:tls";
import { type Connection, noVerdict } from "./connection.js";
import { cannotConnect, proxyDenied } from "./network-errors.js";
import type { HttpProxy } from "./proxy.js";
import { trustedForTls } from "./system-cas.js";
import { hostAndPort } from "./urls.js";

/** A socket on which a request for `url` can be written. It lives until `signal` is aborted. `server` is for messages. */
export async function openSocket(
  url: URL,
  server: string,
  proxy: HttpProxy | undefined,
  connection: Connection,
  signal: AbortSignal,
): Promise<Socket> {
  const ready = async (socket: Socket, event: string, peer: string): Promise<Socket> => {
    signal.addEventListener("abort", () => socket.destroy());
    // The socket's next user adds its own error handler. Until then, an error must not end the process.
    socket.on("error", () => undefined);
    await once(socket, event, { signal }).catch((error: Error) => {
      throw cannotConnect(peer, error, connection);
    });
    return socket;
  };
  const secured = (socket: Socket, to: URL, peer: string): Socket | Promise<Socket> => {
    if (to.protocol !== "https:") return socket;
    const { host } = hostAndPort(to);
    const tls = connectTls({
      socket,
      host,
      servername: isIP(host) ? undefined : host,
      rejectUnauthorized: !connection.insecure,
      // The client certificate is not for the proxy.
      secureContext: contextFor(connection, to === url ? connection.identity : undefined),
    });
    return ready(tls, "secureConnect", peer);
  };

  const [first, peer] = proxy ? [proxy.url, `the proxy ${proxy.url.origin}`] : [url, server];
  const socket = await secured(await ready(connect(hostAndPort(first)), "connect", peer), first, peer);
  if (!proxy || url.protocol === "http:") return socket;
  await tunnel(socket, url, proxy, connection, signal);
  return secured(socket, url, server);
}

/**
 * TLS contexts are cached, because loading a few hundred CAs is slow. The key is the client identity if there is one,
 * and otherwise the connection's list of CAs.
 */
const contexts = new WeakMap<object, SecureContext>();

function contextFor({ caCerts, insecure }: Connection, identity: Connection["identity"]): SecureContext {
  const context =
    contexts.get(identity ?? caCerts) ??
    createSecureContext({ ca: insecure ? [] : trustedForTls(caCerts), ...identity });
  contexts.set(identity ?? caCerts, context);
  return context;
}

/** Opens a tunnel through the proxy with CONNECT (RFC 9110). */
async function tunnel(
  socket: Socket,
  url: URL,
  proxy: HttpProxy,
  connection: Connection,
  signal: AbortSignal,
): Promise<void> {
  const authority = `${url.hostname}:${hostAndPort(url).port}`;
  const request = httpRequest({
    method: "CONNECT",
    path: authority,
    headers: { host: authority, connection: "keep-alive", ...proxy.headers },
    createConnection: () => socket,
  });
  request.on("error", () => undefined).end();
  const [response] = await once(request, "connect", { signal }).catch((error: Error) => {
    throw cannotConnect(`the proxy ${proxy.url.origin}`, error, connection);
  });
  const { statusCode: status = 0 } = response as IncomingMessage;
  if (status === 407) throw proxyDenied(proxy, connection);
  if (status < 200 || status > 299) {
    throw noVerdict(
      "server-unreachable",
      `the proxy ${proxy.url.origin} opens no tunnel to ${authority} (HTTP ${status}): check the address, or list the host in NO_PROXY`,
      connection,
    );
  }
}
