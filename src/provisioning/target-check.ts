import { describeConflict, receive } from "../appraise/server/objections.js";
import type { Content } from "../core/input.js";
import type { Report } from "../core/report.js";
import type { ReadCorim } from "../formats/corim/read.js";
import { generationOf } from "../formats/generations/generations.js";
import { serverOf } from "../formats/generations/servers/servers.js";
import type { Target } from "../formats/generations/targets.js";
import { checkCorim, warnAsServer } from "../review/validate/validate-corim.js";

/** Validates a CoRIM that is about to be sent, and warns of what the target's server would make of it. */
export async function checkForTarget(
  content: Content,
  target: Target | undefined,
  report: Report,
): Promise<ReadCorim> {
  const server = serverOf(target);
  const corim = checkCorim(content, report, server && generationOf(server.target));
  if (!server) {
    if (corim.message?.signers) {
      const message =
        "this CoRIM is a COSE_Sign message, for several signers, which no Veraison release reads; for such a server, sign a copy with corimkit corim sign --replace";
      report.warning("target-refuses", message, { file: corim.file });
    }
    await noteConflicts(corim, report);
    return corim;
  }
  const { refusals, statements } = await warnAsServer(corim, server, report);
  const caution = refusals.length === 0 && server.schemes.get(corim.profiles[0] ?? "")?.caution?.(statements);
  if (caution) report.notice("target-refuses", `a ${target} server ${caution}`, { file: corim.file });
  return corim;
}

/**
 * Without a target, the server is inferred from the file's generation. A server explains its own refusals, so this only
 * mentions what it would accept but could not store.
 */
async function noteConflicts(corim: ReadCorim, report: Report): Promise<void> {
  const server = serverOf(corim.generations[0]);
  if (!server?.schemes.get(corim.profiles[0] ?? "")?.cannotHold) return;
  for (const [message, place] of (await receive(corim, server)).conflicts)
    report.notice("target-refuses", describeConflict(server, message), place);
}
