import type { ContainerPart, Note } from "../../containers/container.js";
import { candidatesOf } from "../../containers/measure/candidates.js";
import { attempt } from "../../containers/measure/faults.js";
import { type Opened, open } from "../../containers/measure/opened.js";
import { addressText, memoryParts } from "../../containers/memory.js";
import { bufferSource } from "../../containers/source.js";
import type { Content } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import type { InspectedPart, Inspection } from "./inspection.js";

/**
 * The most gap that is filled for a flat image. It is enough for a Cortex-M part with its option bytes, and takes
 * about a second.
 */
const MOST_GAP_BYTES = 512 * 1024 * 1024;

/**
 * Lists the parts of a firmware container, and the digests that a device could report. Other files give `undefined`.
 */
export function inspectContainer({ file, bytes }: Content, report: Report): Inspection | undefined {
  const opened = open(bufferSource(bytes));
  const { container } = opened;
  if (!container) return undefined;
  const named = { kind: container.name, description: container.description };
  let modified = false;
  const note: Note = (finding) => {
    modified ||= finding.code === "original-modified";
    report.add({ ...finding, file });
  };
  const parts = attempt(note, () => partsOf(opened));
  if (!parts) return named;
  const candidates = candidatesOf(opened, { mostGapBytes: MOST_GAP_BYTES }, note);
  const reported = candidates.find(({ choices }) => choices.as === "mcuboot" && choices.member === undefined);
  const measurement =
    reported && !modified ? { algorithm: reported.algorithm, digest: reported.digest } : undefined;
  return { ...named, measurement, parts: parts.map(asPlainData), candidates };
}

/** Warnings are ignored here, since the same ones are reported when the digests are computed. */
function partsOf(opened: Opened): ContainerPart[] {
  const parts = opened.container?.parts?.(opened.source) ?? opened.members(() => {});
  const memory = parts ? undefined : opened.memory(() => {});
  return memory ? memoryParts(memory) : (parts ?? []);
}

function asPlainData({ name, offset, size, address }: ContainerPart): InspectedPart {
  return {
    name,
    ...(offset !== undefined && { offset }),
    size,
    ...(address !== undefined && { address: addressText(address) }),
  };
}
