import { type Connection, noVerdict } from "./connection.js";
import { exchange, type HttpRequest, type Reply } from "./http.js";
import { whenToTryAgain } from "./retry-after.js";
import { formEncoded, type Secrets } from "./secrets.js";
import { address, httpUrl } from "./urls.js";

export interface OAuth2Client {
  clientId: string;
  /** May be left out where a client certificate identifies the client (RFC 8705). */
  clientSecret?: string;
  tokenUrl: string;
  /** The scope to ask for. The default is `openid` for the password grant, and no scope for client credentials. */
  scope?: string;
}

export type Grant =
  /** The password grant of RFC 6749. */
  | ({ method: "oauth2"; username: string; password: string } & OAuth2Client)
  /** The client credentials grant of RFC 6749. */
  | ({ method: "client-credentials" } & OAuth2Client);

/** The error codes of RFC 6749 that are not about the client. Only such codes are repeated in messages. */
const grantErrors = ["invalid_grant", "invalid_scope", "unsupported_grant_type"];
const clientErrors = ["invalid_client", "invalid_request", "unauthorized_client"];

export async function obtainToken(grant: Grant, connection: Connection): Promise<string> {
  const request = tokenRequest(grant, "header", connection.secrets);
  let reply = await exchange(request, connection);
  // Some servers read the client's secret from the form only, and cocli tries both too.
  if (grant.clientSecret !== undefined && mayRefuseClient(reply)) {
    reply = await exchange(tokenRequest(grant, "form", connection.secrets), connection);
  }
  const { status, json } = reply;
  const token = json?.access_token;
  if (status === 200 && typeof token === "string" && /^[!-~]+$/.test(token)) {
    connection.secrets.add(token);
    return token;
  }
  if (status === 429) {
    const message = `${address(request.url)} has too many requests (HTTP 429); ${whenToTryAgain(reply)}`;
    throw noVerdict("server-reply", message, connection);
  }
  // The server's own words are left out, since they might echo a secret in a form that is not recognised.
  const code = [...grantErrors, ...clientErrors].find((known) => known === json?.error);
  throw noVerdict(
    "authentication",
    `${address(request.url)} gave no token (HTTP ${status}${code ? `, ${code}` : ""}); ${fixFor(grant, status, code)}`,
    connection,
  );
}

/** A wrong password is never sent twice, as that would count twice towards locking the account. */
function mayRefuseClient({ status, json }: Reply): boolean {
  return (status === 400 || status === 401) && !grantErrors.some((code) => code === json?.error);
}

function fixFor({ method }: Grant, status: number, code: string | undefined): string {
  if (status >= 300 && status < 400) return "a redirect is not followed, so give the final --token-url";
  if (code === "invalid_scope") return "check --scope";
  if (code === "unsupported_grant_type") return "check --auth";
  if (code === "invalid_grant" && method === "oauth2") return "check --username and --password";
  return code || status === 401 ? "check --client-id and --client-secret" : "check --token-url";
}

export function tokenRequest(grant: Grant, secretIn: "header" | "form", secrets: Secrets): HttpRequest {
  const { clientId, clientSecret } = grant;
  const form = new URLSearchParams(
    grant.method === "oauth2"
      ? { grant_type: "password", username: grant.username, password: grant.password, scope: "openid" }
      : { grant_type: "client_credentials" },
  );
  if (grant.scope) form.set("scope", grant.scope);
  const headers: Record<string, string> = {
    accept: "application/json",
    "content-type": "application/x-www-form-urlencoded",
  };
  if (clientSecret !== undefined && secretIn === "header") {
    headers.authorization = secrets.basic(formEncoded(clientId), formEncoded(clientSecret));
  } else {
    form.set("client_id", clientId);
    if (clientSecret !== undefined) form.set("client_secret", clientSecret);
  }
  secrets.add(clientSecret);
  secrets.add(form.get("password") ?? undefined);
  return {
    method: "POST",
    url: httpUrl(grant.tokenUrl, "--token-url"),
    headers,
    body: Buffer.from(form.toString()),
  };
}
