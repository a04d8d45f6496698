import { CborReader } from "../cbor/reader.js";
import { scanFirst } from "../cbor/scan.js";
import { latin1Text } from "../core/bytes.js";
import { CorimkitError, failure } from "../core/findings.js";
import { type Content, type Input, type InputRules, readInput } from "../core/input.js";
import type { Report } from "../core/report.js";
import { asTextWithAnyLineEnds, firstMarkOfJson } from "../core/text.js";
import { removeArmour } from "../formats/armour.js";
import { looksLikeCbor } from "../formats/cbor-start.js";
import { parseJson } from "../schema/syntax/json.js";
import type { Evidence, EvidenceInput } from "./format.js";

const LARGEST = 64 * 1024 * 1024;

/** Evidence and event logs have a lower limit on size than manifests, unless the caller sets one. */
export function evidenceRules({ options, outputs }: Report): InputRules {
  return { maxSize: options.maxSize ?? LARGEST, outputs };
}

export function readLog(input: Input | undefined, report: Report): Content | undefined {
  if (input === undefined) return undefined;
  const { file, bytes } = readInput(input, evidenceRules(report));
  return { file, bytes: removeArmour(bytes) };
}

/** Undoes hex, base64 and PEM, and parses JSON. */
export function evidenceInput({ file, bytes }: Content, log: Content | undefined): EvidenceInput {
  const bare = removeArmour(bytes);
  return { file, bytes: bare, log, json: jsonIn(bare, file) };
}

/** Whether the file starts like a JSON object or list, in any encoding. */
function startsAsJson(bytes: Uint8Array): boolean {
  const head = latin1Text(bytes.subarray(0, 1024)).replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "");
  return ["{", "["].includes(firstMarkOfJson(head) ?? "");
}

function jsonIn(bytes: Uint8Array, file: string): unknown {
  const text = startsAsJson(bytes) ? asTextWithAnyLineEnds(bytes) : undefined;
  try {
    return text && parseJson(text, file).root;
  } catch (error) {
    // It may be YAML or diagnostic notation.
    if (error instanceof CorimkitError) return undefined;
    throw error;
  }
}

/** A driver returns its whole buffer, so zeros may follow the CBOR. */
export function withoutPadding(bytes: Uint8Array): Uint8Array {
  const reader = new CborReader(bytes);
  if (bytes.at(-1) !== 0 || !looksLikeCbor(reader)) return bytes;
  const { fatal, length } = scanFirst(reader);
  return !fatal && bytes.subarray(length).every((byte) => byte === 0) ? bytes.subarray(0, length) : bytes;
}

/** A log that is given must be used, or the caller would believe that it was checked. */
export function refuseLog({ format }: Evidence, log: Content | undefined): void {
  if (!log || format.takesLog) return;
  throw failure("usage", `no event log goes with ${format.description}; leave --log out`, { file: log.file });
}
