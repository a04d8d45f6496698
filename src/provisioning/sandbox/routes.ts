import { hash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { quote } from "../../core/printable.js";
import { formatMediaType, isListed, type MediaType, parseMediaType, parseMediaTypes } from "../media-type.js";
import {
  DISCOVERY_PATH,
  DISCOVERY_TYPE,
  SESSION_PATH,
  SESSION_TYPE,
  SUBMIT_PATH,
  TARGET_MEMBER,
} from "../protocol.js";
import type { Guard } from "./access.js";
import { type AdmissionRules, admit } from "./admission.js";
import { type HttpAnswer, problem, session } from "./answers.js";
import { type SessionState, type Sessions, stateOf } from "./sessions.js";
import { storeCorim } from "./store.js";

export interface Service extends AdmissionRules {
  readonly store: string;
  readonly maxSize: number;
  readonly mediaTypes: readonly MediaType[];
  readonly guard: Guard;
  /** The digest of each CoRIM that was stored since the start, by id. Only where the target's server takes an id once. */
  readonly digestsById?: Map<string, string>;
  /** Only in the asynchronous mode. */
  readonly sessions?: Sessions;
  readonly onSubmission?: (outcome: { stored: string } | { refused: string }) => void;
}

/** `askForBody` tells a client that sent `Expect: 100-continue` to go on. */
export async function route(
  request: IncomingMessage,
  askForBody: () => void,
  service: Service,
): Promise<HttpAnswer> {
  const [path = ""] = (request.url ?? "").split("?");
  if (path === DISCOVERY_PATH) return unfit(request, ["GET"], DISCOVERY_TYPE) ?? discovery(service);
  const denied = service.guard(request.headers.authorization);
  if (path === SUBMIT_PATH) {
    return denied ?? unfit(request, ["POST"], SESSION_TYPE) ?? submission(request, askForBody, service);
  }
  if (path.startsWith(SESSION_PATH) && service.sessions) {
    const id = path.slice(SESSION_PATH.length);
    return denied ?? unfit(request, ["GET", "DELETE"], SESSION_TYPE) ?? poll(request, id, service.sessions);
  }
  return problem(404, `submit to ${SUBMIT_PATH}`);
}

function unfit(
  { method = "", headers }: IncomingMessage,
  methods: string[],
  type: string,
): HttpAnswer | undefined {
  if (!methods.includes(method)) {
    return problem(405, `use ${methods.join(" or ")}`, { allow: methods.join(", ") });
  }
  const ranges = parseMediaTypes(headers.accept ?? "*/*");
  if (method === "DELETE" || ranges.some((range) => [type, "*/*", "application/*"].includes(range.type))) {
    return undefined;
  }
  return problem(406, `the reply can only be ${type}`);
}

function discovery({ mediaTypes, target }: Service): HttpAnswer {
  return {
    status: 200,
    headers: { "content-type": DISCOVERY_TYPE },
    body: {
      "media-types": mediaTypes.map(formatMediaType),
      version: "corimkit sandbox",
      "service-state": "READY",
      "api-endpoints": { provisioningSubmit: SUBMIT_PATH },
      [TARGET_MEMBER]: target,
    },
  };
}

async function submission(
  request: IncomingMessage,
  askForBody: () => void,
  service: Service,
): Promise<HttpAnswer> {
  const { mediaTypes, maxSize, sessions, target } = service;
  const { "content-type": contentType = "", "content-length": length } = request.headers;
  const tooLarge = problem(413, `the body is over the limit of ${maxSize} bytes (the sandbox's --max-size)`);
  if (Number(length) > maxSize) return tooLarge;
  const mediaType = parseMediaType(contentType);
  if (!mediaType) return problem(400, "the media type is malformed; a profile needs quotes around it");
  if (!isListed(mediaType, mediaTypes)) {
    const detail = `${contentType} is not read here${target ? `: the sandbox reads only --target ${target}` : ""}`;
    return problem(415, detail, { accept: mediaTypes.map(formatMediaType).join(", ") });
  }
  askForBody();
  const body = await readBody(request, maxSize);
  if (!body) return tooLarge;
  if (body.length === 0) return problem(400, "empty body");

  const judge = (): Promise<SessionState> => admitAndStore(body, mediaType, contentType, service);
  if (!sessions) return session(await judge(), Date.now());
  const opened = sessions.open(Date.now());
  if (!opened)
    return problem(503, "too many sessions are open, so nothing was stored; delete those that ended");
  try {
    // The CoRIM is stored before the 201 is sent, because a client may take that as an acknowledgement.
    opened.verdict = await judge();
  } catch (error) {
    sessions.delete(opened.id);
    throw error;
  }
  return session({ status: "processing" }, opened.expiry, SESSION_PATH + opened.id);
}

async function admitAndStore(
  body: Uint8Array,
  mediaType: MediaType,
  contentType: string,
  service: Service,
): Promise<SessionState> {
  const admitted = await admit(body, mediaType, service);
  const outcome = ("corimId" in admitted && refuseReusedId(admitted.corimId, body, service)) || admitted;
  if ("refused" in outcome) {
    service.onSubmission?.(outcome);
    return { status: "failed", "failure-reason": outcome.refused };
  }
  const stored = storeCorim(service.store, body, { corimId: outcome.corimId, mediaType: contentType });
  service.digestsById?.set(outcome.corimId, hash("sha256", body));
  service.onSubmission?.({ stored });
  return { status: "success" };
}

/** The same bytes may come again, so that a rehearsal can be repeated. */
function refuseReusedId(
  id: string,
  body: Uint8Array,
  { digestsById, target }: Service,
): { refused: string } | undefined {
  const earlier = digestsById?.get(id);
  if (earlier === undefined || earlier === hash("sha256", body)) return undefined;
  return {
    refused: `another CoRIM with the id ${quote(id)} was stored, and a ${target} server takes each id once; give this one a new id`,
  };
}

function poll({ method }: IncomingMessage, id: string, sessions: Sessions): HttpAnswer {
  const now = Date.now();
  const found = sessions.find(id, now);
  if (!found) return problem(404, "there is no such session; it was deleted or has expired");
  if (method === "GET") return session(stateOf(found, now), found.expiry);
  sessions.delete(id);
  return { status: 204, headers: {} };
}

/** Returns undefined as soon as the body passes the limit, which can happen if it declared no length. */
async function readBody(request: IncomingMessage, maxSize: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += (chunk as Buffer).length;
    if (size > maxSize) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
