import { createScanner } from "jsonc-parser";
import { positionsIn } from "../../core/text.js";
import type { Step } from "../schema.js";
import type { Tree } from "./tree.js";

/** Where an entry starts (at its key, if it has one), and where its value does. */
type Entry = { start: number; value: number };

/**
 * Finds values in valid JSON only when a finding asks. Each container is scanned once and only as far
 * as needed, so that one warning does not cost a syntax tree of a large template.
 */
export function jsonLocator(text: string): Tree["locate"] {
  const position = positionsIn(text);
  const containers = new Map<number, { found: Map<Step, Entry>; rest: Iterator<[Step, Entry]> }>();

  function child(container: number, step: Step): Entry | undefined {
    const scanned = containers.get(container) ?? { found: new Map(), rest: entries(text, container) };
    containers.set(container, scanned);
    while (!scanned.found.has(step)) {
      const next = scanned.rest.next();
      if (next.done) break;
      scanned.found.set(...next.value);
    }
    return scanned.found.get(step);
  }

  return (path) => {
    const scanner = createScanner(text, true);
    scanner.scan();
    let entry: Entry = { start: scanner.getTokenOffset(), value: scanner.getTokenOffset() };
    for (const step of path) {
      const inner = child(entry.value, step);
      if (inner) entry = inner;
      // A list of one may be written as that one.
      else if (step !== 0) break;
    }
    return position(entry.start);
  };
}

function* entries(text: string, container: number): Generator<[Step, Entry]> {
  const scanner = createScanner(text, true);
  const next = (): string => {
    scanner.scan();
    return text[scanner.getTokenOffset()] ?? "]";
  };
  scanner.setPosition(container);
  const opening = next();
  if (!"{[".includes(opening)) return;
  for (let index = 0, token = next(); !"}]".includes(token); index++) {
    const start = scanner.getTokenOffset();
    const step = opening === "{" ? scanner.getTokenValue() : index;
    if (opening === "{") token = next() && next();
    yield [step, { start, value: scanner.getTokenOffset() }];
    for (let depth = 0; depth > 0 || !",}]".includes(token); token = next()) {
      if ("{[".includes(token)) depth++;
      else if ("}]".includes(token)) depth--;
    }
    if (token === ",") token = next();
  }
}
