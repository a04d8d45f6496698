import { hash, timingSafeEqual } from "node:crypto";
import { failure } from "../../core/findings.js";
import { checkUsername } from "../authentication.js";
import { type HttpAnswer, problem } from "./answers.js";

/** Checks a request's Authorization header. Returns the refusal to send, or undefined to let the request in. */
export type Guard = (authorization: string | undefined) => HttpAnswer | undefined;

/** Basic authentication, of RFC 7617. Without a user, everyone is let in. */
export function guardFor(username: string | undefined, password: string | undefined): Guard {
  if (username === undefined && password === undefined) return () => undefined;
  if (!username) throw failure("usage", "--password needs --username");
  if (!password) throw failure("usage", "--username needs --password, or the variable CORIMKIT_PASSWORD");
  checkUsername(username);
  const expected = digest(Buffer.from(`${username}:${password}`));
  return (authorization) => {
    const [, encoded] = /^basic +(\S+)$/i.exec(authorization ?? "") ?? [];
    if (encoded && timingSafeEqual(digest(Buffer.from(encoded, "base64")), expected)) return undefined;
    return problem(401, encoded ? "wrong username or password" : "basic authentication is needed", {
      "www-authenticate": 'Basic realm="corimkit sandbox"',
    });
  };
}

/** Credentials are hashed first, because a constant-time comparison needs inputs of equal length. */
function digest(bytes: Uint8Array): Buffer {
  return hash("sha256", bytes, "buffer");
}
