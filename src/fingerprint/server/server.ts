import { buildIdInHead } from "../../containers/elf.js";
import { type FileKind, fileKinds, kindOf } from "../../containers/kind.js";
import { NOT_AVAILABLE } from "../../containers/measure/original.js";
import { bufferSource, HEAD_SIZE, unlessInvalid } from "../../containers/source.js";
import { fromBase64 } from "../../core/bytes.js";
import { type MeasuringAlgorithm, measuringAlgorithm, measuringAlgorithms } from "../../core/digests.js";
import type { Finding } from "../../core/findings.js";
import {
  fingerprintType,
  fingerprintVersion,
  typeChoices,
  versionChoices,
} from "../../core/fingerprint-choices.js";
import { Report } from "../../core/report.js";
import { type BytePath, bytePath } from "../../node/byte-path.js";
import { measureSource } from "../measure-image.js";
import { type FileMeasurement, type FingerprintRequest, refusal } from "../measurement.js";
import { type FingerprintStatistics, noStatistics, stopwatch, tally } from "../statistics.js";
import { measureFiles } from "../threads.js";
import type { Excluded } from "../walk.js";
import { fileSet, meaningOf } from "./file-set.js";
import { fingerprintRecords, originalRecord } from "./records.js";
import {
  BAD_REQUEST,
  commandOf,
  fileName,
  INVALID_NAME,
  numberOrName,
  parseFields,
  Refused,
  type RequestFields,
} from "./request.js";

interface Reply {
  /** The request's id, if it had one. */
  id?: string | number;
  error: number;
  records: object[];
  message?: string;
  /** What was left out of a file set. */
  findings?: Finding[];
}

interface FingerprintServer {
  /** Never throws. A line that was too long to keep is `undefined`. */
  answer(line: string | undefined): Promise<Reply>;
  statistics(): FingerprintStatistics & { requests: number };
}

type Answer = Pick<Reply, "records" | "findings">;

const ofOriginal: FingerprintRequest = {
  version: "latest",
  type: "ordinary",
  algorithms: [],
  original: true,
};

/** The commands of the NonStop SWID server. Nothing but the statistics is kept from one request to the next. */
export function fingerprintServer(defaults: FingerprintRequest, excluded: Excluded): FingerprintServer {
  const totals = noStatistics();
  let requests = 0;
  const statistics: FingerprintServer["statistics"] = () => ({
    requests,
    ...totals,
    seconds: Number(totals.seconds.toFixed(6)),
  });

  async function measure(
    paths: BytePath[],
    request: FingerprintRequest | Finding,
  ): Promise<FileMeasurement[]> {
    const { measurements, threads } =
      "code" in request
        ? { measurements: paths.map(() => ({ findings: [request] })), threads: 1 }
        : await measureFiles(paths, request);
    for (const measurement of measurements) tally(totals, measurement);
    totals.threads = Math.max(totals.threads, threads);
    return measurements;
  }

  async function getFpts(fields: RequestFields): Promise<Answer> {
    const [name, request, report] = [fileName(fields), requestOf(fields, defaults), new Report()];
    const paths = await fileSet(name, excluded, report);
    const measurements = await measure(paths, request);
    return {
      records: measurements.flatMap((measurement, index) =>
        fingerprintRecords(paths[index] as BytePath, measurement),
      ),
      findings: report.findings.length > 0 ? report.findings : undefined,
    };
  }

  async function getOrigFpts(fields: RequestFields): Promise<Answer> {
    if (fields.buf != null || (fields.fcode != null && !fields.fname)) {
      return { records: [originalRecord(undefined, measureHead(fields))] };
    }
    const name = fileName(fields);
    const meaning = meaningOf(name);
    if (meaning === "missing") return { records: [] };
    if (meaning !== "file") throw new Refused("GetOrigFpts takes one file, not a file set", INVALID_NAME);
    const path = bytePath(name);
    return { records: (await measure([path], ofOriginal)).map((found) => originalRecord(path, found)) };
  }

  async function answer(line: string | undefined): Promise<Reply> {
    requests++;
    const elapsed = stopwatch();
    let id: Reply["id"];
    try {
      if (line === undefined) throw new Refused("the line is too long for a request");
      const fields = parseFields(line);
      id = numberOrName(fields, "id");
      const command = commandOf(fields);
      if (command === "DisplayStatistics") return { id, error: 0, records: [statistics()] };
      return { id, error: 0, ...(await (command === "GetFpts" ? getFpts : getOrigFpts)(fields)) };
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      return { id, error: error instanceof Refused ? error.error : BAD_REQUEST, records: [], message };
    } finally {
      totals.seconds += elapsed();
    }
  }

  return { answer, statistics };
}

/** An unknown version or type is not refused here. As in the NonStop manual, it becomes an error in each record. */
function requestOf(fields: RequestFields, defaults: FingerprintRequest): FingerprintRequest | Finding {
  const version = fingerprintVersion(numberOrName(fields, "fptver") ?? defaults.version);
  const type = fingerprintType(numberOrName(fields, "fpttype") ?? defaults.type);
  const algorithms =
    fields.alg == null ? defaults.algorithms : [...new Set([fields.alg].flat().map(algorithmOf))];
  if (!version) return refusal("fingerprint-version", `there is no such version; use ${versionChoices}`);
  if (!type) return refusal("fingerprint-type", `there is no such type; use ${typeChoices}`);
  return { version, type, algorithms, original: true };
}

function algorithmOf(name: unknown): MeasuringAlgorithm {
  const algorithm =
    typeof name === "string" || typeof name === "number" ? measuringAlgorithm(name) : undefined;
  if (algorithm) return algorithm;
  throw new Refused(`"alg" must be one of ${measuringAlgorithms.join(", ")}, or a list of them`);
}

/**
 * Finds the original fingerprint from the first bytes of a file. A build id is near the start. A stored digest is at
 * the end, so it is found only in a tiny image.
 */
function measureHead({ fname, fcode, buf, buflen }: RequestFields): FileMeasurement {
  if (fname) throw new Refused('give either "fname", or "fcode" and "buf"');
  const kind = fcode as FileKind;
  if (!fileKinds.includes(kind)) throw new Refused(`"fcode" must be one of ${fileKinds.join(", ")}`);
  const bytes = typeof buf === "string" ? fromBase64(buf) : undefined;
  if (!bytes || bytes.length > HEAD_SIZE)
    throw new Refused(`"buf" must be base64 of at most ${HEAD_SIZE} bytes`);
  if (buflen != null && buflen !== bytes.length)
    throw new Refused(`"buflen" must be ${bytes.length}, or left out`);
  if (kindOf(bytes) !== kind) return { kind };
  const head = bufferSource(bytes);
  if (kind === "elf")
    return { kind, original: { verdict: unlessInvalid(() => buildIdInHead(head)) ?? NOT_AVAILABLE } };
  return { kind, original: measureSource(head, ofOriginal).original };
}
