import type { Content } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import type { Evidence } from "../../evidence/format.js";
import { formatTagId } from "../../formats/common/tag-id.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import { type ReadCorim, readCorimFile } from "../../formats/corim/read.js";
import { type Server, serverOf } from "../../formats/generations/servers/servers.js";
import { joined, type Statements } from "../../formats/generations/servers/statements.js";
import type { Target } from "../../formats/generations/targets.js";
import { describeRefusal, receive, refusalsOf } from "./objections.js";

/** What a Veraison server without a policy would say, after each manifest was submitted to it in turn. */
export interface ServerVerdict {
  target: Target;
  affirmed: boolean;
  /** Why it would not affirm. */
  reasons: string[];
}

interface Stored {
  readonly corim: ReadCorim;
  readonly statements: Statements;
}

/** Reports an error unless the server would affirm. There is no verdict for a target that has no server. */
export async function judgeAsServer(
  { format, parsed }: Evidence,
  sources: readonly { readonly content: Content }[],
  { file, target, at = new Date() }: { file: string; target: Target; at?: Date },
  report: Report,
): Promise<ServerVerdict | undefined> {
  const server = serverOf(target);
  if (!server) return undefined;
  const stored = await submitAll(sources, server, at, report);
  if (!format.reasonsOfServer) {
    const message = `cannot judge what a ${target} server would say of ${format.description}; leave out the target to appraise without that`;
    report.error("cannot-judge", message, { file });
    return undefined;
  }
  const storedUnder = (profile: string): Statements =>
    joined(
      stored
        .filter(({ corim }) => corim.profiles[0] === profile && isActive(corim, server, at))
        .map(({ statements }) => statements),
    );
  const reasons = await format.reasonsOfServer(parsed, server, storedUnder, file);
  for (const reason of reasons)
    report.error("not-affirmed", `a ${target} server would not affirm this: ${reason}`, { file });
  return { target, affirmed: reasons.length === 0, reasons };
}

/** Returns the CoRIMs that the server would store, and warns of the others. */
async function submitAll(
  sources: readonly { readonly content: Content }[],
  server: Server,
  at: Date,
  report: Report,
): Promise<Stored[]> {
  const stored: Stored[] = [];
  const ids = new Set<string>();
  for (const { content } of sources) {
    const { file } = content;
    const reading = report.aside({ maxSize: report.maxSize });
    const corim = await reading.attempt(() =>
      readCorimFile(content, { report: reading, purpose: "validate", onlyTo: "check" }),
    );
    const fault = reading.findings.find(({ severity }) => severity === "error");
    if (!corim || fault) {
      report.warning(
        "target-refuses",
        describeRefusal(server, `takes only a valid CoRIM (${fault?.message})`),
        { file, path: fault?.path },
      );
      continue;
    }
    const reception = await receive(corim, server, { at });
    const id = formatTagId(corim.corim["corim-id"]);
    if (server.uniqueIds && ids.has(id))
      reception.refusals.push([
        `has a CoRIM with the id ${quote(id)} already; give this one a new id`,
        { file },
      ]);
    const refusals = refusalsOf(reception, server);
    for (const refusal of refusals) report.add({ ...refusal, severity: "warning" });
    if (refusals.length > 0) continue;
    stored.push({ corim, statements: reception.statements });
    ids.add(id);
  }
  return stored;
}

function isActive({ periods }: ReadCorim, { heedsValidity }: Server, at: Date): boolean {
  return !heedsValidity || !periods.some((period) => period?.of === "the CoRIM" && outsidePeriod(period, at));
}
