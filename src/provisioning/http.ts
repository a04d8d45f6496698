import { request as httpRequest, type IncomingHttpHeaders } from "node:http";
import { request as httpsRequest } from "node:https";
import { rootCertificates } from "node:tls";
import type { FindingCode } from "../core/codes.js";
import { failure } from "../core/findings.js";
import { limits } from "../core/limits.js";
import { systemCode } from "../core/system-errors.js";
import { parseJson } from "../schema/syntax/json.js";
import { isMapping } from "../schema/syntax/node.js";

export interface Connection {
  /** The file that findings are about. */
  readonly file: string;
  /** PEM, trusted besides Node's own roots. */
  readonly caCerts: readonly string[];
  readonly insecure: boolean;
  readonly timeoutSeconds: number;
  /** One limit for all the requests of a submission, in milliseconds since 1970. */
  readonly deadline: number;
  /** Set once the CoRIM may have reached the server. */
  posted: boolean;
}

export interface Request {
  readonly method: "GET" | "POST" | "DELETE";
  readonly url: URL;
  readonly headers: Record<string, string>;
  readonly body?: Uint8Array;
  readonly carriesCorim?: boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** The body, if it is a JSON object. */
  readonly json?: Record<string, unknown>;
}

/** A URL for messages, without the parts that may hold a secret. */
export function address(url: URL): string {
  return url.origin + url.pathname;
}

export function outcomeUnknown({ posted }: Connection): string {
  return posted ? "the POST was sent, so the server may have stored the CoRIM" : "the POST was not sent";
}

/** One request. It is never repeated, and no redirect is followed. */
export function exchange(
  { method, url, headers, body, carriesCorim }: Request,
  connection: Connection,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const secure = url.protocol === "https:";
    const request = (secure ? httpsRequest : httpRequest)(url, {
      method,
      headers: { ...headers, ...(body && { "content-length": body.length }) },
      agent: false,
      rejectUnauthorized: !connection.insecure,
      ca: connection.caCerts.length > 0 ? [...rootCertificates, ...connection.caCerts] : undefined,
    });
    const end = (settle: () => void): void => {
      settle();
      clearTimeout(timer);
      request.destroy();
    };
    const fail = (code: FindingCode, message: string): void =>
      end(() =>
        reject(
          failure(code, `${address(url)} ${message}; ${outcomeUnknown(connection)}`, {
            file: connection.file,
          }),
        ),
      );
    const timer = setTimeout(
      () => fail("timeout", `gave no answer within the limit of ${connection.timeoutSeconds} s (--timeout)`),
      Math.max(0, connection.deadline - Date.now()),
    );

    let connected = false;
    request.on("socket", (socket) =>
      socket.once(secure ? "secureConnect" : "connect", () => {
        connected = true;
        if (carriesCorim) connection.posted = true;
      }),
    );
    request.on("error", (error) =>
      connected
        ? fail("server-reply", `broke off (${error.message})`)
        : fail("server-unreachable", unreachable(error)),
    );
    request.on("response", (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > limits.reply) fail("limit-reply", "sent a reply over the limit of 1 MiB");
        else chunks.push(chunk);
      });
      response.on("error", () => fail("server-reply", "broke off in the middle of its reply"));
      response.on("end", () =>
        end(() =>
          resolve({
            status: response.statusCode ?? 0,
            headers: response.headers,
            json: jsonObject(Buffer.concat(chunks)),
          }),
        ),
      );
    });
    request.end(body);
  });
}

function unreachable(error: Error): string {
  const code = systemCode(error) ?? error.message;
  if (code === "ECONNREFUSED") {
    return "cannot be reached (connection refused): check that the server is up, and the address";
  }
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") {
    return "cannot be reached (unknown host): check the address";
  }
  if (/CERT|UNABLE_TO/.test(code)) {
    return `has a TLS certificate that is not trusted (${error.message}): name its CA with --ca-cert`;
  }
  return `cannot be reached (${code}): check the address, and whether it is http or https`;
}

function jsonObject(body: Buffer): Record<string, unknown> | undefined {
  try {
    // This parser refuses a second "status", and holds the limit on nesting.
    const { root } = parseJson(new TextDecoder().decode(body), "reply");
    return isMapping(root) ? root : undefined;
  } catch {
    return undefined;
  }
}

export function httpUrl(text: string, flag: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.username || url?.password) {
    throw failure("usage", `${flag} may not hold a password; give --auth, --username and --password`);
  }
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw failure("usage", `${flag} needs a URL that starts with http:// or https://`);
}

/** An address that a reply names. Only the origin that the user gave is ever contacted. */
export function onSameOrigin(reference: unknown, base: URL): URL | undefined {
  const url =
    typeof reference === "string" && URL.canParse(reference, base.href)
      ? new URL(reference, base)
      : undefined;
  return url?.origin === base.origin && url.protocol === base.protocol && !url.username && !url.password
    ? url
    : undefined;
}
