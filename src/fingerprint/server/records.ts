import { isUtf8 } from "node:buffer";
import type { FileKind } from "../../containers/kind.js";
import { NOT_AVAILABLE } from "../../containers/measure/original.js";
import type { FindingCode } from "../../core/codes.js";
import type { Finding } from "../../core/findings.js";
import { fingerprintTypes } from "../../core/fingerprint-choices.js";
import { type BytePath, systemPath } from "../../node/byte-path.js";
import type { FileMeasurement } from "../measurement.js";
import { unknownOriginal } from "../original.js";

/** The NonStop manual's def-rec. An unknown value is null. */
interface FingerprintRecord {
  fname: string | null;
  /** The bytes of a name that is not UTF-8. */
  fname64?: string;
  fcode: FileKind | null;
  fptver: number | null;
  fpttype: number | null;
  alg: string | null;
  fingerprint: string | null;
  original: string;
  /** The manual's original error field: -2 for `n/a`. */
  oerror: number;
  perror: number;
  serror: number;
  message?: string;
}

/** The protocol's number for each reason why a fingerprint cannot be computed. */
const serrors: Partial<Record<FindingCode, number>> = {
  "fingerprint-version": 1,
  "fingerprint-type": 2,
  "original-unknown": 3,
};

function recordOf(
  path: BytePath | undefined,
  { kind, original, findings }: FileMeasurement,
): FingerprintRecord {
  const name = path === undefined ? undefined : systemPath(path);
  const verdict = original?.verdict ?? NOT_AVAILABLE;
  const error = findings?.find(({ severity }) => severity === "error");
  const serror = (error && serrors[error.code]) ?? 0;
  const message = (error ?? findings?.find(({ code }) => code !== "original-modified"))?.message;
  return {
    fname: name?.toString() ?? null,
    fname64: typeof name === "object" && !isUtf8(name) ? name.toString("base64") : undefined,
    fcode: kind ?? null,
    fptver: null,
    fpttype: null,
    alg: null,
    fingerprint: null,
    original: verdict,
    oerror: verdict === NOT_AVAILABLE ? -2 : 0,
    perror: error ? -1 : 0,
    serror,
    message: serror ? `${message} (serror ${serror})` : message,
  };
}

/** A record for each algorithm, or one that says why there is no fingerprint. */
export function fingerprintRecords(path: BytePath, measurement: FileMeasurement): FingerprintRecord[] {
  const record = recordOf(path, measurement);
  if (!measurement.digests) return [record];
  const { version, type, algorithms, digests } = measurement as Required<FileMeasurement>;
  return digests.map((fingerprint, index) => ({
    ...record,
    fptver: version,
    fpttype: fingerprintTypes[type],
    alg: algorithms[index] as string,
    fingerprint,
  }));
}

/** The record for GetOrigFpts. Its `fingerprint` is the one that is stored in the file. */
export function originalRecord(path: BytePath | undefined, measurement: FileMeasurement): FingerprintRecord {
  const { stored, verdict = NOT_AVAILABLE } = measurement.original ?? {};
  const unknown: Finding | undefined = stored && unknownOriginal([stored]);
  const record = recordOf(path, unknown ? { ...measurement, findings: [unknown] } : measurement);
  if (measurement.type === "invalid-format")
    return { ...record, fpttype: fingerprintTypes["invalid-format"] };
  if (!stored && verdict === NOT_AVAILABLE) return record;
  return {
    ...record,
    fptver: 2,
    fpttype: 0,
    alg: stored?.algorithm ?? null,
    fingerprint: stored?.digest ?? verdict,
  };
}
