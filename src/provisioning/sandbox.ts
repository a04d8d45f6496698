import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import { CorimkitError, failure, formatFinding } from "../core/findings.js";
import { limits } from "../core/limits.js";
import type { CommonOptions } from "../core/report.js";
import { systemCode } from "../core/system-errors.js";
import { admit } from "./admission.js";
import { parseMediaType } from "./media-type.js";
import { DISCOVERY_PATH, DISCOVERY_TYPE, PROBLEM_TYPE, SESSION_TYPE, SUBMIT_PATH } from "./protocol.js";
import { openStore, storeCorim } from "./store.js";

export interface SandboxOptions extends Pick<CommonOptions, "strict" | "maxSize"> {
  /** The folder that accepted CoRIMs are kept in. */
  store: string;
  /** A free one, unless given. */
  port?: number;
  /** Told of each CoRIM: the file that it is stored in, or the reason for refusing it. */
  onSubmission?: (outcome: { stored: string } | { refused: string }) => void;
}

export interface Sandbox {
  /** The submit endpoint. */
  readonly url: string;
  close(): Promise<void>;
}

interface Answer {
  readonly status: number;
  readonly type: string;
  readonly body: object;
  readonly headers?: Record<string, string>;
}

const mediaTypes = ["application/rim+cbor", "application/rim+cose", "application/corim-unsigned+cbor"];

/** Starts a server on 127.0.0.1 to try submissions against. It is no verifier. */
export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { port = 0 } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65_535) {
    throw failure("usage", "--port needs a number from 0 to 65535");
  }
  openStore(options.store);
  const server = createServer((request, response) => {
    route(request, options)
      .catch((error: unknown) => problem(500, error instanceof Error ? error.message : String(error)))
      .then((answer) => send(answer, request, response));
  });
  await new Promise<void>((resolve, reject) => {
    server.once("error", (error) =>
      reject(
        failure("listen", `cannot listen on port ${port} (${systemCode(error)}); choose another with --port`),
      ),
    );
    server.listen(port, "127.0.0.1", resolve);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUBMIT_PATH}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

async function route(request: IncomingMessage, options: SandboxOptions): Promise<Answer> {
  const [path] = (request.url ?? "").split("?");
  const method = path === SUBMIT_PATH ? "POST" : path === DISCOVERY_PATH ? "GET" : undefined;
  if (!method) return problem(404, `submit to ${SUBMIT_PATH}`);
  if (request.method !== method) return { ...problem(405, `use ${method}`), headers: { allow: method } };
  const type = method === "POST" ? SESSION_TYPE : DISCOVERY_TYPE;
  const accepted = (request.headers.accept ?? "*/*").split(",").map((range) => parseMediaType(range)?.type);
  if (!accepted.some((range) => range === type || range === "*/*" || range === "application/*")) {
    return problem(406, `the reply can only be ${type}`);
  }
  if (method === "POST") return submission(request, options);
  const endpoints = { provisioningSubmit: SUBMIT_PATH };
  return {
    status: 200,
    type,
    body: {
      "media-types": mediaTypes,
      version: "corimkit sandbox",
      "service-state": "READY",
      "api-endpoints": endpoints,
    },
  };
}

async function submission(request: IncomingMessage, options: SandboxOptions): Promise<Answer> {
  const { "content-type": contentType = "" } = request.headers;
  const mediaType = parseMediaType(contentType);
  if (!mediaType) return problem(400, "the media type is malformed; a profile needs quotes around it");
  if (!mediaTypes.includes(mediaType.type)) {
    return {
      ...problem(415, `${mediaType.type} is not a CoRIM's media type`),
      headers: { accept: mediaTypes.join(", ") },
    };
  }
  const { maxSize = limits.size } = options;
  const body = await readBody(request, maxSize);
  if (!body) return problem(413, `the body is over the limit of ${maxSize} bytes`);
  if (body.length === 0) return problem(400, "empty body");

  const verdict = await admit(body, mediaType, options).catch(reasonForRefusal);
  if (typeof verdict === "string") {
    options.onSubmission?.({ refused: verdict });
    return session({ status: "failed", "failure-reason": verdict });
  }
  const stored = storeCorim(options.store, body, { corimId: verdict.corimId, mediaType: contentType });
  options.onSubmission?.({ stored });
  return session({ status: "success" });
}

function reasonForRefusal(error: unknown): string {
  if (!(error instanceof CorimkitError)) throw error;
  const errors = error.findings.filter(({ severity }) => severity === "error");
  const shown = errors.slice(0, 5).map((finding) => formatFinding(finding).slice(0, 1000));
  return [
    ...shown,
    ...(errors.length > shown.length ? [`and ${errors.length - shown.length} more`] : []),
  ].join(" | ");
}

async function readBody(request: IncomingMessage, maxSize: number): Promise<Buffer | undefined> {
  if (Number(request.headers["content-length"]) > maxSize) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += (chunk as Buffer).length;
    if (size > maxSize) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function session(fields: object): Answer {
  return {
    status: 200,
    type: SESSION_TYPE,
    body: { ...fields, expiry: new Date().toISOString().replace(/\.\d+/, "") },
  };
}

function problem(status: number, detail: string): Answer {
  return {
    status,
    type: PROBLEM_TYPE,
    body: { type: "about:blank", title: STATUS_CODES[status], status, detail },
  };
}

function send(
  { status, type, body, headers }: Answer,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  // What is left of a refused body is discarded, so that its sender gets to read the answer.
  request.resume();
  response.writeHead(status, { ...headers, "content-type": type }).end(JSON.stringify(body));
}
