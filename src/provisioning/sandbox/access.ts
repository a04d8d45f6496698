import { hash, timingSafeEqual } from "node:crypto";
import { failure } from "../../core/findings.js";
import { checkUsername } from "../authentication.js";
import { type Answer, problem } from "./answers.js";

/** Given a request's Authorization header, the answer that turns it away, if any. */
export type Guard = (authorization: string | undefined) => Answer | undefined;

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

/** Digests have one length, which the comparison in constant time needs. */
function digest(bytes: Uint8Array): Buffer {
  return hash("sha256", bytes, "buffer");
}
