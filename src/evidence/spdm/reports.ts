import { fromHexOrBase64, latin1Text, sameBytes, toHex, utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import type { EvidenceInput, ParsedEvidence } from "../format.js";
import { type JsonMembers, membersOf } from "../json.js";
import { readTranscript, startsWithRequest, type Transcript } from "./transcript.js";

export interface DeviceReport extends Transcript {
  /** The certificates that came with it, the signer's first. */
  readonly certificates?: Content;
}

/** The reports of one machine's devices, which all answer one challenge. */
export interface SpdmReports extends ParsedEvidence {
  readonly devices: readonly [DeviceReport, ...DeviceReport[]];
}

/** Where nvattest, NVIDIA's remote service and Trustee have the list of devices. */
const listKeys = ["evidences", "evidence_list", "device_evidence_list"];
/** A rack has 72 GPUs and 18 switches. */
const MOST_DEVICES = 256;

function entriesIn(json: unknown): JsonMembers[] {
  const list = [json, ...listKeys.map((key) => membersOf(json)[key])].find(Array.isArray);
  return (list ?? [json]).map(membersOf);
}

/** Some tools write the base64 of hex. */
function reportIn({ evidence }: JsonMembers): Uint8Array | undefined {
  const once = typeof evidence === "string" ? fromHexOrBase64(evidence) : undefined;
  const bytes = !once || startsWithRequest(once) ? once : fromHexOrBase64(latin1Text(once));
  return bytes && startsWithRequest(bytes) ? bytes : undefined;
}

export function holdsReports({ bytes, json }: EvidenceInput): boolean {
  return json === undefined ? startsWithRequest(bytes) : entriesIn(json).some(reportIn);
}

export function readReports(input: EvidenceInput, report: Report): SpdmReports {
  const { file, json } = input;
  if (json === undefined) return { devices: [readTranscript(input, report)] };
  const entries = entriesIn(json);
  if (entries.length > MOST_DEVICES)
    throw failure("limit-size", `the file has the reports of more than ${MOST_DEVICES} devices; split it`, {
      file,
    });
  const devices = entries.map((entry, index) => readEntry(entry, `${file} (device ${index})`, report));
  const [first, ...others] = devices as [DeviceReport, ...DeviceReport[]];
  if (others.some(({ challenge }) => !sameBytes(challenge, first.challenge))) {
    const message =
      "the devices answer different challenges, so they were not asked together; give each report a file of its own";
    throw failure("evidence-binding", message, { file });
  }
  return { devices: [first, ...others] };
}

function readEntry(entry: JsonMembers, file: string, report: Report): DeviceReport {
  const bytes = reportIn(entry);
  if (!bytes)
    throw failure("wrong-type", '"evidence" is no SPDM report in base64 or hex; collect it again', { file });
  const transcript = readTranscript({ file, bytes }, report);
  const { certificate, nonce } = entry;
  if (
    typeof nonce === "string" &&
    !sameBytes(fromHexOrBase64(nonce) ?? new Uint8Array(), transcript.challenge)
  ) {
    const message = `the report answers the challenge ${toHex(transcript.challenge)}, not the "nonce" beside it; collect it again`;
    report.error("nonce-mismatch", message, { file });
  }
  if (typeof certificate !== "string" || certificate === "") return transcript;
  return {
    ...transcript,
    certificates: { file, bytes: fromHexOrBase64(certificate) ?? utf8Bytes(certificate) },
  };
}
