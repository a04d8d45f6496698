import type { MeasuringAlgorithm } from "../../core/digests.js";
import type { Finding } from "../../core/findings.js";
import type { MeasuringChoices } from "../../core/measuring-choices.js";
import { quote } from "../../core/printable.js";
import type { Memory, Note } from "../container.js";
import { ERASED, gapBytesOf } from "../memory.js";
import { carriedImages, neededFill } from "./carried.js";
import { attempt, inside } from "./faults.js";
import { type Digests, measure, measureMember, openMember, waysOf } from "./measure.js";
import { eachMember } from "./members.js";
import type { Opened } from "./opened.js";

/** A digest that a device could report for a file, and the choices that give it. */
export interface Candidate {
  choices: MeasuringChoices;
  algorithm: MeasuringAlgorithm;
  /** In hex. */
  digest: string;
}

export interface CandidateOptions {
  /** Unless given: that of an MCUboot image's hash TLV, and otherwise SHA-256. */
  readonly algorithms?: readonly MeasuringAlgorithm[];
  /** A flat image with more bytes of gaps is passed over with a notice. Each GiB takes a second or more. */
  readonly mostGapBytes?: number;
}

type Measure = (choices: MeasuringChoices, wanted: readonly MeasuringAlgorithm[], note: Note) => Digests;

/**
 * Every way of measuring a file that needs no offset or length: those of its kind, and those of each member's kind.
 * A way that fails gives a finding, and the others are still listed.
 */
export function candidatesOf(opened: Opened, options: CandidateOptions, tell: Note): Candidate[] {
  const note = withoutRepeats(tell);
  const own = ownCandidates(opened, options, note, (...rest) => measure(opened, ...rest));
  const members = attempt(note, () => opened.members(note)) ?? [];
  // An archive is not at fault for holding a damaged file.
  const softly: Note = (finding) =>
    note(finding.severity === "error" ? { ...finding, severity: "warning" } : finding);
  const found = eachMember(members, (member) => {
    const inner = attempt(note, () => openMember(member, options.algorithms ?? [], note));
    const part = `the member ${quote(member.name)}`;
    if (!inner) return [];
    return ownCandidates(
      inner,
      options,
      softly,
      (...rest) => measureMember(inner, ...rest),
      (step) => inside(part, softly, step),
    );
  });
  const counts = new Map<string, number>();
  for (const { name } of members) counts.set(name, (counts.get(name) ?? 0) + 1);
  return own.concat(
    members.flatMap(({ name }, index) =>
      // Members that share a name are left out, since `member` cannot select one of them.
      counts.get(name) === 1
        ? (found[index] as Candidate[]).map((one) => ({ ...one, choices: { member: name, ...one.choices } }))
        : [],
    ),
  );
}

function ownCandidates(
  opened: Opened,
  options: CandidateOptions,
  note: Note,
  measureAs: Measure,
  framed: (step: (note: Note) => MeasuringChoices[]) => MeasuringChoices[] = (step) => step(note),
): Candidate[] {
  const { algorithms: wanted = [] } = options;
  const further = attempt(note, () => framed((inner) => choicesFor(opened, options, inner))) ?? [];
  return [{ as: "file" } as const, ...further].flatMap((choices) => {
    // A compressed image has a digest of one algorithm only, so each is asked for alone.
    const lists = choices.as === "mcuboot" && wanted.length > 1 ? wanted.map((name) => [name]) : [wanted];
    // An undamaged file may have no digest for some way, as when it is encrypted. That is not an error here.
    const gently: Note = (finding) => {
      if (finding.code !== "fingerprint-version") note(finding);
      else note({ ...finding, severity: choices.as === "mcuboot" ? "warning" : "notice" });
    };
    return lists.flatMap((list) => {
      const { algorithms = [], digests = [] } = attempt(gently, () => measureAs(choices, list, note)) ?? {};
      return algorithms.map((algorithm, index) => ({ choices, algorithm, digest: digests[index] as string }));
    });
  });
}

/** The ways to measure a file, other than `as: file`. */
function choicesFor(
  opened: Opened,
  { mostGapBytes = Infinity }: CandidateOptions,
  note: Note,
): MeasuringChoices[] {
  const { container } = opened;
  // An ELF file that is not a linked program has no flat image. That is only a notice here.
  const gently: Note = (finding) =>
    note(finding.code === "fingerprint-type" ? { ...finding, severity: "notice" } : finding);
  const memory = attempt(gently, () => opened.memory(note));
  const filled = attempt(gently, () => memory?.filled?.() ?? memory);
  return waysOf(container).flatMap((as): MeasuringChoices[] => {
    if (as === container?.program?.way) return [{ as }];
    if (as === "file" || !memory) return [];
    if (as === "mcuboot") {
      const gapFill = neededFill(memory);
      return carriedImages(memory).length === 1 ? [gapFill ? { as, gapFill } : { as }] : [];
    }
    const images: [MeasuringChoices, Memory][] = [[{ as }, memory]];
    if (filled && filled.size !== memory.size) images.push([{ as, gapFill: 0 }, filled]);
    if (filled && gapBytesOf(filled) > 0) images.push([{ as, gapFill: ERASED }, filled]);
    return images.flatMap(([choices, image]) => {
      const gaps = gapBytesOf(image);
      if (gaps <= mostGapBytes) return [choices];
      const message = `the flat image has ${Math.round(gaps / 2 ** 20)} MiB of gaps, so its digest is not listed; fingerprint --as flat computes it`;
      note({ code: "unchecked", severity: "notice", message });
      return [];
    });
  });
}

/** Several ways read the same headers, and so find the same faults. */
function withoutRepeats(note: Note): Note {
  const seen = new Set<string>();
  return (finding: Finding) => {
    const key = JSON.stringify(finding);
    if (!seen.has(key)) note(finding);
    seen.add(key);
  };
}
