import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";

/** A PKCS #11 URI (RFC 7512). Values are bytes, since an id may be any. */
export interface TokenUri {
  /** The URI to show in messages. It lacks the query, which may hold the PIN. */
  readonly name: string;
  readonly path: ReadonlyMap<string, Buffer>;
  readonly query: ReadonlyMap<string, Buffer>;
}

const pathAttributes = [
  "token",
  "manufacturer",
  "serial",
  "model",
  "library-manufacturer",
  "library-description",
  "library-version",
  "slot-description",
  "slot-manufacturer",
  "slot-id",
  "object",
  "type",
  "id",
];
const queryAttributes = ["pin-source", "pin-value", "module-name", "module-path"];

export function parseTokenUri(uri: string): TokenUri {
  const [, pathText = "", queryText = ""] = /^pkcs11:([^?]*)(?:\?(.*))?$/is.exec(uri) ?? [];
  const [path, query] = [new Map<string, Buffer>(), new Map<string, Buffer>()];
  const shown: string[] = [];
  // Older tools put the PIN into the path, so the attributes go by their names and not by their places.
  for (const part of [...pathText.split(";"), ...queryText.split("&")].filter(Boolean)) {
    const [, name = "", value = ""] = /^([a-z-]+)=((?:[^%]|%[\da-f]{2})*)$/is.exec(part) ?? [];
    const group = pathAttributes.includes(name) ? path : queryAttributes.includes(name) ? query : undefined;
    if (!group || group.has(name)) {
      const fault = !name
        ? "a part that is not NAME=VALUE, with % only before two hex digits"
        : `${group ? "a second" : "the unknown attribute"} ${quote(name)}`;
      throw failure(
        "usage",
        `the pkcs11: URI has ${fault}; write it like pkcs11:token=NAME;object=KEY?module-path=FILE`,
      );
    }
    if (/pin-value=/i.test(value)) {
      throw failure(
        "usage",
        `the pkcs11: URI has a PIN inside ${quote(name)}; parts are joined with ; before the ?, and with & after it`,
      );
    }
    const bytes = Buffer.from(value)
      .toString("latin1")
      .replace(/%(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
    group.set(name, Buffer.from(bytes, "latin1"));
    if (group === path) shown.push(part);
  }
  return { name: `pkcs11:${shown.join(";")}`, path, query };
}
