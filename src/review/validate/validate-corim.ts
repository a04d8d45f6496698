import { type Reception, receive, warnOfObjections } from "../../appraise/server/objections.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import { type ReadCorim, readCorimFile, validating } from "../../formats/corim/read.js";
import { type Generation, generationOf } from "../../formats/generations/generations.js";
import { type Server, serverOf } from "../../formats/generations/servers/servers.js";
import type { Target } from "../../formats/generations/targets.js";
import type { ValidateOptions } from "./options.js";

export interface ValidatedCorim {
  /** Whether the CoRIM is signed. The signature itself is not verified. */
  signed: boolean;
  /** The CoRIM's generation. Missing if the file mixes the forms of several generations. */
  generation?: Target;
  profile?: string;
}

/**
 * Checks a CoRIM's envelope, tags, dates and profile, and rejects if any is invalid. With a Veraison `target`, it also
 * warns about anything that this server would refuse or could not store.
 */
export function validateCorim(
  input: Input,
  options: ValidateOptions = {},
): Promise<WithFindings<ValidatedCorim>> {
  return reporting(options, async (report) => {
    const generation = options.target && generationOf(options.target);
    const server = serverOf(options.target);
    const corim = checkCorim(readInput(input, report), report, generation);
    const { file, message, generations, profiles, unsigned } = corim;
    if (generation && generation.tagged !== unsigned.tagged) {
      const needs = `readers of ${generation.name} need a CoRIM ${generation.tagged ? "with" : "without"} tag 501`;
      report.warning("target-unknown", `${needs}; convert it, or check the --target`, { file });
    } else if (server) await warnAsServer(corim, server, report);
    return { signed: message !== undefined, generation: generations[0], profile: profiles[0] || undefined };
  });
}

/** Reads a signed or unsigned CoRIM, and adds every fault in it to the report. */
export function checkCorim(content: Content, report: Report, dialect?: Generation): ReadCorim {
  const corim = readCorimFile(content, { ...validating(report), dialect });
  warnOfDates(corim.periods, corim.file, new Date(), report);
  return corim;
}

/** Warns of what the server would refuse. Call `checkCorim` with its generation first, for what it cannot decode. */
export async function warnAsServer(corim: ReadCorim, server: Server, report: Report): Promise<Reception> {
  const reception = await receive(corim, server);
  warnOfObjections(reception, server, report);
  if (corim.message && reception.refusals.length === 0) {
    const message = `a ${server.target} server refuses this unless it trusts the CA of the signer's certificate; check that with "corim verify --trust-anchors" and the server's ca-certs`;
    report.notice("target-refuses", message, { file: corim.file });
  }
  return reception;
}
