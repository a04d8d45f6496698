import { once } from "node:events";
import { createServer, request as httpRequest } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";

export const session = (body, status = 200, headers = {}) => ({
  status,
  headers: { "content-type": "application/vnd.veraison.provisioning-session+json", ...headers },
  body,
});

/** A server on loopback that records requests. `answer` returns a reply, or nothing if it has dealt with it. */
export async function serve(t, answer, tls) {
  const requests = [];
  const listener = async (request, response) => {
    const seen = {
      method: request.method,
      url: request.url,
      headers: request.headers,
      client: request.socket.getPeerCertificate?.().subject?.CN,
      body: Buffer.concat(await request.toArray()),
    };
    requests.push(seen);
    const reply = answer(seen, response);
    if (reply) {
      response
        .writeHead(reply.status, reply.headers)
        .end(typeof reply.body === "string" ? reply.body : JSON.stringify(reply.body));
    }
  };
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  t.teardown(close);
  const origin = `http${tls ? "s" : ""}://127.0.0.1:${server.address().port}`;
  return { origin, url: `${origin}/endorsement-provisioning/v1/submit`, requests, close };
}

/**
 * An HTTP proxy on loopback that records requests. Whatever host is asked for, it connects to 127.0.0.1.
 * `refuse` returns the status with which to turn a request away, if any.
 */
export async function serveProxy(t, { refuse = () => undefined, tls } = {}) {
  const requests = [];
  const tunnels = [];
  const refusal = ({ method, url, headers }) => {
    requests.push({ method, url, headers });
    return refuse(headers);
  };
  const server = (tls ? createSecureServer(tls) : createServer())
    .on("request", (request, response) => {
      const status = refusal(request);
      if (status) return response.writeHead(status).end();
      const { port, pathname: path } = new URL(request.url);
      const { "proxy-authorization": _, ...headers } = request.headers;
      const onward = { host: "127.0.0.1", port, path, method: request.method, headers, agent: false };
      request.pipe(
        httpRequest(onward, (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers))),
      );
    })
    .on("connect", (request, socket) => {
      tunnels.push(socket.on("error", () => socket.destroy()));
      const status = refusal(request);
      if (status) return socket.end(`HTTP/1.1 ${status} Refused\r\n\r\n`);
      const onward = connect(Number(request.url.split(":").at(-1)), "127.0.0.1", () => {
        socket.write("HTTP/1.1 200 OK\r\n\r\n");
        socket.pipe(onward).pipe(socket);
      });
      tunnels.push(onward.on("error", () => socket.destroy()));
    });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.close().closeAllConnections();
    for (const socket of tunnels) socket.destroy();
  };
  t.teardown(close);
  return { origin: `http${tls ? "s" : ""}://127.0.0.1:${server.address().port}`, requests, close };
}

/** A server with discovery, a token endpoint and a session, so that a submission makes every kind of request. */
export function everyStep({ method, url }) {
  if (url.startsWith("/.well-known/")) {
    return { status: 200, body: { "api-endpoints": { provisioningSubmit: "/submit" } } };
  }
  if (url === "/token") return { status: 200, body: { access_token: "the-token" } };
  if (method === "POST") return session({ status: "processing" }, 201, { location: "/session/1" });
  return method === "GET" ? session({ status: "success" }) : { status: 204, body: "" };
}
