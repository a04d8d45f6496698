import { failure } from "../core/findings.js";
import type { Connection } from "./connection.js";
import { type Grant, obtainToken } from "./oauth2.js";
import { httpUrl } from "./urls.js";

export type Authentication =
  { method: "none" } | { method: "basic"; username: string; password: string } | Grant;

/** The Authorization header of a submission. A token is asked for when it is first needed. */
export interface Credentials {
  header(): Promise<{ authorization?: string }>;
  /** Forgets a token that may have expired. False where there is nothing to renew. */
  renew(): boolean;
}

export function checkAuthentication(auth: Authentication): void {
  if (auth.method === "basic") checkUsername(auth.username);
  else if (auth.method !== "none") httpUrl(auth.tokenUrl, "--token-url");
}

export function checkUsername(username: string): void {
  if (username.includes(":")) throw failure("usage", "basic authentication allows no colon in the username");
}

export function credentialsFor(auth: Authentication, connection: Connection): Credentials {
  // A failed token request is remembered too, since asking again with a wrong password can lock the account.
  let token: Promise<string> | undefined;
  return {
    async header() {
      if (auth.method === "none") return {};
      if (auth.method === "basic") {
        return { authorization: connection.secrets.basic(auth.username, auth.password) };
      }
      token ??= obtainToken(auth, connection);
      return { authorization: `Bearer ${await token}` };
    },
    renew() {
      const had = token !== undefined;
      token = undefined;
      return had;
    },
  };
}
