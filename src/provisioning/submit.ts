import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { checkCorim } from "../audit/validate-corim.js";
import { CorimkitError, failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { limits } from "../core/limits.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../core/report.js";
import { formatTagId } from "../formats/common/tag-id.js";
import type { ReadCorim } from "../formats/corim/read.js";
import { readCertificates } from "../signing/certificates.js";
import { type Authentication, authorize, secretsOf } from "./authentication.js";
import { type Connection, exchange, httpUrl, onSameOrigin, outcomeUnknown, type Reply } from "./http.js";
import { formatMediaType, parseMediaType } from "./media-type.js";
import { DISCOVERY_PATH, DISCOVERY_TYPE, SESSION_TYPE } from "./protocol.js";
import { sessionStatus } from "./replies.js";

export interface SubmitOptions extends CommonOptions {
  /** The submit endpoint, or the server's base URL, from which it is discovered. */
  apiServer: string;
  /** Derived from the file unless given. */
  mediaType?: string;
  auth?: Authentication;
  /** CAs to trust for TLS, besides the usual ones. */
  caCerts?: readonly Input[];
  /** Accepts any TLS certificate. */
  insecure?: boolean;
  /** Seconds for the whole submission; 30 unless given. */
  timeout?: number;
}

export interface Submitted {
  corimId: string;
  mediaType: string;
  /** Of the bytes that were sent, in hex. */
  sha256: string;
}

const POLL_INTERVAL = 250;

/** Returns only if the server's session ended in success. */
export function submitCorim(input: Input, options: SubmitOptions): Promise<WithFindings<Submitted>> {
  return reporting(options, async (report) => {
    const server = httpUrl(options.apiServer, "--api-server");
    const corim = checkCorim(readInput(input, report), report);
    const mediaType = mediaTypeFor(corim, options.mediaType);
    const connection = connectionFor(corim.file, options, report);
    // Before anything is sent: once the server has the CoRIM, no finding may turn success into failure.
    report.stopOnErrors();

    const { bytes } = corim.document;
    await provision(
      bytes,
      mediaType,
      await submitEndpoint(server, connection),
      options.auth ?? { method: "none" },
      connection,
    );
    return {
      corimId: formatTagId(corim.corim["corim-id"]),
      mediaType,
      sha256: createHash("sha256").update(bytes).digest("hex"),
    };
  });
}

function mediaTypeFor(
  { file, mediaType: type, profiles: [profile] }: ReadCorim,
  given: string | undefined,
): string {
  const derived = formatMediaType({
    type,
    parameters: new Map(profile ? [["profile", profile]] : []),
  });
  const parsed = parseMediaType(given ?? derived, { lenient: true });
  if (parsed) return formatMediaType(parsed);
  if (given !== undefined) {
    throw failure("usage", `${quote(given)} is no media type; leave --media-type out to have it derived`);
  }
  throw failure(
    "media-type",
    "the profile has characters that an HTTP header cannot carry; give --media-type",
    { file },
  );
}

function connectionFor(file: string, options: SubmitOptions, report: Report): Connection {
  const { timeout = limits.timeoutSeconds, insecure = false, caCerts = [] } = options;
  if (!(timeout > 0 && timeout <= 86_400)) {
    throw failure("usage", "--timeout needs a number of seconds above 0, up to 86400");
  }
  const pems = caCerts.flatMap((input) => readCertificates(readInput(input, report))).map(String);
  return {
    file,
    caCerts: pems,
    insecure,
    timeoutSeconds: timeout,
    deadline: Date.now() + timeout * 1000,
    posted: false,
  };
}

async function submitEndpoint(server: URL, connection: Connection): Promise<URL> {
  if (server.pathname !== "/") return server;
  const { status, json } = await exchange(
    { method: "GET", url: new URL(DISCOVERY_PATH, server), headers: { accept: DISCOVERY_TYPE } },
    connection,
  );
  const endpoints =
    status === 200 ? (json?.["api-endpoints"] as { provisioningSubmit?: unknown } | undefined) : undefined;
  return onSameOrigin(endpoints?.provisioningSubmit, server) ?? server;
}

async function provision(
  body: Uint8Array,
  mediaType: string,
  url: URL,
  auth: Authentication,
  connection: Connection,
): Promise<void> {
  const authorization = await authorize(auth, connection);
  const headers = { accept: SESSION_TYPE, ...(authorization && { authorization }) };
  const statusOf = (reply: Reply): string => sessionStatus(reply, connection, secretsOf(auth, authorization));
  const reply = await exchange(
    { method: "POST", url, headers: { ...headers, "content-type": mediaType }, body, carriesCorim: true },
    connection,
  );
  if (statusOf(reply) === "success") return;

  const session = onSameOrigin(reply.headers.location, url);
  if (!session) {
    throw failure(
      "server-reply",
      `the server is still processing, and names no session of its own to poll; ${outcomeUnknown(connection)}`,
      { file: connection.file },
    );
  }
  try {
    do await sleep(POLL_INTERVAL);
    while (statusOf(await exchange({ method: "GET", url: session, headers }, connection)) !== "success");
  } finally {
    // Tidying up is a courtesy, and never changes the verdict.
    await exchange(
      { method: "DELETE", url: session, headers },
      { ...connection, deadline: Date.now() + 2000 },
    ).catch((error: unknown) => {
      if (!(error instanceof CorimkitError)) throw error;
    });
  }
}
