import { encodeFloat } from "../../cbor/encode.js";
import type { CborReader } from "../../cbor/reader.js";
import { type Encoded, Major, Tagged } from "../../cbor/value.js";
import { quote } from "../../core/printable.js";
import { formatTime, parseSpan, parseTime, timeForms } from "../../core/time.js";
import { printEscaped } from "../../schema/item.js";
import { checked } from "../../schema/rules.js";
import type { Schema } from "../../schema/schema.js";
import { scalar } from "../../schema/shape.js";
import { textOf } from "../../schema/syntax/node.js";

export interface Time {
  /** Since 1970, in UTC. */
  readonly seconds: number;
  /** The CBOR that was read, if printing it as RFC 3339 text and parsing that would not give the same bytes. */
  readonly original?: Encoded;
  /** True if it was given as a span from now, so that it differs from run to run. */
  readonly relative?: boolean;
}

/** A number of seconds, as tag 1 and CWT claims hold it. */
export function readSeconds(reader: CborReader): number | undefined {
  const seconds = reader.atInteger ? Number(reader.integer()) : reader.atFloat ? reader.float() : Number.NaN;
  return Number.isFinite(seconds) ? seconds : undefined;
}

export const time: Schema<Time> = {
  shape: scalar("time", "RFC 3339, or a date alone, which is midnight at its start in UTC."),
  read(reader, context) {
    const { tag } = reader;
    const content = reader.fork();
    if (tag === 0 || tag === 1) content.enter();
    const whole = content.atInteger;
    const seconds =
      tag !== 0 ? readSeconds(content) : content.major === Major.text ? parseTime(content.text()) : undefined;
    if (seconds === undefined) return context.mismatch(reader, "a time, as seconds with tag 1");
    if (tag !== 1) {
      context.warning("deviation", `this time has ${tag === 0 ? "tag 0" : "no tag"} in place of tag 1`);
    }
    const original = reader.encoded();
    return tag === 1 && whole && parseTime(formatTime(seconds)) === seconds
      ? { seconds }
      : { seconds, original };
  },
  write: ({ seconds, original }) =>
    original ?? new Tagged(1, Number.isInteger(seconds) ? seconds : encodeFloat(seconds)),
  parse(node, context) {
    const spelling = textOf(node);
    if (spelling === undefined) return context.wrongType(node, "a time such as 2030-12-31T23:59:59Z");
    const seconds = parseTime(spelling);
    if (seconds === undefined) {
      const hint = spelling.startsWith("+")
        ? ", since only not-after in a signer's meta may count from now"
        : "";
      return context.reject("invalid-value", `${quote(spelling)} is not a time; ${timeForms}${hint}`);
    }
    return { seconds };
  },
  print: ({ seconds, original }) => (original ? printEscaped(original) : formatTime(seconds)),
};

/**
 * A time, or a span after `start` such as "+90d". Only signatures allow spans: unsigned bytes must not depend on the
 * clock.
 */
export const timeOrSpan = (start?: Date): Schema<Time> => ({
  ...time,
  shape: scalar(
    "time or span",
    "RFC 3339, a date alone, or a span from the time of signing: +2y, +18mo, +6w, +90d or +12h.",
  ),
  parse(node, context) {
    const spelling = textOf(node);
    if (!start || !spelling?.startsWith("+")) return time.parse(node, context);
    const seconds = parseSpan(spelling, start);
    if (seconds !== undefined) return { seconds, relative: true };
    return context.reject(
      "invalid-value",
      `${quote(spelling)} is not a span; write it as +2y, +18mo, +6w, +90d or +12h`,
    );
  },
});

/** CoSWID's integer-time. */
export const integerTime: Schema<Time> = checked(time, ({ seconds }, context) => {
  if (!Number.isInteger(seconds)) {
    context.error("invalid-value", "this time must be whole seconds; leave the fraction out");
  }
});
