import { formatTime } from "../../core/time.js";
import { outsidePeriod, type Period } from "../../formats/common/validity.js";
import { html, type Markup } from "./markup.js";

export interface DrawnPeriod extends Period {
  /** Whether a verified signature or path stands behind the dates. */
  readonly established: boolean;
}

const YEAR = 365.25 * 24 * 3600;
/** An end in the year 9999 would squeeze all other dates into one point. */
const REACH = 40 * YEAR;

/** Each period as a bar on one scale, with a line at the time of the judgement. The words say all that the bars do. */
export function drawTimeline(periods: readonly DrawnPeriod[], at: Date): Markup {
  const now = at.getTime() / 1000;
  const percentOf = scaleFor(periods, now);
  const marker = `${percentOf(now)}%`;
  // The page is read later than it is made, so it never says "current".
  const day = readableTime(now).replace(/ .*/, "");
  const rows = periods.map((period) => {
    const { of, start = -Infinity, end = Infinity, established } = period;
    const [from, to] = [percentOf(start), percentOf(end)];
    const outside = outsidePeriod(period, at)?.code;
    const tone = outside ? "bad" : established ? "good" : "neutral";
    const state = outside === "expired" ? "expired" : outside ? `not yet valid on ${day}` : `valid on ${day}`;
    return html`<li class="${tone}-period${!established && " claimed"}">
      <div class="period"><bdi>${of}</bdi> <span class="${tone}">${state}${!established && ", as claimed"}</span></div>
      <svg width="100%" height="20" aria-hidden="true"><rect class="track" y="9" width="100%" height="2"/>
      <rect class="bar" x="${from}%" y="5" width="${Math.max(to - from, 0.6).toFixed(1)}%" height="10" rx="3"/>
      <line class="now" x1="${marker}" x2="${marker}" y2="20"/></svg>
      <div class="minor">${datesOf(period)}</div></li>`;
  });
  return html`<p class="minor">The upright line is ${readableTime(now)}, when the dates were judged.</p>
    <ul class="timeline">${rows}</ul>`;
}

function datesOf({ start, end }: Period): string {
  const until = end === undefined ? "with no end" : `until ${readableTime(end)}`;
  return start === undefined ? `With no start, ${until}` : `From ${readableTime(start)} ${until}`;
}

function scaleFor(periods: readonly Period[], now: number): (seconds: number) => number {
  const near = periods
    .flatMap(({ start, end }) => [start ?? now, end ?? now])
    .filter((time) => Math.abs(time - now) <= REACH);
  const [first, last] = [
    near.reduce((a, b) => Math.min(a, b), now),
    near.reduce((a, b) => Math.max(a, b), now),
  ];
  // The margin is where a bar without an end, or with a far one, goes on.
  const margin = (last - first) / 10 || YEAR;
  return (seconds) => {
    const share = (seconds - first + margin) / (last - first + 2 * margin);
    return Math.round(Math.min(Math.max(share, 0), 1) * 1000) / 10;
  };
}

export function readableTime(seconds: number): string {
  return formatTime(Math.floor(seconds)).replace(/T(.*)Z$/, " $1 UTC");
}
