import { CborReader } from "../cbor/reader.js";
import { CorimkitError, failure } from "../core/findings.js";
import { type Content, type Input, readInput } from "../core/input.js";
import { type Report, reporting, type WithFindings } from "../core/report.js";
import { removeArmour } from "../formats/armour.js";
import type { EmbeddedTag, TagKind } from "../formats/corim/embedded-tag.js";
import { isContainer } from "../formats/document.js";
import type { Target } from "../formats/generations/targets.js";
import { openTemplate, type TemplateKind } from "../formats/template.js";
import { placeIn, type Source } from "../schema/syntax/source.js";
import type { Signer, SignerOptions } from "../signing/sign.js";
import type { Job } from "./compose.js";
import { bundle, finishedTag, tagLists } from "./create-corim.js";
import { type CreateOptions, composeTag, jobFor, templateNames } from "./create-tag.js";

import { type Entry, type Release, readRelease } from "./release-file.js";

/** `target` and the signer's options win over the release file's. */
export interface BuildOptions extends CreateOptions, Partial<SignerOptions> {
  /** Values for `${NAME}`. */
  set?: Readonly<Record<string, string>>;
  /** The target where neither `target` nor the release file names one. */
  defaultTarget?: Target;
}

export interface Built {
  bytes: Uint8Array;
  /** False where neither the options nor the release file name a key. */
  signed: boolean;
  target: Target;
}

/** Measures, makes the tags, bundles them and signs, as a release file says. */
export function buildRelease(releaseFile: Input, options: BuildOptions = {}): Promise<WithFindings<Built>> {
  return reporting(options, async (report) => {
    const release = await readRelease(readInput(releaseFile, report), options.set ?? {}, report);
    const { parts } = release;
    const job = jobFor(
      { ...options, target: options.target ?? parts.target ?? options.defaultTarget },
      report,
    );

    const tags: (EmbeddedTag | undefined)[] = [];
    for (const [list, kind] of tagLists) {
      for (const entry of parts[list] ?? []) {
        tags.push(await report.attempt(() => makeTag(kind, entry, release, job)));
      }
    }
    const signer = await report.attempt(() => signerFor(release, options, report));
    const template = await templateOf(
      parts.corim ?? { path: ["corim"], node: {} },
      "a CoRIM template",
      release,
      report,
    );
    const unsigned = await bundle(template, tags, job);
    warnOfUnused(release, options, report);

    const bytes = signer ? await (await import("../signing/sign.js")).seal(unsigned, signer) : unsigned;
    return { bytes, signed: signer !== undefined, target: job.generation.name };
  });
}

async function makeTag(
  kind: TagKind,
  entry: Entry,
  release: Release,
  job: Job,
): Promise<EmbeddedTag | undefined> {
  const content = "file" in entry ? readEntry(entry, release, job.report) : undefined;
  const templated = kind === "comid" || kind === "coswid";
  if (content && (!templated || isContainer(new CborReader(removeArmour(content.bytes))))) {
    return finishedTag(kind, content, job);
  }
  if (!templated) {
    throw failure("unsupported", "give the path of a finished tag here", placeIn(release.source, entry.path));
  }
  const source = await templateOf(entry, templateNames[kind], release, job.report, content);
  return { kind, bytes: await composeTag(kind, source, job), offset: 0 };
}

/** The place to fix a file that cannot be read is the line that names it. */
function readEntry(
  { file, path }: Extract<Entry, { file: string }>,
  { source }: Release,
  report: Report,
): Content {
  try {
    return readInput(file, report);
  } catch (error) {
    const [cause] = error instanceof CorimkitError ? error.findings : [];
    if (!cause) throw error;
    throw failure(cause.code, `${file}: ${cause.message}`, placeIn(source, path));
  }
}

async function templateOf(
  entry: Entry,
  kind: TemplateKind,
  release: Release,
  report: Report,
  content?: Content,
): Promise<Source> {
  if ("node" in entry) return { ...release.source, root: entry.node, path: entry.path };
  return release.variables.substitute(await openTemplate(content ?? readEntry(entry, release, report), kind));
}

async function signerFor(
  release: Release,
  options: BuildOptions,
  report: Report,
): Promise<Signer | undefined> {
  const { sign = {} } = release.parts;
  const { key = sign.key, cert = sign.cert, intermediates = sign.intermediates, alg = sign.alg } = options;
  const place = placeIn(release.source, ["sign"]);
  if (key === undefined) {
    if ([cert, intermediates, alg, options.meta].every((part) => part === undefined)) return undefined;
    throw failure("missing-key", 'there is no key to sign with; add "key" here, or pass --key', place);
  }
  const meta = async (): Promise<Source> => {
    if (options.meta !== undefined) {
      return openTemplate(readInput(options.meta, report), "a meta template");
    }
    if (sign.meta) return templateOf(sign.meta, "a meta template", release, report);
    throw failure(
      "missing-key",
      'a signature names its signer; add "meta: {signer: {name: …}}" here, or pass --meta',
      place,
    );
  };
  return (await import("../signing/sign.js")).loadSigner({ key, cert, intermediates, alg, meta }, report);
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
