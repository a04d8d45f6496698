import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";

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
