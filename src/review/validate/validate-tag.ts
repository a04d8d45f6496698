import { objectionsToComid, warnOfObjections } from "../../appraise/server/objections.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { nearest } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import type { TagKind } from "../../formats/corim/embedded-tag.js";
import { generationOf } from "../../formats/generations/generations.js";
import { serverOf, whileSomeSchemeFits } from "../../formats/generations/servers/servers.js";
import { builtInProfileIds, profileWithId } from "../../formats/profiles/registry.js";
import { readTagInput } from "../display/read-tag.js";
import type { ValidateOptions } from "./options.js";

export interface ValidateComidOptions extends ValidateOptions {
  /** The URI or OID of a profile whose rules the tag must follow, as if it were in a CoRIM that names it. */
  profile?: string;
}

type Validated = Promise<WithFindings<object>>;

/** Validates a CoMID. The promise rejects if it is invalid; otherwise the result holds any warnings. */
export function validateComid(input: Input, options: ValidateComidOptions = {}): Validated {
  return validate("comid", input, options);
}

/**
 * Validates a CoSWID. The promise rejects if it is invalid; otherwise the result holds any warnings. To validate
 * several tags and the links between them, use `validateSwid`.
 */
export async function validateCoswid(input: Input, options: ValidateOptions = {}): Validated {
  const { validateSwid } = await import("./validate-swid.js");
  return { findings: (await validateSwid(input, options)).findings };
}

/** Validates a CoTL. The promise rejects if it is invalid; otherwise the result holds any warnings. */
export function validateCotl(input: Input, options: ValidateOptions = {}): Validated {
  return validate("cotl", input, options);
}

/** Validates a CoTS store, or a list of them. The promise rejects if it is invalid. */
export function validateCots(input: Input, options: ValidateOptions = {}): Validated {
  return validate("cots", input, options);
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
    const tag = readTagInput(kind, input, {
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

/** An unknown profile is refused. It has no rules here, so any tag would seem to follow it. */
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
