import { CorimkitError, type Finding } from "../../core/findings.js";
import type { Note } from "../container.js";
import { InvalidFormat } from "../source.js";

/** The findings that an exception stands for. An exception that is not about the input is thrown again. */
export function findingsOf(error: unknown): readonly Finding[] {
  if (error instanceof CorimkitError) return error.findings;
  if (!(error instanceof InvalidFormat)) throw error;
  const message = `${error.message}; check that the file is complete and undamaged`;
  return [{ code: "invalid-format", severity: "error", message, ...error.position }];
}

/** Runs a step whose failure must not hide the steps beside it. */
export function attempt<T>(note: Note, step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    for (const finding of findingsOf(error)) note(finding);
    return undefined;
  }
}

/**
 * Runs a step on a part of a file. Its findings count from the start of that part, so their positions go into the
 * message.
 */
export function inside<T>(part: string, note: Note, step: (note: Note) => T): T {
  const moved = ({ line, offset, ...finding }: Finding): Finding => {
    const position = line ? `line ${line} of ` : offset === undefined ? "" : `byte ${offset} of `;
    return { ...finding, message: `${position}${part}: ${finding.message}` };
  };
  try {
    return step((finding) => note(moved(finding)));
  } catch (error) {
    throw new CorimkitError(findingsOf(error).map(moved));
  }
}
