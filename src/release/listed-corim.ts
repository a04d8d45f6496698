import { CborReader } from "../cbor/reader.js";
import { Encoded } from "../cbor/value.js";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { quote } from "../core/printable.js";
import { warnOfDates } from "../formats/common/validity.js";
import { normalProfileName } from "../formats/corim/profile.js";
import { openCorim, type ReadCorim, readCorim, readTagAt } from "../formats/corim/read.js";
import { identify } from "../formats/document.js";
import { scratchContext } from "../schema/context.js";
import type { MadeTag } from "./create-tag.js";
import type { Job } from "./job.js";
import { embedding, TAG_DEPTH } from "./tag-entry.js";

export function isCorim({ bytes }: Content): boolean {
  return identify(new CborReader(bytes), scratchContext(), 0)?.kind?.endsWith("corim") ?? false;
}

/** All the tags of a CoRIM that a release lists, as they are. They are checked for the release's target and profile. */
export async function tagsOfCorim(content: Content, job: Job): Promise<(MadeTag | undefined)[]> {
  const { file } = content;
  const { report } = job;
  const corim = await readOutside(content, job);
  requireSameProfile(corim, job);
  warnOfDates(corim.periods, file, new Date(), report);
  if (corim.message) {
    const message =
      "its signature is neither checked nor carried over; if it came from elsewhere, run corim verify first";
    report.notice("not-verified", message, { file });
  }
  const left = (["dependent-rims", "validity", "entities", "extensions"] as const).filter(
    (key) => corim.corim[key] !== undefined,
  );
  if (left.length > 0) {
    const message = `only its tags are taken, and not its ${left.map(quote).join(", ")}; those of this release apply`;
    report.notice("form-changed", message, { file });
  }
  return corim.corim.tags.flatMap((tag, index) => {
    if (!(tag instanceof Encoded)) return [readTagAt(index, tag, file, embedding(job), TAG_DEPTH)];
    const fix = "pass --allow-loss to go on without it";
    report.loss("a release cannot take a tag of an unknown kind", fix, { file, path: `tags[${index}]` });
    return [];
  });
}

/**
 * Reads the CoRIM. Its findings are passed on only if there is an error, since each tag is read again for the
 * release.
 */
async function readOutside(content: Content, { report }: Job): Promise<ReadCorim> {
  const own = report.aside({ maxSize: report.maxSize });
  const options = { report: own, purpose: "verify", onlyTo: "check" } as const;
  const corim = await own.attempt(() =>
    readCorim(openCorim(content, ["signed-corim", "corim"], options), options),
  );
  const { errors } = report;
  for (const finding of own.errors > 0 ? own.findings : []) report.add(finding);
  report.stopOnErrors(errors);
  return corim as ReadCorim;
}

/** Under another profile, the same tags could mean something else. */
function requireSameProfile({ file, profiles }: ReadCorim, job: Job): void {
  const wanted = (job.profiles ?? []).map(normalProfileName);
  const [first] = profiles;
  if (first === undefined || profiles.some((profile) => wanted.includes(normalProfileName(profile)))) return;
  const message = wanted[0]
    ? `this CoRIM has the profile ${quote(first)}, and the release ${quote(wanted[0])}; move it there with convert --profile, or leave it out`
    : `this CoRIM has the profile ${quote(first)}, and the release has none; name it under "corim"`;
  throw failure("profile", message, { file });
}
