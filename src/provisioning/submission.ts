import { hash } from "node:crypto";
import { failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import type { CommonOptions, Report } from "../core/report.js";
import { formatTagId } from "../formats/common/tag-id.js";
import type { ReadCorim } from "../formats/corim/read.js";
import type { Target } from "../formats/generations/targets.js";
import { type Authentication, checkAuthentication } from "./authentication.js";
import { type Connection, type ConnectionOptions, connectionFor } from "./connection.js";
import type { HttpRequest } from "./http.js";
import { formatMediaType, type MediaType, parseMediaType, withProfile } from "./media-type.js";
import { SESSION_TYPE } from "./protocol.js";
import { checkForTarget } from "./target-check.js";
import { httpUrl } from "./urls.js";

export interface SubmitOptions extends CommonOptions, ConnectionOptions {
  /** The submit endpoint, or the server's base URL, from which it is discovered. */
  apiServer: string;
  /** The request's content type. By default it is derived from the CoRIM. */
  mediaType?: string;
  auth?: Authentication;
  /** With a Veraison target, warns before sending about anything that this server would refuse or could not store. */
  target?: Target;
}

export interface Submitted {
  corimId: string;
  mediaType: string;
  /** The SHA-256 of the bytes that were sent, in hex. */
  sha256: string;
}

export interface Submission {
  readonly server: URL;
  readonly corim: ReadCorim;
  readonly mediaType: MediaType;
  readonly auth: Authentication;
  readonly connection: Connection;
}

/** Makes every check that needs no network. */
export async function prepareSubmission(
  input: Input,
  options: SubmitOptions,
  report: Report,
): Promise<Submission> {
  const { auth = { method: "none" } } = options;
  const server = httpUrl(options.apiServer, "--api-server");
  checkAuthentication(auth);
  const corim = await checkForTarget(readInput(input, report), options.target, report);
  const mediaType = mediaTypeFor(corim, options.mediaType);
  const connection = await connectionFor(corim.file, options, report);
  if (connection.identity && server.protocol === "http:") {
    report.warning("config", "an http:// server never sees the client certificate; use its https:// address");
  }
  // Stop before anything is sent. Once the server has the CoRIM, no finding may turn success into failure.
  report.stopOnErrors();
  return { server, corim, mediaType, auth, connection };
}

export function submitRequest(
  { corim, mediaType }: Submission,
  url: URL,
  credentials: { authorization?: string },
): HttpRequest {
  return {
    method: "POST",
    url,
    headers: { accept: SESSION_TYPE, "content-type": formatMediaType(mediaType), ...credentials },
    body: corim.document.bytes,
    carriesCorim: true,
  };
}

export function summaryOf({ corim, mediaType }: Submission): Submitted {
  return {
    corimId: formatTagId(corim.corim["corim-id"]),
    mediaType: formatMediaType(mediaType),
    sha256: hash("sha256", corim.document.bytes),
  };
}

function mediaTypeFor({ file, mediaType, profiles }: ReadCorim, given: string | undefined): MediaType {
  const derived = formatMediaType(withProfile(mediaType, profiles[0]));
  const parsed = parseMediaType(given ?? derived, { lenient: true });
  if (parsed) return parsed;
  if (given !== undefined) {
    throw failure("usage", `${quote(given)} is not a media type; leave --media-type out to have it derived`);
  }
  throw failure(
    "media-type",
    "the profile has characters that an HTTP header cannot carry; give --media-type",
    { file },
  );
}
