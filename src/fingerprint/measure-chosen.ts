import type { Note } from "../containers/container.js";
import { kindOf } from "../containers/kind.js";
import { attempt } from "../containers/measure/faults.js";
import { measure, measureMember, openMember } from "../containers/measure/measure.js";
import { eachMember, membersOf } from "../containers/measure/members.js";
import { type Opened, open } from "../containers/measure/opened.js";
import { headOf, type Source } from "../containers/source.js";
import { latin1Text } from "../core/bytes.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";
import type { FileMeasurement, FingerprintRequest, MeasuredMember } from "./measurement.js";

/** Measures a file, or each of its members, by the choices of a request. */
export function measureChosen(
  source: Source,
  { choices = {}, members, algorithms }: FingerprintRequest,
): FileMeasurement {
  const findings: Finding[] = [];
  const note: Note = (finding) => findings.push(finding);
  const measured = attempt(note, () => {
    if (!members) return measure(open(source), choices, algorithms, note);
    const opened = open(source);
    if (membersOf(opened, () => {}).length === 0)
      note({ code: "no-files", severity: "warning", message: "it has no member to measure" });
    return { members: measureMembers(opened, choices, algorithms, note) };
  });
  const { as = "file" } = choices;
  // Results also name the way by its older version and type, which released programs read.
  const version = as === "file" || as === "flat" ? 1 : 2;
  const type = as === "flat" ? "loaded" : "ordinary";
  return {
    kind: kindOf(headOf(source)),
    size: source.size,
    ...(measured && { version, type }),
    ...measured,
    findings,
  };
}

/** `wanted` tells which members to measure, by their names. */
export function measureMembers(
  opened: Opened,
  choices: MeasuringChoices,
  algorithms: readonly MeasuringAlgorithm[],
  note: Note,
  wanted: (name: string) => boolean = () => true,
): MeasuredMember[] {
  const members = membersOf(opened, (finding) => wanted(finding.path ?? "") && note(finding)).filter(
    ({ name }) => wanted(name),
  );
  const results = eachMember(members, (member) =>
    attempt(note, () => measureMember(openMember(member, algorithms, note), choices, algorithms, note)),
  );
  return members.flatMap(({ name, nameBytes, size }, index) => {
    const measured = results[index];
    return measured
      ? [{ name, ...(nameBytes && { latin1Name: latin1Text(nameBytes) }), size, ...measured }]
      : [];
  });
}
