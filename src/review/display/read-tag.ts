import { objectionsToComid, warnOfObjections } from "../../appraise/server/objections.js";
import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { nearest } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import type { TagKind } from "../../formats/corim/embedded-tag.js";
import { periodsOfTag } from "../../formats/corim/tag-set.js";
import { generationOf } from "../../formats/generations/generations.js";
import { serverOf, whileSomeSchemeFits } from "../../formats/generations/servers/servers.js";
import { builtInProfileIds, profileWithId } from "../../formats/profiles/registry.js";
import { printTag, type ReadOptions, type ReadTag, readTagFile } from "../../formats/tags.js";
import { identifyFile } from "../../manifest/identify.js";
import { isCollection, readSoftwareTags } from "../../manifest/software-tags.js";
import type { Json } from "../../schema/schema.js";
import type { ValidateOptions } from "../validate/options.js";

export type { ValidateOptions };

export interface ValidateComidOptions extends ValidateOptions {
  /** The URI or OID of a profile whose rules the tag must follow, as if it were in a CoRIM that names it. */
  profile?: string;
}

type Displayed = Promise<WithFindings<{ template: Json }>>;
type Validated = Promise<WithFindings<object>>;

/** The template that builds this CoMID again. Faults of its content are warnings here. */
export function displayComid(input: Input, options: CommonOptions = {}): Displayed {
  return display("comid", input, options);
}

/**
 * The template that builds this CoSWID again. Faults of its content are warnings here.
 * SWID XML and uSWID are taken too, and give a list where they have several tags.
 */
export function displayCoswid(input: Input, options: CommonOptions = {}): Displayed {
  return reporting(options, async (report) => {
    const content = await identifyFile(readInput(input, report));
    const { tags, signed } = await readSoftwareTags(content, displaying(report));
    if (signed) {
      const message = `this ${isCollection(content) ? "file" : "CoSWID"} is signed; its signature is not checked`;
      report.notice("unsupported", message, { file: content.file });
    }
    const templates = tags.map(printTag);
    return { template: templates.length === 1 ? (templates[0] as Json) : templates };
  });
}

/** The template that builds this CoTL again. Faults of its content are warnings here. */
export function displayCotl(input: Input, options: CommonOptions = {}): Displayed {
  return display("cotl", input, options);
}

/** The template of a CoTS store, or of a list of them. Faults of its content are warnings here. */
export function displayCots(input: Input, options: CommonOptions = {}): Displayed {
  return display("cots", input, options);
}

/** Returns the warnings for a valid CoMID; throws for any other. */
export function validateComid(input: Input, options: ValidateComidOptions = {}): Validated {
  return validate("comid", input, options);
}

/**
 * Validates a CoSWID. The promise rejects if it is invalid; otherwise the result holds any warnings. To validate
 * several tags and the links between them, use `validateSwid`.
 */
export async function validateCoswid(input: Input, options: ValidateOptions = {}): Validated {
  const { validateSwid } = await import("../validate/validate-swid.js");
  return { findings: (await validateSwid(input, options)).findings };
}

/** Returns the warnings for a valid CoTL; throws for any other. */
export function validateCotl(input: Input, options: ValidateOptions = {}): Validated {
  return validate("cotl", input, options);
}

/** Validates a CoTS store, or a list of them. The promise rejects if it is invalid. */
export function validateCots(input: Input, options: ValidateOptions = {}): Validated {
  return validate("cots", input, options);
}

function display(kind: TagKind, input: Input, options: CommonOptions): Displayed {
  return reporting(options, (report) => ({
    template: printTag(read(kind, input, displaying(report))),
  }));
}

function displaying(report: Report): ReadOptions {
  return { report, purpose: "display", exact: true, onlyTo: "print" };
}

function validate(
  kind: TagKind,
  input: Input,
  { target, profile, ...options }: ValidateComidOptions,
): Validated {
  return reporting(options, (report: Report) => {
    const profiles =
      kind === "comid" && profile !== undefined ? [requireProfile(profile, report)] : undefined;
    const server = kind === "comid" ? serverOf(target) : undefined;
    const tag = read(kind, input, {
      report,
      purpose: "validate",
      dialect: target && generationOf(target),
      onlyTo: "check",
      profiles,
      rules: profiles !== undefined,
      keeps: server && !profiles ? whileSomeSchemeFits(server) : undefined,
    });
    if (server) warnOfObjections(objectionsToComid(tag, server), server, report);
    return {};
  });
}

/** A profile that is not known has no rules to check, so the tag would pass for nothing. */
function requireProfile(id: string, report: Report): string {
  if (profileWithId(id, report)) return id;
  const known = builtInProfileIds();
  const meant = nearest(id, known, 4);
  const fix = meant ? `did you mean ${quote(meant)}?` : `use one of ${known.join(", ")}`;
  throw failure(
    "profile-unknown",
    `the profile ${quote(id)} is not known, so its rules cannot be checked; ${fix}`,
  );
}

function read(kind: TagKind, input: Input, options: ReadOptions): ReadTag {
  const { report } = options;
  const content = readInput(input, report);
  const tag = readTagFile(kind, content, options);
  warnOfDates(periodsOfTag(tag), content.file, new Date(), report);
  report.stopOnErrors();
  return tag as ReadTag;
}
