import { type Content, type Input, readInput } from "../core/input.js";
import { type Report, reporting, type WithFindings } from "../core/report.js";
import { type ReadCorim, readCorimFile, validating, warnOfDates } from "../formats/corim/read.js";
import { type Generation, generationOf } from "../formats/generations/generations.js";
import type { Target } from "../formats/generations/targets.js";
import type { ValidateOptions } from "./read-tag.js";

export interface ValidatedCorim {
  /** Whether it has a signature. That is not checked. */
  signed: boolean;
  /** Missing where the file mixes the forms of several. */
  generation?: Target;
  profile?: string;
}

/** Checks the envelope, each tag, the dates and the profile. Returns the warnings; throws for an invalid CoRIM. */
export function validateCorim(
  input: Input,
  options: ValidateOptions = {},
): Promise<WithFindings<ValidatedCorim>> {
  return reporting(options, (report) => {
    const generation = options.target && generationOf(options.target);
    const { file, message, generations, profiles, unsigned } = checkCorim(
      readInput(input, report),
      report,
      generation,
    );
    if (generation && generation.tagged !== unsigned.tagged) {
      const needs = `readers of ${generation.name} need a CoRIM ${generation.tagged ? "with" : "without"} tag 501`;
      report.warning("target-unknown", `${needs}; convert it, or check the --target`, { file });
    }
    return { signed: message !== undefined, generation: generations[0], profile: profiles[0] || undefined };
  });
}

/** Leaves all that is wrong with a signed or unsigned CoRIM in the report. */
export function checkCorim(content: Content, report: Report, dialect?: Generation): ReadCorim {
  const corim = readCorimFile(content, { ...validating(report), dialect });
  warnOfDates(corim.periods, corim.file, new Date(), report);
  return corim;
}
