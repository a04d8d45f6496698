// Checks for the arguments that are inputs: bytes, files, templates and keys. Each is converted to a path or to bytes.
import { utf8Bytes } from "../../core/bytes.js";
import type { Content } from "../../core/input.js";
import { formatPath } from "../../schema/schema.js";
import { asBytes } from "./bytes.js";
import { type ArgumentKind, type ArgumentSite, below, classOf, expected, isRecord, refuse } from "./call.js";
import { templateText } from "./template-text.js";
import { optional, text } from "./values.js";

const UNNAMED = "(bytes)";

export const bytes: ArgumentKind = (value, site) => asBytes(value) ?? expected(site, "bytes", value);

/**
 * Accepts bytes, or an object with a `bytes` property, such as the result of `createComid`. Returns undefined for any
 * other value.
 */
export function contentIn(value: unknown, site: ArgumentSite): Content | undefined {
  const bare = asBytes(value);
  if (bare) return { file: UNNAMED, bytes: bare };
  if (!isRecord(value) || !("bytes" in value)) return undefined;
  const file = optional(text)(value.file, below(site, "file")) as string | undefined;
  return { file: file ?? UNNAMED, bytes: bytes(value.bytes, below(site, "bytes")) as Uint8Array };
}

function fileIn(value: unknown, site: ArgumentSite): string | Content | undefined {
  if (typeof value !== "string") return contentIn(value, site);
  return path(value, site) as string;
}

export const path: ArgumentKind = (value, site) => {
  if (typeof value !== "string") expected(site, "a path", value);
  return value.includes("\0") ? refuse(site, "a path cannot hold a NUL") : value;
};

export const file: ArgumentKind = (value, site) =>
  fileIn(value, site) ?? expected(site, "a path, bytes or {file, bytes}", value);

function fromObject(value: object, site: ArgumentSite): Content {
  // Paths in a template are relative to the folder of this name, which is the working folder.
  const name = `(${formatPath(site.path).replace(/^options\./, "")})`;
  site.call.objects.add(name);
  return { file: name, bytes: utf8Bytes(templateText(value, site)) };
}

export const template: ArgumentKind = (value, site) =>
  fileIn(value, site) ??
  (isRecord(value) || Array.isArray(value)
    ? fromObject(value, site)
    : expected(site, "a template as an object, a path or bytes", value));

/** The part of Node's KeyObject and of WebCrypto's CryptoKey that is used here. */
interface PlatformKey {
  readonly type: string;
  readonly extractable?: boolean;
  export(options: { type: string; format: "der" }): Uint8Array;
}

function fromPlatformKey(given: PlatformKey, site: ArgumentSite): Content {
  if (given.type === "secret") refuse(site, "this is a symmetric key; give a public or a private key");
  if (given.extractable === false)
    refuse(site, "this CryptoKey is not extractable; give its public key, as one that is extractable");
  const format = given.type === "private" ? "pkcs8" : "spki";
  const content = { file: `(${classOf(given)})`, bytes: new Uint8Array() as Uint8Array };
  if (classOf(given) === "KeyObject")
    return { ...content, bytes: given.export({ type: format, format: "der" }) };
  const exported = crypto.subtle.exportKey(format, given as unknown as CryptoKey).then(
    (der) => Object.assign(content, { bytes: new Uint8Array(der) }),
    () => refuse(site, "this CryptoKey cannot be exported; give the key as JWK, PEM or DER"),
  );
  // If a later argument is refused first, nothing awaits this promise, and its rejection would go unhandled.
  exported.catch(() => undefined);
  site.call.pending.push(exported);
  return content;
}

export const key: ArgumentKind = (value, site) => {
  // Text goes on unchecked, since only the host can tell a path from a key that must not be shown.
  if (typeof value === "string") return value;
  if (["KeyObject", "CryptoKey"].includes(classOf(value))) return fromPlatformKey(value as PlatformKey, site);
  if (isRecord(value) && ("kty" in value || Array.isArray(value.keys))) return fromObject(value, site);
  if (isRecord(value) && "privateKey" in value) refuse(site, "this is a key pair; give one of its two keys");
  return contentIn(value, site) ?? expected(site, "a path, bytes, a JWK, a KeyObject or a CryptoKey", value);
};

/** As `key`. A private CryptoKey stays as it is: WebCrypto signs with it, even if it cannot be extracted. */
export const signingKey: ArgumentKind = (value, site) => {
  const isPrivate = classOf(value) === "CryptoKey" && (value as CryptoKey).type === "private";
  return isPrivate ? value : key(value, site);
};
