import { failure } from "../core/findings.js";
import { type Connection, outcomeUnknown, type Reply } from "./http.js";
import { parseMediaType } from "./media-type.js";
import { SESSION_TYPE } from "./protocol.js";

/** Reads a reply to a submission or a poll. Returns only for a session that has not failed. */
export function sessionStatus(
  reply: Reply,
  connection: Connection,
  secrets: readonly string[],
): "success" | "processing" {
  const { status, headers, json } = reply;
  const place = { file: connection.file };
  const said = (text: unknown): string =>
    typeof text === "string" ? redact(text, secrets).slice(0, 2000) : "no reason given";
  if (status === 200 || status === 201) {
    const isSession = parseMediaType(headers["content-type"] ?? "")?.type === SESSION_TYPE;
    // A refusal comes with HTTP 200 too, so only the session's own status counts.
    if (json?.status === "failed") {
      throw failure("submit-refused", `the server refused it: ${said(json["failure-reason"])}`, place);
    }
    if (isSession && (json?.status === "success" || json?.status === "processing")) return json.status;
    const what = isSession && json ? "a session of unknown status" : "no provisioning session";
    throw failure(
      "server-reply",
      `the reply (HTTP ${status}) is ${what}; check the path of --api-server; ${outcomeUnknown(connection)}`,
      place,
    );
  }
  const answer = `HTTP ${status}: ${said(json?.detail ?? json?.title)}`;
  if (status === 401 || status === 403) {
    throw failure(
      "authentication",
      `the server denied access (${answer}); check --auth, --username and --password`,
      place,
    );
  }
  if (status === 415) {
    const accepted = headers.accept ? `; it takes ${said(headers.accept)}` : "";
    throw failure(
      "media-type",
      `the server does not take this media type (${answer}); check the profile and the --target${accepted}`,
      place,
    );
  }
  if (status >= 300 && status < 400) {
    throw failure(
      "server-reply",
      `the server redirects (HTTP ${status}), which is not followed; give the final address as --api-server`,
      place,
    );
  }
  if (status >= 400 && status < 500) {
    throw failure(
      "submit-refused",
      `the server refused the request (${answer})${status === 404 ? "; check the path of --api-server" : ""}`,
      place,
    );
  }
  throw failure("server-reply", `the server failed (${answer}); ${outcomeUnknown(connection)}`, place);
}

function redact(text: string, secrets: readonly string[]): string {
  // Whole words only, so that a short password does not eat the letters of the reason.
  const literal = (secret: string): string => secret.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return secrets.reduce(
    (rest, secret) => rest.replace(new RegExp(`(?<!\\w)${literal(secret)}(?!\\w)`, "g"), "***"),
    text,
  );
}
