import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import { failure } from "../core/findings.js";
import type { Input } from "../core/input.js";
import { limits } from "../core/limits.js";
import { quote } from "../core/printable.js";
import type { CommonOptions } from "../core/report.js";
import { systemCode } from "../core/system-errors.js";
import { generationOf } from "../formats/generations/generations.js";
import { serverOf } from "../formats/generations/servers/servers.js";
import type { Target } from "../formats/generations/targets.js";
import { profileIdsIn } from "../formats/profiles/registry.js";
import { formatMediaType, type MediaType, parseMediaType, withProfile } from "./media-type.js";
import { SIGNED_TYPE, SUBMIT_PATH } from "./protocol.js";
import { guardFor } from "./sandbox/access.js";
import { loadAnchors } from "./sandbox/anchors.js";
import { problem, send } from "./sandbox/answers.js";
import { route, type Service } from "./sandbox/routes.js";
import { Sessions } from "./sandbox/sessions.js";
import { openStore } from "./sandbox/store.js";
import { readCaCerts, readTlsIdentity } from "./tls-identity.js";

export interface SandboxOptions extends Pick<CommonOptions, "strict" | "maxSize"> {
  /** The folder that accepted CoRIMs are kept in. */
  store: string;
  /** The port to listen on. By default a free one is chosen. */
  port?: number;
  /** Serves TLS with this certificate, and any intermediates after it. */
  tlsCert?: Input;
  /** Its private key, unless that is in `tlsCert`. */
  tlsKey?: Input;
  /** Requires a client certificate from one of these CAs. */
  clientCas?: readonly Input[];
  /** With `password`, requires basic authentication for every request except discovery. */
  username?: string;
  password?: string;
  /** Accepts only CoRIMs that verify under one of these. */
  trustAnchors?: readonly Input[];
  /** Refuses to start without `trustAnchors`, so that an unset variable cannot turn verification off. */
  requireVerified?: boolean;
  /** Answers a submission with 201 and a session to poll. */
  async?: boolean;
  /**
   * Accepts only this generation; by default all are accepted. With a Veraison target, the sandbox also refuses
   * whatever that server refuses.
   */
  target?: Target;
  /**
   * Accepts only these profiles; by default any is accepted. If a profile is given as a definition, its rules are
   * checked too.
   */
  profiles?: CommonOptions["profiles"];
  /** Called for each submitted CoRIM, with the file that it was stored in or the reason why it was refused. */
  onSubmission?: (outcome: { stored: string } | { refused: string }) => void;
}

export interface Sandbox {
  /** The submit endpoint. */
  readonly url: string;
  close(): Promise<void>;
}

/** --max-size is for submissions, and a small one must not shut out the sandbox's own certificates. */
const ownFiles = { maxSize: limits.size };

/** Starts a server on 127.0.0.1 to try submissions against. It is not a verifier. */
export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { port = 0 } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65_535) {
    throw failure("usage", "--port needs a number from 0 to 65535");
  }
  if (options.requireVerified && !options.trustAnchors?.length) {
    throw failure(
      "not-verified",
      "--require-verified was given, but nothing to verify with; add --trust-anchors",
    );
  }
  const service = await serviceFor(options);
  const server = await serverFor(options);
  openStore(options.store);

  const answer = (request: IncomingMessage, response: ServerResponse, askForBody: () => void): void => {
    route(request, askForBody, service)
      .catch((error: unknown) => problem(500, error instanceof Error ? error.message : String(error)))
      .then((reply) => send(reply, request, response));
  };
  server.on("request", (request, response) => answer(request, response, () => undefined));
  server.on("checkContinue", (request, response) =>
    answer(request, response, () => response.writeContinue()),
  );
  const close = await listen(server, port);
  const scheme = options.tlsCert === undefined ? "http" : "https";
  return { url: `${scheme}://127.0.0.1:${(server.address() as AddressInfo).port}${SUBMIT_PATH}`, close };
}

async function serviceFor(options: SandboxOptions): Promise<Service> {
  const { store, strict, maxSize = limits.size, target, onSubmission } = options;
  return {
    store,
    strict,
    maxSize,
    target,
    onSubmission,
    profiles: options.profiles,
    mediaTypes: mediaTypesFor(target, profileIdsIn(options.profiles)),
    guard: guardFor(options.username, options.password),
    trustAnchors: await loadAnchors(options.trustAnchors ?? [], ownFiles),
    digestsById: serverOf(target)?.uniqueIds ? new Map() : undefined,
    sessions: options.async ? new Sessions() : undefined,
  };
}

function mediaTypesFor(target: Target | undefined, profiles: readonly string[]): MediaType[] {
  const unfit = profiles.find((id) => !parseMediaType(formatMediaType(withProfile(SIGNED_TYPE, id))));
  if (unfit !== undefined) {
    throw failure("usage", `--profile ${quote(unfit)} has characters that an HTTP header cannot carry`);
  }
  const types = target
    ? [generationOf(target).mediaType, SIGNED_TYPE]
    : [generationOf("ietf").mediaType, SIGNED_TYPE, generationOf("veraison-2511").mediaType];
  return (profiles.length > 0 ? profiles : [undefined]).flatMap((profile) =>
    types.map((type) => withProfile(type, profile)),
  );
}

async function serverFor({ tlsCert, tlsKey, clientCas = [] }: SandboxOptions): Promise<Server> {
  const identity = await readTlsIdentity(tlsCert, tlsKey, "tls", ownFiles);
  if (clientCas.length === 0) return identity ? createSecureServer(identity) : createServer();
  if (!identity) throw failure("usage", "--client-ca needs --tls-cert and --tls-key");
  const ca = readCaCerts(clientCas, ownFiles);
  return createSecureServer({ ...identity, ca, requestCert: true, rejectUnauthorized: true });
}

/** Starts listening on loopback, and returns a function that stops the server. */
async function listen(server: Server, port: number): Promise<() => Promise<void>> {
  // The server's own list lacks connections that are still in their TLS handshake.
  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) =>
    sockets.add(socket.once("close", () => sockets.delete(socket))),
  );
  await new Promise<void>((resolve, reject) => {
    server.once("error", (error) =>
      reject(
        failure("listen", `cannot listen on port ${port} (${systemCode(error)}); choose another with --port`),
      ),
    );
    server.listen(port, "127.0.0.1", resolve);
  });
  return () =>
    new Promise((resolve) => {
      server.close(() => resolve());
      for (const socket of sockets) socket.destroy();
    });
}
