import { indexOfBytes } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { pemBlocks } from "../../core/pem.js";
import type { Report } from "../../core/report.js";
import { asText } from "../../core/text.js";
import { algorithmName } from "../../formats/common/algorithm-name.js";
import type { Digest } from "../../formats/common/digest.js";
import { type Certificate, sameCertificate } from "../../signing/x509/certificate.js";
import { describeCertificate, leafFirst, readCertificates } from "../../signing/x509/certificates.js";
import { encodeOid } from "../../signing/x509/der-encoding.js";
import { unlessMalformed } from "../../signing/x509/der-item.js";
import { Cursor } from "../cursor.js";
import { claimedDigest } from "../digest.js";
import type { ParsedEvidence } from "../format.js";
import { DiceExtension } from "./purpose.js";
import { type Fwid, type TcbInfo, tcbInfosOf, ueidOf } from "./tcb-info.js";

/** A TcbInfo whose FWIDs are digests. Where a FWID's length contradicts its algorithm, the length has decided. */
export interface MeasuredComponent extends Omit<TcbInfo, "fwids" | "registers"> {
  readonly digests: readonly Digest[];
  readonly registers?: { id: number | string; digests: Digest[] }[];
}

/** A certificate, and what its issuer measured before it issued it. */
export interface ChainLink {
  readonly certificate: Certificate;
  readonly ueid?: Uint8Array;
  readonly components: readonly MeasuredComponent[];
}

export interface DiceChain extends ParsedEvidence {
  /** The certificate of the last layer comes first. Each is issued by the next. */
  readonly links: readonly [ChainLink, ...ChainLink[]];
}

/** No chain is near this size, so a larger file is not searched. */
const MOST_BYTES = 2 ** 20;
/** How a file of PEM certificates starts, also where OpenSSL has put its comments in. */
const pemStart = /^\s*(?:-----BEGIN CERTIFICATE-----|subject=|Certificate:|Bag Attributes)/;
/** A title may come first too. In a template or a tag, a certificate is indented or follows a bracket. */
const titledPemStart = /^[^{[<]*?\n-----BEGIN CERTIFICATE-----/;

export function isDiceChain({ bytes }: Content): boolean {
  if (bytes.length > MOST_BYTES) return false;
  const { tcbInfo, tcbInfoAlias, multiTcbInfo, multiTcbInfoComp } = DiceExtension;
  const hasTcbInfo = (der: Uint8Array | undefined): boolean =>
    der !== undefined &&
    [tcbInfo, tcbInfoAlias, multiTcbInfo, multiTcbInfoComp].some(
      (id) => indexOfBytes(der, encodeOid(id)) >= 0,
    );
  if (isDer(bytes)) return hasTcbInfo(bytes);
  const text = asText(bytes) ?? "";
  return (
    (pemStart.test(text) || titledPemStart.test(text)) && pemBlocks(text).some(({ der }) => hasTcbInfo(der))
  );
}

/** A certificate starts with two SEQUENCEs, and the first has a length of two bytes. */
function isDer(bytes: Uint8Array): boolean {
  return bytes[0] === 0x30 && bytes[1] === 0x82 && bytes[4] === 0x30;
}

function withoutPadding(content: Content): Content {
  const cursor = new Cursor(content, "big");
  while (isDer(content.bytes.subarray(cursor.offset))) {
    cursor.skip(2, "a certificate's tag");
    cursor.skip(cursor.u16("a certificate's length"), "the certificate");
  }
  // A very small certificate has a shorter length, and is left to the reader of certificates.
  if (content.bytes[cursor.offset] === 0x30) return content;
  cursor.end("the last certificate");
  return { ...content, bytes: cursor.since(0) };
}

export function readChain(content: Content, report: Report): DiceChain {
  const { file } = content;
  const certificates = readCertificates(isDer(content.bytes) ? withoutPadding(content) : content);
  if (certificates.length > limits.chain)
    throw failure("limit-chain", `the chain is over the limit of ${limits.chain} certificates`, { file });
  const [leaf, ...others] = leafFirst(certificates) as [Certificate, ...Certificate[]];
  const issuers = issuersOf(leaf, others);
  const stray = others.find((other) => !issuers.includes(other));
  if (stray) {
    const message = `${describeCertificate(stray)} is not part of the chain of ${describeCertificate(leaf)}; give one whole chain, with each certificate once`;
    throw failure("evidence-binding", message, { file });
  }
  return { links: [linkOf(leaf, file, report), ...issuers.map((issuer) => linkOf(issuer, file, report))] };
}

/** Follows the names of the issuers upward. No signature is checked. */
export function issuersOf(certificate: Certificate, pool: readonly Certificate[]): Certificate[] {
  const issuers: Certificate[] = [];
  for (let last = certificate; issuers.length < limits.chain; ) {
    const { issuerKey } = last;
    const issuer = pool.find((other) => other.subjectKey === issuerKey && !issuers.includes(other));
    if (!issuer) break;
    issuers.push(issuer);
    last = issuer;
  }
  return issuers;
}

/**
 * Adds links for the certificates that the chain does not have yet. A chain often comes as one file for each
 * certificate, and the lower layers' measurements are then in the other files.
 */
export function withLinksOf(
  certificates: readonly Certificate[],
  { links }: DiceChain,
  file: string,
  report: Report,
): DiceChain {
  const others = certificates.filter(
    (one) => !links.some(({ certificate }) => sameCertificate(one, certificate)),
  );
  return { links: [...links, ...others.map((other) => linkOf(other, file, report))] };
}

/** A conceptual message wrapper holds evidence in another format, which is not read. */
export function warnOfWrappedEvidence(links: readonly ChainLink[], file: string, report: Report): void {
  for (const { certificate } of links) {
    if (!certificate.extensions.some(({ id }) => id === DiceExtension.conceptualMessageWrapper)) continue;
    const message = `${describeCertificate(certificate)} has further evidence in a conceptual message wrapper, which was not appraised`;
    report.warning("not-appraised", message, { file });
  }
}

function linkOf(certificate: Certificate, file: string, report: Report): ChainLink {
  const name = describeCertificate(certificate);
  if (certificate.extensions.some(({ id }) => id === DiceExtension.multiTcbInfoComp)) {
    const message = `${name} has a compressed MultiTcbInfo, and corimkit reads only TcbInfo and MultiTcbInfo`;
    throw failure("evidence-version", message, { file });
  }
  const read = unlessMalformed(() => ({ infos: tcbInfosOf(certificate), ueid: ueidOf(certificate) }));
  if (!read) {
    const message = `${name} has a DICE extension that is damaged or has an unknown field; get the chain again`;
    throw failure("certificate-invalid", message, { file });
  }
  const digestOf = ({ algorithm, value }: Fwid): Digest => {
    const named = hashAlgorithm(algorithmName(algorithm))?.name ?? algorithm;
    return claimedDigest(named, value, `a FWID of ${name}`, report, { file });
  };
  const components = read.infos.map(({ fwids, registers, ...rest }) => ({
    ...rest,
    digests: fwids.map(digestOf),
    registers: registers?.map((register) => ({ id: register.id, digests: register.fwids.map(digestOf) })),
  }));
  return { certificate, ueid: read.ueid, components };
}
