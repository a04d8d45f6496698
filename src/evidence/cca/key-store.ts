import { toHex, utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { evidenceInput } from "../input.js";
import { membersOf } from "../json.js";
import type { PlatformClaims } from "./token.js";

/**
 * rust-ccatoken and Trustee keep a list with a JWK for each platform. From such a list, this takes the key of the
 * token's platform. Any other file is returned unchanged.
 */
export function fromKeyStore(content: Content, claims: PlatformClaims): Content {
  const { file } = content;
  const { json } = evidenceInput(content, undefined);
  const entries = Array.isArray(json) ? json.map(membersOf).filter(({ pkey }) => pkey) : [];
  if (entries.length === 0) return content;
  const instance = toHex(claims["cca-platform-instance-id"]);
  const implementation = toHex(claims["cca-platform-implementation-id"]);
  const own = entries.find(
    (entry) =>
      String(entry["instance-id"]).toLowerCase() === instance &&
      String(entry["implementation-id"]).toLowerCase() === implementation,
  );
  if (own) return { file, bytes: utf8Bytes(JSON.stringify(own.pkey)) };
  const message = `this list has no key for the instance ${instance} of the implementation ${implementation}; add that platform's key`;
  throw failure("key-mismatch", message, { file });
}
