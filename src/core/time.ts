const rfc3339 = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d:\d\d)(\.\d+)?(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d)))?$/i;

export const timeForms = "write it as 2030-12-31T23:59:59Z, or as a date alone";

/** Seconds since 1970 for an RFC 3339 time or a date alone, which is midnight in UTC. */
export function parseTime(text: string): number | undefined {
  const match = rfc3339.exec(text);
  if (!match) return undefined;
  const [, date, clock = "00:00:00", fraction = "0", sign, hours = "0", minutes = "0"] = match;
  const utc = new Date(`${date}T${clock}Z`);
  // Date turns 30 February into March.
  if (Number.isNaN(utc.getTime()) || !utc.toISOString().startsWith(`${date}T${clock}`)) return undefined;
  const zone = (sign === "-" ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
  return utc.getTime() / 1000 - zone + Number(fraction);
}

const unitSeconds: Record<string, number> = { h: 3600, d: 86_400, w: 604_800 };

/** Whole seconds since 1970, for a span after `start` such as +2y, +18mo, +6w, +90d or +12h. */
export function parseSpan(text: string, start: Date): number | undefined {
  const [, digits, unit = ""] = /^\+(\d{1,4}) ?(y|mo|w|d|h)$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const end = new Date(start.getTime() + Number(digits) * (unitSeconds[unit] ?? 0) * 1000);
  if (!(unit in unitSeconds)) {
    end.setUTCMonth(end.getUTCMonth() + Number(digits) * (unit === "y" ? 12 : 1));
    // A month after 31 January is the end of February.
    if (end.getUTCDate() !== start.getUTCDate()) end.setUTCDate(0);
  }
  return Math.floor(end.getTime() / 1000);
}

/** RFC 3339 in UTC, or the bare count for a time that no calendar reaches. */
export function formatTime(seconds: number): string {
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) return `${seconds} seconds from 1970`;
  return date.toISOString().replace(".000Z", "Z");
}
