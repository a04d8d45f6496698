import { explanationsOf } from "../../appraise/outcome.js";
import type { InspectedEvent } from "../../evidence/summary.js";
import type { Appraised } from "./appraised.js";
import { counted, html } from "./markup.js";
import { linkTo, name, type Section } from "./page.js";
import { type Line, type Row, tableOf } from "./table.js";

/** The events of the log in their order, with the first that differs in each register marked. Nothing, without a log. */
export function bootSections({ appraisal, evidence: { format, parsed } }: Appraised): Section[] {
  const { events = [] } = format.inspect(parsed);
  if (events.length === 0) return [];
  const departing = new Map(
    appraisal.environments
      .flatMap(({ nearest }) => nearest)
      .flatMap((triple) => explanationsOf.get(triple) ?? [])
      .map(({ event, sentence }) => [event, sentence]),
  );
  const marked = events.filter(({ index }) => departing.has(index));
  const [first] = marked;
  const isProven =
    appraisal.evidence.signature === "verified" &&
    !appraisal.findings.some(({ code }) => code === "log-replay");
  const body = [
    !isProven && html`<p class="note">No verified signature stands behind this log.</p>`,
    marked.length > 0 &&
      html`<div class="note"><p>Where the boot departs from the reference. Later events of such a register are not judged.</p>
        <ul>${marked.map((event) => html`<li>${name(describe(event))}</li>`)}</ul></div>`,
    html`<p class="minor">Evidence proves only the digests of events, and only for the registers that it signs. Types and
      descriptions are the log's own claims.</p>`,
    tableOf({
      id: "boot",
      rowsAre: "events",
      columns: ["Event", "Measured", "Digests"],
      filters: ["Register", "Type", "Outcome"],
      rows: events.map((event) => rowOf(event, departing.get(event.index))),
      opensAt: first && events.indexOf(first),
    }),
  ];
  const caution = first && html`The ${linkTo("boot", "boot")} first differs at ${name(describe(first))}.`;
  return [{ id: "boot", title: "Boot", count: counted(events.length, "event"), caution, body }];
}

function describe({ index, register, type, description }: InspectedEvent): string {
  return `event ${index} (${register}): ${description ?? type}`;
}

function rowOf(
  { index, register, type, description, digests }: InspectedEvent,
  differs: string | undefined,
): Row {
  const mark: Line[] = differs ? [["differs", "bad"]] : [];
  return {
    cells: [
      [[`event ${index}`, "strong"], [register === "none" ? "extends nothing" : register, "plain"], ...mark],
      [
        ...(description ? [[description, "plain"] as const] : []),
        [type, "minor"],
        ...(differs ? [[differs, "minor"] as const] : []),
      ],
      Object.entries(digests).map(([algorithm, hex]): Line => [hex, "code", algorithm]),
    ],
    choices: [[register], [type], [differs ? "differs" : "not marked"]],
  };
}
