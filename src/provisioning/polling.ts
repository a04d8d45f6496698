import { setTimeout as sleep } from "node:timers/promises";
import { CorimkitError } from "../core/findings.js";
import type { Report } from "../core/report.js";
import type { Credentials } from "./authentication.js";
import { type Connection, noVerdict } from "./connection.js";
import { exchange, type Reply } from "./http.js";
import { SESSION_TYPE } from "./protocol.js";
import { pollFailure, problemIn, type SessionVerdict, sessionIn } from "./replies.js";
import { askedPause } from "./retry-after.js";
import { onSameOrigin } from "./urls.js";

// In milliseconds.
const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 2000;
const DELETE_TIME = 2000;

/** Temporary failures: the server is busy, or it is restarting behind a gateway. */
const passingStatuses = [429, 502, 503, 504];

/** Polls until the session ends. A GET changes nothing, so one that gets lost is made again. */
export async function pollSession(
  location: URL,
  created: Reply,
  credentials: Credentials,
  connection: Connection,
): Promise<SessionVerdict> {
  let url = location;
  let reply: Reply | undefined = created;
  let state = "was still processing";
  let mayRenew = true;
  for (let pause = FIRST_PAUSE; ; pause = Math.min(pause * 1.25, LONGEST_PAUSE)) {
    await sleep(pauseAfter(reply, pause, connection));
    const headers = { accept: SESSION_TYPE, ...(await credentials.header()) };
    try {
      reply = await exchange({ method: "GET", url, headers }, connection);
    } catch (error) {
      const code = error instanceof CorimkitError ? error.code : undefined;
      if (code === "timeout") {
        const limit = `the limit of ${connection.timeoutSeconds} s (--timeout)`;
        throw noVerdict("timeout", `the session ${state} at ${limit}`, connection);
      }
      if (code !== "server-unreachable" && code !== "server-reply") throw error;
      [reply, state] = [undefined, "could not be reached"];
      continue;
    }
    const { status } = reply;
    const session = sessionIn(reply);
    const moved = status >= 300 && status < 400 ? onSameOrigin(reply.headers.location, url) : undefined;
    if (session && session.status !== "processing") return session;
    if (session) [state, mayRenew] = ["was still processing", true];
    else if (moved) url = moved;
    else if (passingStatuses.includes(status)) state = `could not be read (${problemIn(reply, connection)})`;
    else if (status === 401 && mayRenew && credentials.renew()) mayRenew = false;
    else throw pollFailure(reply, connection);
  }
}

/** Retry-After lengthens a pause, but not past the deadline. */
function pauseAfter(reply: Reply | undefined, pause: number, { deadline }: Connection): number {
  const asked = (reply && askedPause(reply)) ?? 0;
  const remaining = Math.max(0, deadline - Date.now());
  // A server that asks for more time than there is still gets a last poll.
  return Math.min(Math.max(pause, Math.min(asked, remaining - LONGEST_PAUSE)), remaining + 1);
}

/** Deletes a finished session. A failure is only a notice, so it cannot change the verdict even under --strict. */
export async function deleteSession(
  url: URL,
  credentials: Credentials,
  connection: Connection,
  report: Report,
): Promise<void> {
  let problem: string;
  try {
    const headers = { accept: SESSION_TYPE, ...(await credentials.header()) };
    const { status } = await exchange(
      { method: "DELETE", url, headers },
      { ...connection, deadline: Date.now() + DELETE_TIME },
    );
    if (status < 300 || status === 404 || status === 410) return;
    problem = `HTTP ${status}`;
  } catch {
    problem = "no answer, or no token";
  }
  report.notice("server-reply", `the session was not deleted (${problem}), and is left to expire`, {
    file: connection.file,
  });
}
