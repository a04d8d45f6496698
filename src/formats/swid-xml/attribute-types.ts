import { CborReader } from "../../cbor/reader.js";
import { type CborValue, Encoded, type Integer, Tagged, toInteger } from "../../cbor/value.js";
import { fromHex, toHex } from "../../core/bytes.js";
import { quote } from "../../core/printable.js";
import { formatTime, parseTime } from "../../core/time.js";
import { scratchContext } from "../../schema/context.js";
import type { Schema } from "../../schema/schema.js";
import { readSeconds } from "../common/time.js";
import { URI_TAG } from "../common/uri.js";
import { formatUuid, parseUuid } from "../common/uuid.js";
import { uswidRelationName } from "../coswid/registries.js";
import { asNameToken } from "../xml/print.js";
import { veraisonHash } from "./hashes.js";
import { asAnyUri, uriFault } from "./uris.js";

/** What an attribute's text means in a CoSWID. */
interface AttributeReading {
  /** Missing if a CoSWID cannot hold what the text says. */
  readonly value?: CborValue;
  /** Set if the XML schema refuses the text. It says what to write instead. */
  readonly expected?: string;
  /** A warning about text that is read, but is not written as it should be. */
  readonly deviation?: string;
  /** True if the value loses part of the text. The text is then kept beside the value. */
  readonly inexact?: boolean;
}

/** A simple type of the XML schema, and its counterpart in RFC 9393. */
export interface AttributeType {
  read(text: string): AttributeReading;
  /** Returns undefined if the XML schema has no way to write the value. */
  write(value: CborValue): string | undefined;
  /** Whether reading the written text gives the same value again. A type that always does leaves this out. */
  readonly returns?: (value: CborValue) => boolean;
  /** Whether writing the value replaces some of its characters. */
  readonly alters?: (value: CborValue) => boolean;
}

function collapse(text: string): string {
  return text.replace(/[ \t\r\n]+/g, " ").replace(/^ | $/g, "");
}

function isInteger(value: CborValue): value is Integer {
  return typeof value === "number" || typeof value === "bigint";
}

function integerIn(text: string): Integer | undefined {
  // Every file has a size, and BigInt is slow.
  if (/^\d{1,15}$/.test(text)) return Number(text);
  const value = /^[+-]?0*\d{1,20}$/.test(text) ? BigInt(text) : undefined;
  return value !== undefined && value < 2n ** 64n && value >= -(2n ** 64n) ? toInteger(value) : undefined;
}

export const string: AttributeType = {
  read: (value) => ({ value }),
  write: (value) => (typeof value === "string" ? value : isInteger(value) ? String(value) : undefined),
  returns: (value) => typeof value === "string",
};

export const language: AttributeType = {
  read: (text) => ({
    value: text,
    expected: language.write(text) === undefined ? "a language such as en-US" : undefined,
  }),
  write: (value) =>
    typeof value === "string" && /^(?:[a-z]{1,8}(?:-[a-z\d]{1,8})*)?$/i.test(collapse(value))
      ? value
      : undefined,
};

export const boolean: AttributeType = {
  read(text) {
    const word = collapse(text);
    const value = /^(?:true|1)$/i.test(word) ? true : /^(?:false|0)$/i.test(word) ? false : undefined;
    return {
      value,
      expected: value === undefined || word !== word.toLowerCase() ? "true or false" : undefined,
    };
  },
  write: (value) => (typeof value === "boolean" ? String(value) : undefined),
};

export const integer: AttributeType = {
  read(text) {
    const digits = collapse(text);
    return { value: integerIn(digits), expected: /^[+-]?\d+$/.test(digits) ? undefined : "a whole number" };
  },
  write: (value) =>
    isInteger(value) || (typeof value === "string" && /^\d+$/.test(value)) ? String(value) : undefined,
};

/** A UUID in lower case with hyphens becomes 16 bytes. Any other id stays text, so that it converts back unchanged. */
export const id: AttributeType = {
  read(text) {
    const bytes = parseUuid(text);
    return { value: bytes && formatUuid(bytes) === text ? bytes : text };
  },
  write: (value) => (value instanceof Uint8Array ? (formatUuid(value) ?? toHex(value)) : string.write(value)),
  returns: (value) =>
    value instanceof Uint8Array ? value.length === 16 : id.read(String(value)).value === value,
};

export const anyUri: AttributeType = {
  read(text) {
    const fault = uriFault(text);
    return {
      value: new Tagged(URI_TAG, text),
      expected: fault === "broken" ? `a URI, such as ${quote(asAnyUri(text))}` : undefined,
      deviation: fault && "this is no URI, so the schema refuses it; percent-encode it",
      inexact: fault !== undefined,
    };
  },
  write(value) {
    const text = uriIn(value);
    return text === undefined ? undefined : asAnyUri(text);
  },
  returns: (value) => anyUri.write(value) === uriIn(value),
};

function uriIn(value: CborValue): string | undefined {
  const text = value instanceof Tagged && value.tag === URI_TAG ? value.value : value;
  return typeof text === "string" ? text : undefined;
}

/** An id that the XML schema allows to be empty. A CoSWID does not, so an empty one gives no value. */
export const optionalId: AttributeType = { ...id, read: (text) => (text === "" ? {} : id.read(text)) };

