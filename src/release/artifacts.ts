import type { Finding } from "../core/findings.js";
import { protectInput, readInput } from "../core/input.js";
import { Report } from "../core/report.js";
import type { ImageValueRequest } from "../formats/comid/image-values.js";
import type { ArtifactRequest, DigestRequest, KeyRequest } from "../formats/common/artifacts.js";
import type { LaunchRequest } from "../formats/common/launch-digest.js";
import { signals } from "../node/interruption.js";
import { besideFile } from "../node/paths.js";
import type { Context } from "../schema/context.js";
import { fileDigest } from "./file-digest.js";

type Request = ArtifactRequest | ImageValueRequest | LaunchRequest;
/** A request for a value that is read from a single file. */
type ValueRequest = DigestRequest | KeyRequest | ImageValueRequest;

interface Answer {
  /** The arguments for the request's `fill`. Missing after an error, which is among the findings. */
  readonly values?: readonly unknown[];
  readonly findings: readonly Finding[];
}

/** Reads the files that a template names, and puts their digests, keys and other values into its model. */
export async function supplyArtifacts(context: Context): Promise<void> {
  const { report } = context.options;
  // Answers are kept, since the rows of a `for-each` may all name the same file.
  const answers = new Map<string, Answer>();
  for (const request of context.deferred.filter(({ kind }) => kind !== "tag") as Request[]) {
    // The place to fix is the line of the template that names the file.
    for (const { file, line, offset, code, severity, message } of await supply(request, context, answers)) {
      if (report.omits(severity, code, context.options.file)) continue;
      const position = line ? `:${line}` : offset === undefined ? "" : `:byte ${offset}`;
      report.add({
        code,
        severity,
        message: file === undefined ? message : `${file}${position}: ${message}`,
        ...context.place(request.path),
      });
    }
  }
}

async function supply(
  request: Request,
  context: Context,
  answers: Map<string, Answer>,
): Promise<readonly Finding[]> {
  if (request.kind === "launch") {
    const { supplyLaunch } = await import("./launch-digest.js");
    return (await withOwnReport(context, (own) => supplyLaunch(request, context, own))).findings;
  }
  const reading = <T>(step: (file: string, own: Report) => Promise<T>): ReturnType<typeof withOwnReport<T>> =>
    withOwnReport(context, async (own) => {
      const file = besideFile(context.options.file, request.file);
      protectInput(file, own);
      await signals.beforeReading(file);
      return step(file, own);
    });
  if (request.kind === "folder") {
    const { supplyPayload } = await import("./payload.js");
    return (await reading((file, own) => supplyPayload(request, file, own))).findings;
  }
  const question = JSON.stringify({ ...request, path: undefined });
  const answer = answers.get(question) ?? (await reading((file, own) => valuesFor(request, file, own)));
  answers.set(question, answer);
  if (answer.values) (request.fill as (...values: readonly unknown[]) => void)(...answer.values);
  return answer.findings;
}

/** Keeps the findings of a step apart, so that they can be placed in the template. */
async function withOwnReport<T>(
  { options }: Context,
  step: (own: Report) => Promise<T>,
): Promise<{ values?: T; findings: readonly Finding[] }> {
  const own = new Report(options.report.options);
  return { values: await own.attempt(() => step(own)), findings: own.findings };
}

async function valuesFor(request: ValueRequest, file: string, report: Report): Promise<Answer["values"]> {
  if (request.kind === "digest") return fileDigest(request, file, report);
  if (request.kind === "image-value") {
    const value = await (await import("./image-value.js")).imageValue(request, file, report);
    return value === undefined ? undefined : [value];
  }
  const { publicKeyPem, readKey } = await import("../signing/keys/keys.js");
  return [publicKeyPem(await readKey(readInput(file, report)))];
}
