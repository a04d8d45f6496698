import type { Input } from "../core/input.js";
import { reporting, type WithFindings } from "../core/report.js";
import type { Connection } from "./connection.js";
import { discoveryRequest } from "./discovery.js";
import type { HttpRequest } from "./http.js";
import { tokenRequest } from "./oauth2.js";
import { SUBMIT_PATH } from "./protocol.js";
import { proxyFor } from "./proxy.js";
import { MASK } from "./secrets.js";
import {
  prepareSubmission,
  type SubmitOptions,
  type Submitted,
  submitRequest,
  summaryOf,
} from "./submission.js";
import { address } from "./urls.js";

/** A request with its secrets masked. */
export interface PlannedRequest {
  purpose: "discovery" | "token" | "submit";
  method: string;
  /**
   * The request's URL. If the endpoint has to be discovered, this shows Veraison's usual path, since only the server
   * knows the real one.
   */
  url: string;
  headers: Record<string, string>;
  /** The fields of a token request. */
  form?: string;
  proxy?: string;
}

export interface SubmissionPreview extends Submitted {
  requests: PlannedRequest[];
}

/** Makes the checks of `submitCorim`, and returns the requests that it would make. Opens no connection. */
export function previewSubmission(
  input: Input,
  options: SubmitOptions,
): Promise<WithFindings<SubmissionPreview>> {
  return reporting(options, async (report) => {
    const submission = await prepareSubmission(input, options, report);
    const { server, auth, connection } = submission;
    const requests: PlannedRequest[] = [];
    const discovery = discoveryRequest(server);
    if (discovery) requests.push(planned("discovery", discovery, connection));
    if ("tokenUrl" in auth) {
      const request = tokenRequest(auth, "header", connection.secrets);
      const form = String(request.body).replace(/(?<=&password=)[^&]*/, MASK);
      requests.push({ ...planned("token", request, connection), form });
    }
    const credentials =
      auth.method === "none" ? {} : { authorization: auth.method === "basic" ? "Basic" : "Bearer" };
    const url = discovery ? new URL(SUBMIT_PATH, server) : server;
    requests.push(planned("submit", submitRequest(submission, url, credentials), connection));
    return { ...summaryOf(submission), requests };
  });
}

function planned(
  purpose: PlannedRequest["purpose"],
  { method, url, headers, body }: HttpRequest,
  connection: Connection,
): PlannedRequest {
  const [scheme] = headers.authorization?.split(" ") ?? [];
  return {
    purpose,
    method,
    // A query may hold an API key.
    url: address(url) + (url.search && `?${MASK}`),
    headers: {
      ...headers,
      ...(scheme && { authorization: `${scheme} ${MASK}` }),
      // A token request's length is left out, since it would reveal the length of the password.
      ...(purpose === "submit" && { "content-length": String(body?.length) }),
    },
    proxy: proxyFor(url, connection.proxy, connection.secrets)?.url.origin,
  };
}
