import { describeConflict } from "../appraise/server/objections.js";
import { serverOf } from "../formats/generations/servers/servers.js";
import { statementsOf } from "../formats/generations/servers/statements.js";
import type { MadeTag } from "./create-tag.js";
import type { Job } from "./job.js";

/** Warns where the target's server cannot hold together what `for-each` or a listed CoRIM has brought in. */
export function warnOfConflicts(tags: readonly MadeTag[], { generation, profiles = [], report }: Job): void {
  const server = serverOf(generation.name);
  if (!server) return;
  const rules = server.schemes.get(profiles[0] ?? "")?.cannotHold;
  if (rules) {
    const statements = statementsOf(tags);
    for (const [message, place] of rules
      .map((rule) => rule(statements))
      .filter((found) => found !== undefined))
      report.warning("target-refuses", describeConflict(server, message), place);
    return;
  }
  const comids = tags.filter(({ kind }) => kind === "comid");
  const listed = comids.find(({ origin }) => origin === "corim");
  const file = listed?.context.options.file;
  if (
    server.matching === "each-stored" &&
    listed &&
    comids.some(({ context }) => context.options.file !== file)
  ) {
    const message = `a ${server.target} server wants every stored component in each token, so it cannot accept two releases of one device; check the --target`;
    report.warning("target-refuses", message, { file });
  }
}
