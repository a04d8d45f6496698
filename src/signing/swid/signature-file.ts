import { fromBase64, fromHexOrBase64, latin1Text, toHex } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { pemBlocks } from "../../core/pem.js";
import { asText, asTextOrLatin1, withLineFeeds } from "../../core/text.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { looksLikeXml } from "../../formats/xml/encoding.js";
import { parseXml } from "../../formats/xml/parse.js";
import { readSignedData } from "../cms/read.js";
import { cmsSignatures } from "../cms/verify.js";
import { wrongKindOfFile } from "../keys/der.js";
import { parseCertificate } from "../x509/certificate.js";
import { xmlSignatures } from "../xmldsig/verify.js";
import { methods, otherMasks } from "./algorithms.js";
import { withOtherLineEnds } from "./line-ends.js";
import type { FoundSignature } from "./signature.js";

/** From ECDSA on P-256 to RSA with 16,384 bits. */
const RAW_SIZES = { least: 64, most: 2048 };

/** The signatures in a file beside the tag: XML Signature, CMS or raw, as its bytes tell. */
export function signaturesBeside(content: Content, tags: SwidFile): FoundSignature[] {
  const { file } = content;
  const found = isXml(content.bytes)
    ? xmlSignatures(parseXml(content), tags)
    : binarySignatures(content, tags);
  if (found.length > 0) return found;
  throw failure("signature-missing", "this file holds no signature; check --signature", { file });
}

/** The tag inside an attached CMS signature. Returns nothing for a file that is not CMS. */
export function tagInsideCms(content: Content): Content | undefined {
  const { file } = content;
  const bytes = looksLikeXml(content.bytes) ? undefined : withoutArmour(content.bytes);
  if (!bytes || !isCms(bytes)) return undefined;
  const inside = readSignedData({ file, bytes }).content;
  if (inside) return { file, bytes: inside };
  throw failure(
    "wrong-kind",
    "this is a detached CMS signature; give it as --signature, and the tag as --file",
    { file },
  );
}

/** One raw signature in 256 starts with "<" by chance, so XML needs a second sign. */
function isXml(bytes: Uint8Array): boolean {
  const head = latin1Text(bytes.subarray(0, 8192)).replaceAll("\0", "");
  return looksLikeXml(bytes) && /<\?xml|<!--|xmlns|Signature/.test(head);
}

function binarySignatures(content: Content, tags: SwidFile): FoundSignature[] {
  const { file } = content;
  const bytes = withoutArmour(content.bytes);
  if (bytes && isCms(bytes)) return cmsSignatures({ file, bytes }, tags);
  if (!bytes || bytes.length < RAW_SIZES.least || bytes.length > RAW_SIZES.most || parseCertificate(bytes))
    throw wrongKindOfFile(content, "an XML, CMS or raw signature");
  const covered = new Set(tags.tags.map(({ element }) => element));
  const parts = {
    value: bytes,
    der: true,
    methods,
    guesses: otherMasks,
    candidates: withOtherLineEnds(tags),
    certificates: [],
    covered,
  };
  return [{ format: "raw", place: { file }, open: () => parts }];
}

/** A SEQUENCE that starts with one of the content types of PKCS #7. */
function isCms(bytes: Uint8Array): boolean {
  return /^30(?:..){1,5}06092a864886f70d0107/.test(toHex(bytes.subarray(0, 20)));
}

/** Undoes S/MIME, PEM, base64 and hex. Other text gives nothing. */
function withoutArmour(bytes: Uint8Array): Uint8Array | undefined {
  if (isCms(bytes)) return bytes;
  const lines = withLineFeeds(asTextOrLatin1(bytes));
  const part = lines.search(/^Content-Type: *application\/(?:x-)?pkcs7-(?:signature|mime)/im);
  if (part >= 0) return fromBase64(lines.slice(part).split(/\n\n|\n--/, 2)[1] ?? "");
  const text = asText(bytes);
  if (text === undefined || /[^\t\n\r -~]/.test(text)) return bytes;
  const blocks = pemBlocks(text);
  if (blocks.length === 0) return fromHexOrBase64(text);
  return blocks.find(({ label }) => /^(?:PKCS7|CMS|PKCS #7 SIGNED DATA)$/.test(label))?.der;
}
