import { toHex } from "../core/bytes.js";
import { nameBySignature, UNKNOWN_BINARY } from "../core/file-signatures.js";
import { limits } from "../core/limits.js";
import { holdsPrivateKey } from "../core/private-key.js";
import { asTextWithAnyLineEnds, describeBinary } from "../core/text.js";
import { surveyJson } from "../schema/syntax/json-survey.js";
import { describeSbom } from "./sbom/signs.js";
import { isUswidIni, USWID_INI, USWID_MAGIC } from "./uswid/signs.js";

const HEAD_SIZE = 1024 * 1024;

/**
 * The start of a file, which is enough to describe it. Text is cut between two characters, so that it still decodes.
 */
function headOf(bytes: Uint8Array): Uint8Array {
  const heads = [0, 1, 2, 3].map((less) => bytes.subarray(0, HEAD_SIZE - less));
  const whole = bytes.length > HEAD_SIZE && heads.find((head) => asTextWithAnyLineEnds(head) !== undefined);
  return whole || bytes.subarray(0, HEAD_SIZE);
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
  if (toHex(bytes.subarray(0, 16)) === USWID_MAGIC)
    return "a uSWID container, which `convert` takes CoSWIDs out of";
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
