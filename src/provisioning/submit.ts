import type { Input } from "../core/input.js";
import { type Report, reporting, type WithFindings } from "../core/report.js";
import { type Credentials, credentialsFor } from "./authentication.js";
import { noVerdict, said } from "./connection.js";
import { type Endpoint, findEndpoint } from "./discovery.js";
import { exchange } from "./http.js";
import { formatMediaType } from "./media-type.js";
import { adviceFor, fitsOffer, type Offer } from "./mismatch.js";
import { deleteSession, pollSession } from "./polling.js";
import { refusal, type SessionVerdict, sessionIn, submitFailure } from "./replies.js";
import {
  prepareSubmission,
  type Submission,
  type SubmitOptions,
  type Submitted,
  submitRequest,
  summaryOf,
} from "./submission.js";
import { onSameOrigin } from "./urls.js";

export type { SubmitOptions, Submitted };

/** Returns only if the server's session ended in success. */
export function submitCorim(input: Input, options: SubmitOptions): Promise<WithFindings<Submitted>> {
  return reporting(options, async (report) => {
    const submission = await prepareSubmission(input, options, report);
    const { server, auth, connection } = submission;
    for (const value of server.searchParams.values()) connection.secrets.add(value);
    const credentials = credentialsFor(auth, connection);
    const endpoint = await findEndpoint(server, credentials, connection, report);
    if (endpoint.offer) checkOffer(submission, endpoint.offer);
    const session = await provision(submission, endpoint, credentials, report);
    if (session.status === "failed") throw refusal(session.reason, submission, endpoint.offer);
    return summaryOf(submission);
  });
}

function checkOffer({ corim, mediaType, connection }: Submission, offer: Offer): void {
  if (fitsOffer(corim, mediaType, offer)) return;
  const generation = corim.generations[0] ?? "mixed";
  const advice =
    adviceFor(corim, offer, connection.secrets) ??
    `it takes ${said(offer.mediaTypes.map(formatMediaType).join(", "), connection)}`;
  throw noVerdict(
    "media-type",
    `the server's discovery document rules out this file (${generation}, as ${formatMediaType(mediaType)}); ${advice}`,
    connection,
  );
}

/** Sends the one POST, and returns the session once it has ended. */
async function provision(
  submission: Submission,
  { url, offer }: Endpoint,
  credentials: Credentials,
  report: Report,
): Promise<SessionVerdict> {
  const { connection } = submission;
  const reply = await exchange(submitRequest(submission, url, await credentials.header()), connection);
  const session = sessionIn(reply);
  const ended = session?.status === "processing" ? undefined : session;
  const created = reply.status === 201 || reply.status === 202 || session?.status === "processing";
  const location = created ? onSameOrigin(reply.headers.location, url) : undefined;
  if (location) {
    try {
      return ended ?? (await pollSession(location, reply, credentials, connection));
    } finally {
      await deleteSession(location, credentials, connection, report);
    }
  }
  if (ended) return ended;
  if (!created) throw submitFailure(reply, submission, offer);
  throw noVerdict(
    "server-reply",
    `the server gave no verdict (HTTP ${reply.status}), and names no session on its own origin to poll`,
    connection,
  );
}
