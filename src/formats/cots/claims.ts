import { type CborValue, type Integer, Major, Tagged } from "../../cbor/value.js";
import { formatOid, parseOid } from "../../core/oid.js";
import { optional, optionalSetting, required, setting } from "../../schema/fields.js";
import { oneOrList } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { settings } from "../../schema/mapping.js";
import { orAny } from "../../schema/or-any.js";
import { bool, bytes, int, numeric, text, uint, versionText } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";
import { scalar, titled } from "../../schema/shape.js";
import { isAbsoluteUri, URI_TAG } from "../common/uri.js";
import { versionScheme } from "../common/version-scheme.js";
import { valuesByKey } from "../kinds.js";

// The names and keys are cocli's, which follow a draft of EAT from 2021.

const numericDate: Schema<Integer> = {
  ...int,
  shape: scalar("seconds", "Seconds since 1970, in UTC.", { type: "integer" }),
  read(reader, context) {
    if (reader.tag === 1) reader.enter();
    return int.read(reader, context);
  },
  write: (seconds) => new Tagged(1, seconds),
};

const textOrUri: Schema<string> = {
  ...text,
  read(reader, context) {
    if (reader.tag === URI_TAG) reader.enter();
    return text.read(reader, context);
  },
  write: (value) => (isAbsoluteUri(value) ? new Tagged(URI_TAG, value) : value),
};

const uriOrOid: Schema<string> = {
  ...text,
  read: (reader, context) =>
    reader.major === Major.bytes ? (formatOid(reader.bytes()) ?? "") : text.read(reader, context),
  write: (value) => parseOid(value) ?? value,
};

type Version = { Version: string; Scheme?: Integer | string };

/** cocli writes this as a map with text keys. */
const version: Schema<Version> = {
  ...settings({ Version: setting(versionText), Scheme: optionalSetting(versionScheme) }),
  read(reader, context) {
    const keys = reader.major === Major.map ? [...valuesByKey(reader).keys()] : [];
    if (!keys.includes("Version") || keys.some((key) => key !== "Version" && key !== "Scheme")) {
      return context.mismatch(reader, 'a map of "Version" and "Scheme"');
    }
    const value: Version = { Version: "" };
    for (let left = reader.enter(); reader.more(left); left--) {
      if (reader.value() === "Scheme") value.Scheme = versionScheme.read(reader, context);
      else value.Version = text.read(reader, context);
    }
    return value;
  },
  write: (value) => new Map(Object.entries(value) as [string, CborValue][]),
  print: ({ Version, Scheme }) => ({
    Version,
    ...(Scheme !== undefined && { Scheme: versionScheme.print(Scheme) }),
  }),
};

const location = map({
  lat: required(1, numeric),
  long: required(2, numeric),
  alt: optional(3, numeric),
  accry: optional(4, numeric),
  "alt-accry": optional(5, numeric),
  heading: optional(6, numeric),
  speed: optional(7, numeric),
  timestamp: optional(8, orAny(numericDate)),
  age: optional(9, uint),
});

export const claims = titled(
  "claims",
  "EAT and CWT claims that a store permits or excludes. Others go under extensions.",
  map(
    {
      nonce: optional(10, orAny(oneOrList(bytes))),
      ueid: optional(11, orAny(bytes)),
      origination: optional(12, orAny(textOrUri)),
      oemid: optional(13, orAny(bytes)),
      "security-level": optional(14, orAny(uint)),
      "secure-boot": optional(15, orAny(bool)),
      "debug-disable": optional(16, orAny(uint)),
      location: optional(17, orAny(location)),
      "eat-profile": optional(18, orAny(uriOrOid)),
      uptime: optional(19, orAny(uint)),
      iss: optional(1, orAny(text)),
      sub: optional(2, orAny(text)),
      aud: optional(3, orAny(oneOrList(textOrUri))),
      exp: optional(4, orAny(numericDate)),
      nbf: optional(5, orAny(numericDate)),
      iat: optional(6, orAny(numericDate)),
      cti: optional(7, orAny(bytes)),
      hwmodel: optional(259, orAny(bytes)),
      hwvers: optional(260, orAny(version)),
      swname: optional(998, orAny(text)),
      swversion: optional(999, orAny(version)),
    },
    { extensible: true },
  ),
);
