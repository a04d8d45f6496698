// RFC 3161 over HTTP (section 3.4).
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { type ConnectionOptions, connectionFor } from "../../provisioning/connection.js";
import { exchange } from "../../provisioning/http.js";
import { address, httpUrl } from "../../provisioning/urls.js";

/**
 * Sends a request, and returns the reply with the authority's address as its file name. Only a digest is sent, and no
 * redirect is followed.
 */
export async function askAuthority(
  body: Uint8Array,
  file: string,
  options: ConnectionOptions & { url?: string },
  report: Report,
): Promise<Content> {
  const { url: text = "" } = options;
  if (text.includes("@"))
    throw failure("usage", "--url may not hold a password; use --client-cert, or --request and --reply");
  const url = httpUrl(text, "--url");
  const connection = { ...(await connectionFor(file, options, report)), posted: undefined };
  const headers = { "content-type": "application/timestamp-query", accept: "application/timestamp-reply" };
  const { status, body: bytes } = await exchange({ method: "POST", url, headers, body }, connection);
  if (status === 200 && bytes[0] === 0x30) return { file: address(url), bytes };
  const fix = status === 429 || status >= 500 ? "try again later" : "check --url";
  throw failure("server-reply", `${address(url)} sent no time-stamp reply (HTTP ${status}); ${fix}`, {
    file,
  });
}
