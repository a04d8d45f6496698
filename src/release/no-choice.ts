import type { Container } from "../containers/container.js";
import { candidatesOf } from "../containers/measure/candidates.js";
import { openMember } from "../containers/measure/measure.js";
import { memberNamed } from "../containers/measure/members.js";
import type { Opened } from "../containers/measure/opened.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import { choicesText, type MeasuringChoices } from "../core/measuring-choices.js";
import { quote } from "../core/printable.js";
import { examine } from "../fingerprint/containers.js";
import { diskPath } from "../node/byte-path.js";

const MOST_SHOWN = 8;
/** The most padding that is hashed to show a digest in the message. */
const MOST_GAP_BYTES = 512 * 2 ** 20;

/** If the file is a firmware container or an archive, gives a finding that lists the choices for `as`. */
export function noChoice(
  file: string,
  { member, offset, length, padTo }: MeasuringChoices,
  algorithm: MeasuringAlgorithm | undefined,
): Finding | undefined {
  const isCut = [offset, length, padTo].some((choice) => choice !== undefined);
  // Faults are not reported: the bytes of a damaged container can still be hashed.
  return examine(diskPath(file), (whole, note): { finding?: Finding } => {
    const opened = member === undefined ? whole : openMember(memberNamed(whole, member), [], note);
    const { container } = opened;
    if (!container || (isCut && !container.transport)) return {};
    const subject = `${member === undefined ? "this" : `the member ${quote(member)}`} is ${container.description}`;
    const doubt = container.transport
      ? "and no device measures its own bytes"
      : "and all its bytes were hashed";
    const message = `${subject}, ${doubt}; say what the device measures by adding ${waysFor(opened, container, member, algorithm)}`;
    return {
      finding: { code: "no-choice", severity: container.transport ? "warning" : "notice", message, file },
    };
  }).finding;
}

function waysFor(
  opened: Opened,
  { archive, program }: Container,
  member: string | undefined,
  algorithm: MeasuringAlgorithm | undefined,
): string {
  const others = '"member: NAME" (fingerprint --members lists them)';
  // Unpacking all of an archive could take long.
  if (archive) return member === undefined ? `${others} or "as: file"` : '"as: file"';
  // A program's sections are not offered, since boot chains seldom measure one. A member's members cannot be chosen.
  const subject = program || member !== undefined ? { ...opened, members: () => undefined } : opened;
  const own = candidatesOf(
    subject,
    { algorithms: algorithm && [algorithm], mostGapBytes: MOST_GAP_BYTES },
    () => {},
  );
  // The bytes of the file itself are what was hashed already, so they come last.
  const ways = [...own.slice(1, MOST_SHOWN), ...own.slice(0, 1)].map(
    ({ choices, digest }) => `"${choicesText(choices)}" (${digest})`,
  );
  return [...ways, ...(own.length > MOST_SHOWN ? [others] : [])].join(" or ");
}
