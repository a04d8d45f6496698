import { request as httpRequest, type IncomingHttpHeaders } from "node:http";
import type { Socket } from "node:net";
import type { FindingCode } from "../core/codes.js";
import { limits } from "../core/limits.js";
import { progress } from "../core/progress.js";
import { parseJson } from "../schema/syntax/json.js";
import { surveyJson } from "../schema/syntax/json-survey.js";
import { isMapping } from "../schema/syntax/node.js";
import { type Connection, noVerdict } from "./connection.js";
import { cannotConnect, proxyDenied, refusesClient } from "./network-errors.js";
import { type HttpProxy, proxyFor } from "./proxy.js";
import { openSocket } from "./transport.js";

export interface HttpRequest {
  readonly method: "GET" | "POST" | "DELETE";
  readonly url: URL;
  readonly headers: Record<string, string>;
  readonly body?: Uint8Array;
  readonly carriesCorim?: boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Uint8Array;
  /** The body, if it is a JSON object. */
  readonly json?: Record<string, unknown>;
}

/** One request, on a connection of its own. It is never repeated, and no redirect is followed. */
export async function exchange(request: HttpRequest, connection: Connection): Promise<Reply> {
  const { url } = request;
  const proxy = proxyFor(url, connection.proxy, connection.secrets);
  const peer = url.origin + connection.secrets.mask(url.pathname);
  const late = (): Error =>
    noVerdict(
      "timeout",
      `${peer} gave no answer${proxy ? ` through the proxy ${proxy.url.origin}` : ""} within the limit of ${connection.timeoutSeconds} s (--timeout)`,
      connection,
    );
  const remaining = connection.deadline - Date.now();
  if (remaining <= 0) throw late();

  progress.step("Waiting for", url.origin);
  const ending = new AbortController();
  const timer = setTimeout(() => ending.abort(), remaining);
  try {
    const socket = await openSocket(url, peer, proxy, connection, ending.signal);
    // A proxy reads and forwards a plain HTTP request. An HTTPS request goes through a tunnel.
    const forwarder = url.protocol === "http:" ? proxy : undefined;
    return await converse(socket, request, forwarder, peer, connection);
  } catch (error) {
    throw ending.signal.aborted ? late() : error;
  } finally {
    clearTimeout(timer);
    ending.abort();
  }
}

function converse(
  socket: Socket,
  { method, url, headers, body, carriesCorim }: HttpRequest,
  forwarder: HttpProxy | undefined,
  peer: string,
  connection: Connection,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const fail = (code: FindingCode, message: string): void =>
      reject(noVerdict(code, `${peer} ${message}`, connection));
    const markPosted = (posted: boolean): void => {
      if (carriesCorim) connection.posted = posted;
    };
    const isBinary = headers.accept === "application/timestamp-reply";
    const request = httpRequest({
      method,
      path: (forwarder ? url.origin : "") + url.pathname + url.search,
      headers: {
        host: url.host,
        // Some gateways turn away a client without a name.
        "user-agent": "corimkit",
        ...headers,
        ...forwarder?.headers,
        ...(body && { "content-length": body.length }),
      },
      createConnection: () => socket,
    });
    request.on("error", (error) => {
      if (!refusesClient(error)) return fail("server-reply", `broke off (${error.message})`);
      markPosted(false);
      reject(cannotConnect(peer, error, connection));
    });
    request.on("upgrade", () => fail("server-reply", "switched to another protocol; check the address"));
    request.on("response", (response) => {
      const { statusCode: status = 0, headers } = response;
      const chunks: Buffer[] = [];
      let size = 0;
      response.on("error", () => fail("server-reply", "broke off in the middle of its reply"));
      if (forwarder && status === 407) {
        markPosted(false);
        return reject(proxyDenied(forwarder, connection));
      }
      response.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > limits.reply) fail("limit-reply", "sent a reply over the limit of 1 MiB");
        else chunks.push(chunk);
      });
      response.on("end", () => {
        const body = Buffer.concat(chunks);
        if (isBinary) return resolve({ status, headers, body });
        const text = new TextDecoder().decode(body);
        if (surveyJson(text).tooDeepAt === undefined)
          resolve({ status, headers, body, json: jsonObject(text) });
        else
          fail("limit-depth", `sent a reply that is nested deeper than the limit of ${limits.depth} levels`);
      });
    });
    markPosted(true);
    request.end(body);
  });
}

function jsonObject(text: string): Record<string, unknown> | undefined {
  try {
    // This parser refuses a second "status".
    const { root } = parseJson(text, "reply");
    return isMapping(root) ? root : undefined;
  } catch {
    return undefined;
  }
}
