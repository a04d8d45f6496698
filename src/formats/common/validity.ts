import { Encoded } from "../../cbor/value.js";
import type { FindingCode } from "../../core/codes.js";
import type { Place } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { optional, required } from "../../schema/fields.js";
import { map } from "../../schema/map.js";
import { checked } from "../../schema/rules.js";
import type { Infer, Schema } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { type Time, time, timeOrSpan } from "./time.js";

function validityMap(end: Schema<Time>) {
  return checked(
    map({
      "not-before": optional(0, time),
      "not-after": required(1, end),
    }),
    (value, context) => {
      if (value["not-before"] && value["not-before"].seconds > value["not-after"].seconds) {
        context.error("invalid-value", "not-before is later than not-after; swap or correct them");
      }
    },
  );
}

/** validity-map */
export const validity = titled("validity", "A period, with both ends inside it.", validityMap(time));
export const signatureValidity = (signedAt?: Date) =>
  titled(
    "signature validity",
    "How long a signature holds, with both ends inside the period.",
    validityMap(timeOrSpan(signedAt)),
  );
export type Validity = Infer<typeof validity>;

/** A period of validity, in seconds since 1970. Both ends are inside the period. */
export interface Period {
  /** What is valid in this period, for messages: "the signature". */
  readonly of: string;
  readonly start?: number;
  readonly end?: number;
  /** Where the file states it. This is a function, since finding the place may be slow. */
  readonly place?: () => Place;
}

/** Returns undefined if part of the validity could not be read, since such a period cannot be judged. */
export function periodOf(of: string, value: Validity, place?: () => Place): Period | undefined {
  const [start, end] = [value["not-before"], value["not-after"]];
  if (!end || end instanceof Encoded || start instanceof Encoded) return undefined;
  return { of, start: start?.seconds, end: end.seconds, place };
}

export function outsidePeriod(
  { of, start, end }: Period,
  at: Date,
): { code: FindingCode; message: string } | undefined {
  const now = Math.floor(at.getTime() / 1000);
  if (start !== undefined && now < start) {
    return { code: "not-yet-valid", message: `${of} is not valid before ${formatTime(start)}` };
  }
  return end !== undefined && now > end
    ? { code: "expired", message: `${of} expired on ${formatTime(end)}` }
    : undefined;
}

/** Outside `verify`, a date that has passed is only a warning. */
export function warnOfDates(
  periods: readonly (Period | undefined)[],
  file: string,
  at: Date,
  report: Report,
): void {
  for (const period of periods) {
    const outside = period && outsidePeriod(period, at);
    if (!outside) continue;
    report.warning(outside.code, `${outside.message}, so it does not verify now`, {
      file,
      ...period.place?.(),
    });
  }
}
