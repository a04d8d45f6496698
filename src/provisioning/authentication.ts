import { failure } from "../core/findings.js";
import { address, type Connection, exchange, httpUrl } from "./http.js";

export type Authentication =
  | { method: "none" }
  | { method: "basic"; username: string; password: string }
  /** The password grant of RFC 6749, with the scope `openid`. */
  | {
      method: "oauth2";
      username: string;
      password: string;
      clientId: string;
      clientSecret: string;
      tokenUrl: string;
    };

function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}

/** The value of the Authorization header, if there is one. */
export async function authorize(auth: Authentication, connection: Connection): Promise<string | undefined> {
  if (auth.method === "none") return undefined;
  const { username, password } = auth;
  if (auth.method === "basic") {
    if (username.includes(":")) {
      throw failure("usage", "basic authentication allows no colon in the username");
    }
    return basic(username, password);
  }
  const url = httpUrl(auth.tokenUrl, "--token-url");
  const headers = {
    accept: "application/json",
    authorization: basic(encodeURIComponent(auth.clientId), encodeURIComponent(auth.clientSecret)),
    "content-type": "application/x-www-form-urlencoded",
  };
  const body = Buffer.from(
    new URLSearchParams({ grant_type: "password", username, password, scope: "openid" }).toString(),
  );
  const { status, json } = await exchange({ method: "POST", url, headers, body }, connection);
  const token = json?.access_token;
  if (status === 200 && typeof token === "string" && /^[!-~]+$/.test(token)) return `Bearer ${token}`;
  // Only the error codes of RFC 6749 are repeated, since other text might echo a secret.
  const reason =
    typeof json?.error === "string" && /^(?:invalid|unauthorized|unsupported)_[a-z_]+$/.test(json.error)
      ? `, ${json?.error}`
      : "";
  throw failure(
    "authentication",
    `${address(url)} gave no token (HTTP ${status}${reason}); check the client and the user`,
    { file: connection.file },
  );
}

/** What a server's text must not carry into a message. */
export function secretsOf(auth: Authentication, authorization: string | undefined): string[] {
  const secrets = [
    authorization?.split(" ")[1],
    "password" in auth && auth.password,
    "clientSecret" in auth && auth.clientSecret,
  ];
  return secrets.filter((secret): secret is string => Boolean(secret));
}
