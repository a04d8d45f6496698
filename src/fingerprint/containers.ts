// What templates and `check` ask of one file. None of these throws for a bad file: the findings say what is wrong.

import type { Container, Note } from "../containers/container.js";
import { type Candidate, type CandidateOptions, candidatesOf } from "../containers/measure/candidates.js";
import { attempt } from "../containers/measure/faults.js";
import { type Digests, measure } from "../containers/measure/measure.js";
import { descriptionOf, type Opened, open } from "../containers/measure/opened.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { type Finding, failure } from "../core/findings.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";
import { progress } from "../core/progress.js";
import { measureMembers } from "./measure-chosen.js";
import type { MeasuredMember } from "./measurement.js";
import { withFile, withSource } from "./open-file.js";

export interface Examined {
  /** The file's row in the table of containers, if it has one. */
  readonly container?: Container;
  readonly findings: Finding[];
}

export function examine<T extends object>(
  path: string | Buffer,
  step: (opened: Opened, note: Note) => T,
): Partial<T> & Examined {
  progress.step("Hashing", path.toString());
  const findings: Finding[] = [];
  const note: Note = (finding) => findings.push({ ...finding, file: path.toString() });
  let container: Container | undefined;
  const result = attempt(note, () =>
    withFile(path, false, (descriptor, size) =>
      withSource(descriptor, size, (source) => {
        const opened = open(source);
        container = opened.container;
        return step(opened, note);
      }),
    ),
  );
  return { ...(result as Partial<T>), container, findings };
}

/**
 * Measures a file by `choices`, which come from `readChoices`. The default algorithm is SHA-256, or that of an MCUboot
 * image's hash TLV.
 */
export function measureFileAs(
  path: string | Buffer,
  choices: MeasuringChoices,
  algorithms: readonly MeasuringAlgorithm[] = [],
): Partial<Digests> & Examined {
  return examine(path, (opened, note) => measure(opened, choices, algorithms, note));
}

/** Every way in which a file can be measured, with its digest. The first is `as: file`. */
export function fileCandidates(
  path: string | Buffer,
  options: CandidateOptions = {},
): { candidates: Candidate[] } & Examined {
  const { candidates = [], ...rest } = examine(path, (opened, note) => ({
    candidates: candidatesOf(opened, options, note),
  }));
  return { candidates, ...rest };
}

/**
 * The regular files that a tar or zip archive unpacks to, in its order. Each name is a relative path with slashes.
 * Members that `wanted` rejects are not read, and cause no warning.
 */
export function archiveFiles(
  path: string | Buffer,
  algorithms: readonly MeasuringAlgorithm[] = [],
  wanted?: (name: string) => boolean,
): { files: MeasuredMember[] } & Examined {
  const { files = [], ...rest } = examine(path, (opened, note) => {
    if (opened.container?.archive) return { files: measureMembers(opened, {}, algorithms, note, wanted) };
    throw failure("wrong-kind", `this is ${descriptionOf(opened)}; name a tar, gzipped tar or zip archive`);
  });
  return { files, ...rest };
}
