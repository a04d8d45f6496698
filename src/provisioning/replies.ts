import { type CorimkitError, failure } from "../core/findings.js";
import { type Connection, noVerdict, said } from "./connection.js";
import type { Reply } from "./http.js";
import { parseMediaType, parseMediaTypes } from "./media-type.js";
import { adviceFor, type Offer } from "./mismatch.js";
import { SESSION_TYPE } from "./protocol.js";
import { adviceForReason, targetStatedIn } from "./reasons.js";
import { whenToTryAgain } from "./retry-after.js";
import type { Submission } from "./submission.js";

export type SessionVerdict = { status: "success" } | { status: "failed"; reason: unknown };
type Session = SessionVerdict | { status: "processing" };

/** The provisioning session that a reply holds, if it holds one of a known status. */
export function sessionIn({ status, headers, json }: Reply): Session | undefined {
  if (status < 200 || status > 202) return undefined;
  // A refusal comes with HTTP 200 too, so only the session's own status counts.
  if (json?.status === "failed") return { status: "failed", reason: json["failure-reason"] };
  if (parseMediaType(headers["content-type"] ?? "")?.type !== SESSION_TYPE) return undefined;
  return json?.status === "success" || json?.status === "processing" ? { status: json.status } : undefined;
}

export function refusal(
  reason: unknown,
  { corim, mediaType, connection }: Submission,
  offer: Offer | undefined,
): CorimkitError {
  const text = said(reason, connection);
  const advice =
    typeof reason === "string" && adviceForReason(reason, corim, mediaType, offer, connection.secrets);
  return failure("submit-refused", `the server refused it: ${text}${advice ? `; ${advice}` : ""}`, {
    file: corim.file,
  });
}

/** The error for a reply to the POST that holds no session. */
export function submitFailure(
  reply: Reply,
  { corim, connection }: Submission,
  offer: Offer | undefined,
): CorimkitError {
  const { status, headers } = reply;
  const place = { file: corim.file };
  const answer = problemIn(reply, connection);
  if (status === 401 || status === 403) {
    return failure(
      "authentication",
      `the server denied access (${answer}); check --auth and its credentials, and the user's role`,
      place,
    );
  }
  if (status === 415) {
    const accepted = headers.accept;
    const advice =
      adviceFor(
        corim,
        {
          target: targetStatedIn(reply.json?.detail) ?? offer?.target,
          mediaTypes: accepted ? parseMediaTypes(accepted) : (offer?.mediaTypes ?? []),
        },
        connection.secrets,
      ) ?? `check the profile and the --target${accepted ? `; it takes ${said(accepted, connection)}` : ""}`;
    return failure("media-type", `the server does not take this media type (${answer}); ${advice}`, place);
  }
  if (status === 429) {
    const message = `the server has too many requests (${answer}), so it neither judged nor stored the CoRIM; ${whenToTryAgain(reply)}`;
    return failure("server-reply", message, place);
  }
  // A gateway may give up on a request that it has passed on.
  if (status === 408 || status === 499)
    return noVerdict("server-reply", `the request timed out (${answer})`, connection);
  if (status >= 400 && status < 500) {
    const fix = status === 404 || status === 405 ? "; check the path of --api-server" : "";
    return failure("submit-refused", `the server refused the request (${answer})${fix}`, place);
  }
  if (status >= 500) {
    const when = headers["retry-after"] ? `; ${whenToTryAgain(reply)}` : "";
    return noVerdict("server-reply", `the server failed (${answer})${when}`, connection);
  }
  return noVerdict(
    "server-reply",
    status >= 300
      ? `the server redirects (HTTP ${status}), which is not followed; give the final address as --api-server`
      : `the reply (HTTP ${status}) is ${notASession(reply)}; check the path of --api-server`,
    connection,
  );
}

/** The error for a reply to a poll that holds no session. The server took the POST, so this is never a refusal. */
export function pollFailure(reply: Reply, connection: Connection): CorimkitError {
  const { status } = reply;
  return noVerdict(
    status === 401 || status === 403 ? "authentication" : "server-reply",
    status < 300
      ? `the reply to a poll (HTTP ${status}) is ${notASession(reply)}`
      : `the session cannot be read (${problemIn(reply, connection)})`,
    connection,
  );
}

function notASession({ headers, json }: Reply): string {
  const isSession = parseMediaType(headers["content-type"] ?? "")?.type === SESSION_TYPE;
  return isSession && json ? "a session of unknown status" : "not a provisioning session";
}

/** The status of a reply, with the text of its problem details (RFC 9457). */
export function problemIn({ status, json }: Reply, connection: Connection): string {
  return `HTTP ${status}: ${said(json?.detail ?? json?.title, connection)}`;
}
