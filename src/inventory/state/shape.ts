import { sourceNames } from "../sources/source.js";

type Check = (value: unknown) => boolean;

const upTo =
  (most: number): Check =>
  (value) =>
    Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most;
const oneOf =
  (names: readonly unknown[]): Check =>
  (value) =>
    names.includes(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);

function objectOf(fields: Record<string, Check>): Check {
  const checks = Object.entries(fields);
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    checks.every(([name, check]) => check((value as Record<string, unknown>)[name]));
}

const END_OF_9999 = 253_402_300_799;
const [uint32, time] = [upTo(0xffff_ffff), upTo(END_OF_9999)];
const text: Check = (value) => typeof value === "string";
const optionalText: Check = (value) => value === undefined || text(value);

const record = objectOf({
  recordId: uint32,
  source: oneOf(sourceNames),
  revision: uint32,
  time,
  softwareId: text,
  tagId: text,
  name: text,
  digest: text,
  version: optionalText,
  architecture: optionalText,
  status: optionalText,
  summary: optionalText,
  supplier: optionalText,
  homepage: optionalText,
  locator: optionalText,
  path: optionalText,
  coswid: optionalText,
});

/**
 * The checksum only shows that the file is undamaged. It could still have been written by something else, so the types
 * are checked too.
 */
export const hasShapeOfState: Check = objectOf({
  root: text,
  endpoint: text,
  scanned: time,
  epoch: uint32,
  lastEid: uint32,
  lastRecordId: uint32,
  sources: listOf(objectOf({ name: oneOf(sourceNames), paths: listOf(text) })),
  records: listOf(record),
  events: listOf(
    objectOf({ eid: uint32, time, action: oneOf(["creation", "deletion", "alteration"]), record }),
  ),
});
