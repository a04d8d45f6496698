import { createScanner } from "jsonc-parser";
import { positionsIn } from "../../core/text.js";
import type { Step } from "../schema.js";
import { nearestEntry, type Tree } from "./tree.js";

/** Where an entry starts (at its key, if it has one), and where its value does. */
type Offsets = { start: number; value: number };

/**
 * Finds values in valid JSON only when a finding asks. Each container is scanned once and only as far
 * as needed, so that one warning does not cost a syntax tree of a large template.
 */
export function jsonLocator(text: string): Tree["locate"] {
  const position = positionsIn(text);
  const containers = new Map<number, { found: Map<Step, Offsets>; rest: Iterator<[Step, Offsets]> }>();

  function child(container: number, step: Step): Offsets | undefined {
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
    const root = { start: scanner.getTokenOffset(), value: scanner.getTokenOffset() };
    return position(nearestEntry(root, path, ({ value }, step) => child(value, step)).start);
  };
}

function* entries(text: string, container: number): Generator<[Step, Offsets]> {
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
