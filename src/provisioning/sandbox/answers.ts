import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import { PROBLEM_TYPE, SESSION_TYPE } from "../protocol.js";
import type { SessionState } from "./sessions.js";

export interface HttpAnswer {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: object;
}

/** How much of a refused body is thrown away, and for how many milliseconds, before the connection is cut. */
const LINGER_BYTES = 8 * 1024 * 1024;
const LINGER_TIME = 2000;

export function problem(status: number, detail: string, headers: Record<string, string> = {}): HttpAnswer {
  return {
    status,
    headers: { ...headers, "content-type": PROBLEM_TYPE },
    body: { type: "about:blank", title: STATUS_CODES[status], status, detail },
  };
}

export function session(state: SessionState, expiry: number, location?: string): HttpAnswer {
  return {
    status: location ? 201 : 200,
    headers: { "content-type": SESSION_TYPE, ...(location && { location }) },
    body: { ...state, expiry: new Date(expiry).toISOString().replace(/\.\d+/, "") },
  };
}

export function send(
  { status, headers, body }: HttpAnswer,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const bytes = Buffer.from(body ? JSON.stringify(body) : "");
  const all = { ...headers, ...(body && { "content-length": bytes.length }) };
  if (request.complete || request.destroyed) {
    response.writeHead(status, all).end(bytes);
    return;
  }
  // Closing a connection that has unread data resets it, and the sender might then lose the answer.
  response.writeHead(status, { ...all, connection: "close" }).write(bytes);
  const timer = setTimeout(() => response.destroy(), LINGER_TIME);
  response.once("close", () => clearTimeout(timer));
  let discarded = 0;
  request.once("end", () => response.end());
  request.on("data", (chunk: Buffer) => {
    discarded += chunk.length;
    if (discarded > LINGER_BYTES) request.pause();
  });
  request.resume();
}
