import {
  fromBase64,
  fromHex,
  indexOfBytes,
  latin1Bytes,
  latin1Text,
  toHex,
  withoutBlanks,
} from "../core/bytes.js";
import { nameBySignature, UNKNOWN_BINARY } from "../core/file-signatures.js";
import { limits } from "../core/limits.js";
import { pemBlocks } from "../core/pem.js";
import { holdsPrivateKey } from "../core/private-key.js";
import { asTextWithAnyLineEnds, describeBinary } from "../core/text.js";
import { parseJson } from "../schema/syntax/json.js";
import { surveyJson } from "../schema/syntax/json-survey.js";
import { describeSbom } from "./sbom/signs.js";
import { isUswidIni, USWID_INI } from "./uswid/signs.js";

const PEM_BEGIN = "-----BEGIN ";
const RIM = /"rim"/;
const DESCRIBED = 1024 * 1024;

/** Undoes the ways that services send a manifest as text: hex, base64, PEM, and JSON with base64 under `rim`. */
export function removeArmour(bytes: Uint8Array): Uint8Array {
  const first = bytes[0] ?? 0;
  // These bytes start a CBOR array, map or tag. No text starts with them: a byte-order mark is above this range.
  if (first >= 0x80 && first < 0xe0) return bytes;
  if (bytes.length > DESCRIBED && showsNoArmour(bytes)) return bytes;
  const text = asTextWithAnyLineEnds(bytes)?.trim();
  if (!text) return bytes;
  // JSON may start with a comment. Base64 may start with a slash too, but has no braces.
  if (text.startsWith("{") || (text.startsWith("/") && text.includes("{"))) return rimField(text) ?? bytes;
  const begin = text.indexOf(PEM_BEGIN);
  if (begin >= 0) return (!text.includes(PEM_BEGIN, begin + 1) && pemBlocks(text)[0]?.der) || bytes;
  // Plain words would pass for base64 once their spaces are removed. So text in short groups is accepted only as hex.
  const foreign = /^\S{1,15} /.test(text) ? /[^\da-f\s]/i : /[^\w+/=\s-]/;
  if (foreign.test(/^0x/i.test(text) ? text.slice(2) : text)) return bytes;
  const compact = withoutBlanks(text);
  const digits = /^0x[\da-f]+$/i.test(compact) ? compact.slice(2) : compact;
  return fromHex(digits) ?? fromBase64(digits) ?? bytes;
}

/** A quick test that a large file is not armoured. It saves decoding a whole template or XML tag here for nothing. */
function showsNoArmour(bytes: Uint8Array): boolean {
  const head = latin1Text(bytes.subarray(0, limits.small));
  if (head.includes("\0") || !/[<:]/.test(head) || indexOfBytes(bytes, latin1Bytes(PEM_BEGIN)) >= 0)
    return false;
  if (/^\s*[\w<#-]/.test(head)) return true;
  for (let start = 0; start < bytes.length; start += limits.small) {
    if (RIM.test(latin1Text(bytes.subarray(start, start + limits.small + 4)))) return false;
  }
  return true;
}

function rimField(text: string): Uint8Array | undefined {
  if (!RIM.test(text)) return undefined;
  try {
    const { rim } = parseJson(text, "").root as { rim?: unknown };
    return typeof rim === "string" ? fromBase64(rim) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The start of a file, which is enough to describe it. Text is cut between two characters, so that it still decodes.
 */
function headOf(bytes: Uint8Array): Uint8Array {
  const heads = [0, 1, 2, 3].map((less) => bytes.subarray(0, DESCRIBED - less));
  const whole = bytes.length > DESCRIBED && heads.find((head) => asTextWithAnyLineEnds(head) !== undefined);
  return whole || bytes.subarray(0, DESCRIBED);
}

/** A SEQUENCE that opens with an integer, bytes, an OID or something constructed. */
const DER_START = /^30(?:[0-7].|80|81..|82.{4}|83.{6}|84.{8})(?:0[246]|3[01]|a0|$)/;

/** Says what a file is, for the message that CBOR was expected. */
export function describeOtherFile(whole: Uint8Array): string {
  if (whole.length === 0) return "empty";
  const sbom = describeSbom(whole);
  if (sbom) return sbom;
  const bytes = headOf(whole);
  const named = nameBySignature(bytes);
  if (named) return named;
  if (holdsPrivateKey(bytes)) return "a private key";
  const decoded = asTextWithAnyLineEnds(bytes);
  const text = decoded?.trimStart() ?? "";
  if (text.includes("-----BEGIN CERTIFICATE-----")) return "a certificate";
  if (text.includes("PUBLIC KEY-----") || /"kty"\s*:/.test(text)) return "a public key";
  if (/^-----BEGIN /m.test(text)) return "PEM that is cut short, has several blocks, or holds no CBOR";
  if (text.includes("\0") || describeBinary(bytes, decoded)) {
    return DER_START.test(toHex(bytes.subarray(0, 8)))
      ? "DER, such as a key or a certificate"
      : UNKNOWN_BINARY;
  }
  if (decoded === undefined) return "text that is neither UTF-8 nor UTF-16";
  if (text.startsWith("<")) return "XML";
  if (isUswidIni(text)) return USWID_INI;
  if (/^[{[]/.test(text)) {
    const deep = surveyJson(text).tooDeepAt !== undefined;
    return deep
      ? `JSON that is nested deeper than the limit of ${limits.depth} levels`
      : "JSON, such as a template";
  }
  return /^[\w-]+:\s/m.test(text) ? "YAML, such as a template" : "plain text";
}
