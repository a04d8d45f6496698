import { failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { type Report, reporting, type WithFindings } from "../core/report.js";
import type { Target } from "../formats/generations/targets.js";
import { openTemplate } from "../formats/template.js";
import { type ParsedFile, placeIn } from "../schema/syntax/source.js";
import type { SignatureAlgorithm } from "../signing/keys/algorithms.js";
import { bundle } from "./create-corim.js";
import { type CreateOptions, type Job, jobFor } from "./job.js";
import { makersOf } from "./list-entries.js";
import { type Release, readRelease } from "./release-file.js";
import { warnOfPlaceholders } from "./sign/placeholders.js";
import type { SignCoswidOptions } from "./sign/sign.js";
import type { Signer } from "./sign/signer.js";
import { templateOfEntry } from "./tag-entry.js";

/** `target` and the signing options override those in the release file. */
export interface BuildOptions extends CreateOptions, SignCoswidOptions {
  /** Values for `${NAME}`. */
  set?: Readonly<Record<string, string>>;
}

export interface Built {
  /** With `prepare`, the bytes to be signed. */
  bytes: Uint8Array;
  /** The unsigned CoRIM. Keep it if the signature is detached or a hash envelope, because verifying needs it. */
  unsigned: Uint8Array;
  /** The CoRIM's id, as it was given or derived. */
  id: string;
  /**
   * Whether `bytes` is a signed CoRIM. False with `prepare`, and if neither the options nor the release file name a
   * key.
   */
  signed: boolean;
  algorithm?: SignatureAlgorithm;
  target: Target;
}

/**
 * Builds the CoRIM that a release file describes: measures the files, makes the tags, bundles them and signs the
 * result.
 */
export function buildRelease(releaseFile: Input, options: BuildOptions = {}): Promise<WithFindings<Built>> {
  return reporting(options, async (report) => {
    const release = await readRelease(readInput(releaseFile, report), options.set ?? {}, report);
    const { parts, source, variables } = release;
    const job: Job = {
      ...jobFor({ ...options, defaultTarget: parts.target ?? options.defaultTarget }, report),
      prepare: (template) => variables.substitute(template),
    };

    const signer = await report.attempt(() => signerFor(release, options, job));
    const { corim = { root: {}, path: ["corim"] } } = parts;
    const template = await report.attempt(() => templateOfEntry("corim", { ...source, ...corim }, job));
    const { bytes: unsigned, id, generation } = await bundle(template, makersOf(release), job);
    warnOfUnused(release, options, report);
    if (signer) warnOfPlaceholders(unsigned, source.file, report);
    report.stopOnErrors();

    const bytes = signer ? await (await import("./sign/signer.js")).seal(unsigned, signer) : unsigned;
    return {
      bytes,
      unsigned,
      id,
      signed: signer?.key.sign !== undefined,
      algorithm: signer?.algorithm.name,
      target: generation.name,
    };
  });
}

async function signerFor(release: Release, options: BuildOptions, job: Job): Promise<Signer | undefined> {
  const { report } = job;
  const { sign = {} } = release.parts;
  const elsewhere = Boolean(options.prepare || options.signature || options.signer);
  const { cert = sign.cert, intermediates = sign.intermediates } = options;
  // When the signature is made elsewhere, the private key that the release file names need not exist.
  const { key = elsewhere && cert !== undefined ? undefined : sign.key } = options;
  const { alg = sign.alg, kid = sign.kid, cwt = sign.cwt, detached, hashEnvelope } = options;
  const place = placeIn(release.source, ["sign"]);
  if (key === undefined && !elsewhere) {
    if (![cert, intermediates, alg, kid, cwt, detached, hashEnvelope, options.meta].some(Boolean))
      return undefined;
    throw failure("missing-key", 'there is no key to sign with; add "key" here, or pass --key', place);
  }
  const meta = async (): Promise<ParsedFile> => {
    if (options.meta !== undefined) {
      return openTemplate(readInput(options.meta, report), "meta");
    }
    if (sign.meta) return templateOfEntry("meta", { ...release.source, ...sign.meta }, job);
    throw failure(
      "missing-key",
      'a signature names its signer; add "meta: {signer: {name: …}}" here, or pass --meta',
      place,
    );
  };
  return (await import("./sign/signer.js")).loadSigner(
    "corim",
    { ...options, key, cert, intermediates, alg, kid, cwt },
    meta,
    report,
  );
}

function warnOfUnused({ variables, source }: Release, { set = {} }: BuildOptions, report: Report): void {
  for (const [name, value] of Object.entries(set)) {
    if (value === "") {
      report.warning("variable", `${name} is set to nothing; check the value that the shell passed`, {
        file: source.file,
      });
    }
    if (!variables.used.has(name)) {
      report.warning("variable", `${name} is set, but nothing uses \${${name}}; check its spelling`, {
        file: source.file,
      });
    }
  }
}