export const dateTime: AttributeType = {
  read(text) {
    const spelled = collapse(text);
    const [, day, clock, fraction, zone] =
      /^([\d-]+)T([\d:]{8})(\.\d+)?(Z|[+-](?:(?:0\d|1[0-3]):\d\d|14:00))?$/.exec(spelled) ?? [];
    const nextDay = clock === "24:00:00" ? 86400 : 0;
    const seconds = parseTime(day ? `${day}T${nextDay ? "00:00:00" : clock}${zone ?? "Z"}` : spelled);
    return {
      value: seconds === undefined ? undefined : new Tagged(1, Math.floor(seconds) + nextDay),
      expected: day && seconds !== undefined ? undefined : "a time such as 2030-12-31T23:59:59Z",
      inexact: day === undefined || zone !== "Z" || fraction !== undefined || nextDay > 0,
    };
  },
  write(value) {
    const item = value instanceof Tagged ? value.value : value;
    const seconds =
      item instanceof Encoded
        ? readSeconds(new CborReader(item.bytes))
        : typeof item === "string"
          ? parseTime(item)
          : isInteger(item)
            ? Number(item)
            : undefined;
    const text = seconds === undefined ? "" : formatTime(seconds);
    return /^(?!0000)\d{4}-/.test(text) ? text : undefined;
  },
  returns: (value) => value instanceof Tagged && value.tag === 1 && isInteger(value.value),
};

/** XML does not name a thumbprint's algorithm, so it becomes 0, which is "unknown" in RFC 9393. */
export const thumbprint: AttributeType = {
  read(text) {
    const named = veraisonHash(text);
    if (named) return { value: [named.id, named.value], inexact: true };
    const bytes = fromHex(text.replace(/[\s:]/g, ""));
    return { value: bytes?.length ? [0, bytes] : undefined, inexact: bytes && toHex(bytes) !== text };
  },
  write: (value) => (Array.isArray(value) && value[1] instanceof Uint8Array ? toHex(value[1]) : undefined),
  returns: (value) => Array.isArray(value) && value[0] === 0,
};

/**
 * The nearest NMTOKEN for XML Schema 1.0. Its older edition of XML allows no symbols and nothing above U+FFFF in names.
 */
function asSchemaToken(text: string): string {
  return asNameToken(text).replace(/[^\p{L}\p{M}\p{Nd}._:\xb7-]|[\u{10000}-\u{10ffff}]/gu, "_");
}

type Lexical = "token" | "NMTOKEN" | "enumeration";

/** A value that has a registered name in XML and a number in a CoSWID. `lexical` says what other text XML allows. */
export function registered(declared: Schema<unknown>, lexical: Lexical): AttributeType {
  const names = declared.shape.kind === "names" ? declared.shape.names : [];
  const codes = new Map(
    names.map((name) => [name.toLowerCase(), declared.parse(name, scratchContext()) as number]),
  );
  const byCode = new Map<unknown, string>(names.map((name) => [codes.get(name.toLowerCase()), name]));
  const fits = (word: string): boolean =>
    lexical === "enumeration" ? names.includes(word) : lexical === "token" || asSchemaToken(word) === word;
  const expected = lexical === "enumeration" ? `one of ${names.join(", ")}` : "one word";
  const type: AttributeType = {
    read(text) {
      const word = collapse(text);
      const code = codes.get(word.toLowerCase());
      if (!fits(word)) return { value: code, expected };
      const name = byCode.get(code);
      if (name)
        return { value: code, deviation: name === word ? undefined : `"${word}" is read as "${name}"` };
      const number = integerIn(word);
      return { value: String(number) === word && !byCode.has(number) ? number : word };
    },
    write(value) {
      const word = byCode.get(value) ?? string.write(value);
      if (word === undefined || fits(word)) return word;
      return lexical === "NMTOKEN" ? asSchemaToken(word) : undefined;
    },
    alters: (value) => typeof value === "string" && type.write(value) !== value,
    returns: (value) => type.read(type.write(value) ?? "").value === value || names.includes(value as string),
  };
  return type;
}

/** Writes uSWID's numbers for a relation by their names, which is what readers of XML know. */
export function orUswidName(rel: AttributeType): AttributeType {
  return {
    ...rel,
    write: (value) => uswidRelationName(value) ?? rel.write(value),
    returns: (value) => uswidRelationName(value) === undefined && rel.returns?.(value) !== false,
  };
}

/** NMTOKENS, which is `one-or-more` in a CoSWID. */
export function several(item: AttributeType): AttributeType {
  const items = (value: CborValue): CborValue[] => (Array.isArray(value) ? value : [value]);
  return {
    read(text) {
      const readings = collapse(text).split(" ").map(item.read);
      const values = readings.flatMap(({ value }) => (value === undefined ? [] : [value]));
      return {
        value: values.length > 1 ? values : values[0],
        expected: readings.some(({ expected }) => expected) ? "words with spaces between them" : undefined,
        deviation: readings.find(({ deviation }) => deviation)?.deviation,
        inexact: values.length < readings.length,
      };
    },
    write(value) {
      const words = items(value).map(item.write);
      return words.length === 0 || words.includes(undefined) ? undefined : words.join(" ");
    },
    alters: (value) => items(value).some((one) => item.alters?.(one)),
    returns: (value) => items(value).every((one) => item.returns?.(one) ?? true),
  };
}
