import { formatTime } from "../core/time.js";
import type { Reply } from "./http.js";

/** The milliseconds that Retry-After asks for, as seconds or as a date (RFC 9110, section 10.2.3). */
export function askedPause({ headers }: Reply): number | undefined {
  const header = headers["retry-after"] ?? "";
  if (/^\d{1,9}$/.test(header)) return Number(header) * 1000;
  // Date.parse would also make a date of "-1" or "1.5".
  const date = /^[A-Z][a-z]+,? .*\d\d:\d\d:\d\d/.test(header)
    ? Date.parse(header.replace(/( GMT)?$/, " GMT"))
    : Number.NaN;
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}

export function whenToTryAgain(reply: Reply): string {
  const pause = askedPause(reply);
  if (pause === undefined) return "try again later";
  if (pause === 0) return "try again now";
  return `try again in ${Math.ceil(pause / 1000)} s, at ${formatTime(Math.ceil((Date.now() + pause) / 1000))}`;
}
