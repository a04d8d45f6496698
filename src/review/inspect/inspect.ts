import { CborReader } from "../../cbor/reader.js";
import { failure } from "../../core/findings.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { evidenceFormats } from "../../evidence/formats.js";
import { evidenceInput, readLog } from "../../evidence/input.js";
import { openAnyFile } from "../../formats/any-file.js";
import { describeOtherFile } from "../../formats/other-file.js";
import { readSwimaMessage } from "../../formats/swima/read.js";
import { templateKinds } from "../../formats/template.js";
import { readUswid, type UswidContainer } from "../../formats/uswid/container.js";
import { uswidConventions } from "../../formats/uswid/reading.js";
import { isUswidIni, USWID_INI } from "../../formats/uswid/signs.js";
import { type FileEncoding, type IdentifiedFile, identifyFile } from "../../manifest/identify.js";
import { diagnosticOf } from "./diagnostic.js";
import { inspectCbor } from "./inspect-cbor.js";
import { inspectContainer } from "./inspect-container.js";
import { inspectAsEvidence, unpaddedEvidence } from "./inspect-evidence.js";
import type { Inspection } from "./inspection.js";
import { noteOnlyNamed } from "./shown.js";

export interface InspectOptions extends CommonOptions {
  /** Adds the file's CBOR in diagnostic notation. */
  diag?: boolean;
  /** The event log that goes with evidence. */
  log?: Input;
}

const NEEDED = "a manifest, a tag or a template";

/** The `kind` of each file whose content is not shown, by what `describeOtherFile` calls it. */
const namedOnly: Record<string, string> = {
  "a private key": "private-key",
  "a certificate": "certificate",
  "a public key": "public-key",
  "DER, such as a key or a certificate": "der",
};

type Inspector = (content: IdentifiedFile, report: Report, diag: boolean) => Inspection | Promise<Inspection>;

const inspectors: Record<FileEncoding, Inspector> = {
  xml: async (content, report) => (await import("./inspect-xml.js")).inspectXml(content, report),
  sbom: async (content, report) => (await import("./inspect-sbom.js")).inspectSbom(content, report),
  uswid: inspectUswid,
  swima: inspectSwima,
  cbor: ({ file, bytes }, report, diag) =>
    inspectWithNotation(new CborReader(unpaddedEvidence(file, bytes)), file, report, diag),
  other: inspectOther,
};

/** Says what a file is and shows it. Each deviation is a warning among the findings. */
export function inspect(input: Input, options: InspectOptions = {}): Promise<WithFindings<Inspection>> {
  return reporting(options, async (report) => {
    const given = readInput(input, report);
    const content = await identifyFile(given);
    const log = readLog(options.log, report);
    // Firmware and evidence are tried first, since their bytes may look like damaged CBOR.
    // A program with uSWID is shown as its tags.
    const known =
      (content.kind === "uswid" ? undefined : inspectContainer(given, report)) ??
      (await inspectAsEvidence(content, log, report));
    report.stopOnErrors();
    const inspection = known ?? (await inspectors[content.kind](content, report, options.diag ?? false));
    if (log && !known)
      throw failure("usage", `no event log goes with ${inspection.description}; leave --log out`, {
        file: log.file,
      });
    if (options.diag && inspection.diagnostic === undefined) {
      throw failure("wrong-kind", `this is ${inspection.description}; --diag needs CBOR`, {
        file: content.file,
      });
    }
    report.stopOnErrors();
    return inspection;
  });
}

async function inspectWithNotation(
  cbor: CborReader,
  file: string,
  report: Report,
  diag: boolean,
): Promise<Inspection> {
  const inspection = await inspectCbor(cbor, file, report);
  return diag ? { ...inspection, diagnostic: diagnosticOf(cbor) } : inspection;
}

/** For the remaining kinds of file: diagnostic notation, a template or a key. */
async function inspectOther(content: Content, report: Report, diag: boolean): Promise<Inspection> {
  const { file } = content;
  const opened = await openAnyFile(content, NEEDED).catch((error: unknown) => {
    if (namedOnly[describeOtherFile(content.bytes)]) return undefined;
    const input = evidenceInput(content, undefined);
    const nearMiss = evidenceFormats.map((format) => format.describeNearMiss?.(input)).find(Boolean);
    throw nearMiss ? failure("wrong-kind", `this is ${nearMiss}`, { file }) : error;
  });
  if (opened && "cbor" in opened) return inspectWithNotation(opened.cbor, file, report, diag);
  if (opened?.kind && opened.kind !== "jwk") {
    report.notice("unsupported", "a template is only named here; convert or create checks it", { file });
    const kind = opened.kind === "release" ? "release-file" : `${opened.kind}-template`;
    return {
      kind,
      description: isUswidIni(opened.source.text) ? USWID_INI : templateKinds[opened.kind].name,
    };
  }
  const description = describeOtherFile(content.bytes);
  const kind = namedOnly[description];
  if (!kind) {
    report.warning("wrong-kind", 'this is no template, and holds no manifest under the key "rim"', { file });
    return { kind: "unknown-text", description: "JSON or YAML of an unknown kind" };
  }
  noteOnlyNamed(file, report);
  return { kind, description };
}

async function inspectUswid(content: IdentifiedFile, report: Report, diag: boolean): Promise<Inspection> {
  const containers = await readUswid(content, report.maxSize);
  const readers = containers.flatMap(({ tags }) => tags);
  const inspections: Inspection[] = [];
  for (const [index, reader] of readers.entries()) {
    inspections.push(
      await inspectCbor(reader, content.file, report, {
        only: "coswid",
        path: ["tags", index],
        ...uswidConventions,
      }),
    );
  }
  if (readers.length === 0) report.warning("empty", "the container holds no tag", { file: content.file });
  return {
    ...(content.bareTags?.[0]?.offset
      ? inspectProgram(content, report)
      : { kind: "uswid", description: describeUswid(containers) }),
    tags: inspections.flatMap(({ tags = [] }) => tags),
    diagnostic: diag ? readers.map(diagnosticOf).join(",\n") : undefined,
  };
}

/**
 * Adds a program's sections and digests to its tags. A fault there is only a notice, since the tags can still be
 * read.
 */
function inspectProgram(content: Content, report: Report): Inspection {
  const own = report.aside();
  const program = inspectContainer(content, own);
  for (const finding of own.findings)
    report.add(finding.severity === "error" ? { ...finding, severity: "notice" } : finding);
  return { ...program, kind: "pe", description: "a PE file with CoSWID tags in its .sbom section" };
}

function describeUswid(containers: readonly UswidContainer[]): string {
  const bare = containers.find(({ version }) => version === undefined);
  if (bare) return `${bare.tags.length} CoSWID tags, one after the other`;
  const details = containers.map(
    ({ offset, version, compression }) =>
      `header version ${version}${compression === "none" ? "" : `, ${compression}`}${offset > 0 ? `, at byte ${offset}` : ""}`,
  );
  const count = containers.length > 1 ? `${containers.length} uSWID containers` : "a uSWID container";
  return `${count} of CoSWID tags (${[...new Set(details)].slice(0, 8).join("; ")})`;
}

function inspectSwima(content: Content, report: Report): Inspection {
  const message = readSwimaMessage(content, report);
  const names = new Set(message.attributes.map(({ name }) => name));
  return { kind: "swima", description: `a PA-TNC message of SWIMA (${[...names].join(", ")})`, message };
}
