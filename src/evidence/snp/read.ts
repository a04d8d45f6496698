import { viewOf } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { Cursor } from "../cursor.js";
import type { EvidenceInput, ParsedEvidence } from "../format.js";
import { tsmReportIn } from "../tsm-report.js";
import { type CarriedCertificate, isCertificateTable, readCertificateTable } from "./certificate-table.js";
import { REPORT_SIZE, readReport, type SnpReport, startsLikeReport } from "./report.js";
import { certificatesOfTrusteeJson, isTrusteeJson, reportOfTrusteeJson } from "./trustee-json.js";

export interface SnpEvidence extends ParsedEvidence {
  readonly report: SnpReport;
  readonly certificates: readonly CarriedCertificate[];
}

const PROVIDER = "sev_guest";
/** Of MSG_REPORT_RSP, which the ioctl SNP_GET_REPORT returns: a status, the report's size, and reserved bytes. */
const RESPONSE_HEADER_SIZE = 32;

export function isSnpEvidence(input: EvidenceInput): boolean {
  const { bytes, json } = input;
  return (
    startsLikeReport(bytes) ||
    isResponse(bytes) ||
    isTrusteeJson(json) ||
    tsmReportIn(input)?.provider === PROVIDER
  );
}

function isResponse(bytes: Uint8Array): boolean {
  if (!startsLikeReport(bytes.subarray(RESPONSE_HEADER_SIZE))) return false;
  return viewOf(bytes).getUint32(0, true) === 0 && viewOf(bytes).getUint32(4, true) === REPORT_SIZE;
}

export function readSnpEvidence(input: EvidenceInput): SnpEvidence {
  const evidence = unwrapped(input);
  if (evidence.certificates.length <= limits.chain) return evidence;
  const message = `the report comes with more than ${limits.chain} certificates; get it again`;
  throw failure("limit-chain", message, { file: input.file });
}

function unwrapped(input: EvidenceInput): SnpEvidence {
  const { file, json } = input;
  if (isTrusteeJson(json)) {
    const { report } = readBinary({ file, bytes: reportOfTrusteeJson(json, file) });
    return { report, certificates: certificatesOfTrusteeJson(json, file) };
  }
  const wrapper = tsmReportIn(input);
  if (!wrapper) return readBinary(input);
  const { outblob, auxblob } = wrapper;
  if (!outblob)
    throw failure("wrong-type", 'the report is missing from "outblob", or damaged; get it again', { file });
  const { report, certificates } = readBinary({ file, bytes: outblob });
  return { report, certificates: auxblob ? readCertificateTable({ file, bytes: auxblob }) : certificates };
}

/** An extended report has the host's certificates after it. */
function readBinary(content: Content): SnpEvidence {
  const cursor = new Cursor(content, "little", isResponse(content.bytes) ? RESPONSE_HEADER_SIZE : 0);
  const report = readReport(cursor);
  if (isCertificateTable(content.bytes.subarray(cursor.offset)))
    return { report, certificates: readCertificateTable(content, cursor.offset) };
  cursor.end("the report");
  return { report, certificates: [] };
}
