import type { Finding } from "../../core/findings.js";
import type { Container, ContainerMember, Memory, Note } from "../container.js";
import type { Source } from "../source.js";
import { containerOf } from "../table.js";

/** A file or a member whose kind is known. Its records and its directory are read at most once. */
export interface Opened {
  readonly source: Source;
  readonly container: Container | undefined;
  /** These two return undefined for a kind of file that has no memory image or no members. */
  memory(note: Note): Memory | undefined;
  members(note: Note): ContainerMember[] | undefined;
}

export function open(source: Source): Opened {
  const container = containerOf(source);
  return {
    source,
    container,
    memory: once((note) => container?.memory?.(source, note)),
    members: once((note) => container?.members?.(source, note)),
  };
}

/** Caches a read. Its findings are replayed to every caller, since the first one may have discarded them. */
function once<T>(read: (note: Note) => T): (note: Note) => T {
  const findings: Finding[] = [];
  let outcome: { value: T } | { error: unknown } | undefined;
  return (note) => {
    try {
      outcome ??= { value: read((finding) => findings.push(finding)) };
    } catch (error) {
      outcome = { error };
    }
    if ("error" in outcome) throw outcome.error;
    for (const finding of findings) note(finding);
    return outcome.value;
  };
}

export function descriptionOf({ container, source }: Opened): string {
  return container?.description ?? (source.size === 0 ? "empty" : "no container that corimkit knows");
}
