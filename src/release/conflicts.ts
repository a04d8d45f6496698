import { describeConflict } from "../appraise/server/objections.js";
import { quote } from "../core/printable.js";
import { identityOf } from "../formats/corim/tag-set.js";
import { serverOf } from "../formats/generations/servers/servers.js";
import { statementsOf } from "../formats/generations/servers/statements.js";
import type { MadeTag } from "./create-tag.js";
import type { Job } from "./job.js";

/** Warns if tags from `for-each` or from a listed CoRIM would conflict with each other in a verifier. */
export function warnOfConflicts(tags: readonly MadeTag[], job: Job): void {
  noteSuperseded(tags, job);
  warnForServer(tags, job);
}

/** Notes two versions of one tag. Tags with the same id and the same version are reported elsewhere. */
function noteSuperseded(tags: readonly MadeTag[], { report }: Job): void {
  const firstWith = new Map<string, { version: string; tag: MadeTag }>();
  for (const tag of tags) {
    const { id, version } = identityOf(tag) ?? {};
    if (id === undefined || version === undefined) continue;
    const first = firstWith.get(id) ?? { version, tag };
    firstWith.set(id, first);
    const listed = [tag, first.tag].find(({ origin }) => origin === "corim");
    if (!listed || first.version === version) continue;
    const message = `the release has the tag ${quote(id)} at versions ${first.version} and ${version}, and a verifier may keep only the higher; give each release's tag its own id`;
    report.notice("duplicate-tag", message, listed.context.placeOf([]));
  }
}

function warnForServer(tags: readonly MadeTag[], { generation, profiles = [], report }: Job): void {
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
