import { floorOfCondition, svnFields } from "../../formats/profiles/conventions.js";
import type { Fields, Statement } from "../../manifest/statements/statement.js";
import type { Alert } from "./changes.js";
import { compareVersions } from "./versions.js";

const svnField = new RegExp(`(?:^|\\.)(?:svn|(?:${svnFields.join("|")})(?:\\.\\d+)?)$`);
const versionField = /(?:^|\.)(?:version|colloquial-version)$/;
const DEBUG = "flags.is-debug";

/**
 * What is worse in `current` than in each of the states that the same thing had before: one for a thing that
 * changed, any number for one that was added. The messages do not say where.
 */
export function alertsOn(current: Fields, before: readonly Fields[]): Alert[] {
  const alerts: Alert[] = [];
  for (const [field, [value = ""]] of Object.entries(current)) {
    if (field === DEBUG && value === "true" && !before.some((old) => old[DEBUG]?.includes("true"))) {
      alerts.push({ code: "debug-enabled", message: "the debug flag was turned on" });
    }
    const isSvn = svnField.test(field);
    if (!isSvn && !versionField.test(field)) continue;
    const isBelow = (a: Fields, b: Fields): boolean => (isSvn ? svnIsBelow : versionIsBelow)(a, b, field);
    const olds = before.filter((old) => old[field]);
    if (olds.length === 0 || !olds.every((old) => isBelow(current, old))) continue;
    const lowest = olds.reduce((a, b) => (isBelow(b, a) ? b : a))[field]?.[0];
    alerts.push(
      isSvn
        ? { code: "svn-lowered", message: `the SVN was lowered from ${lowest} to ${value}` }
        : { code: "version-lowered", message: `the version went down from ${lowest} to ${value}` },
    );
  }
  return alerts;
}

/** The least number that an SVN lets pass: itself, its minimum, or the bound in a profile's own condition. */
function floorOf(text = ""): bigint | undefined {
  const digits = (/^(?:at least )?(\d+)$/.exec(text) ?? /^range:.*min=(\d+)/.exec(text))?.[1];
  return floorOfCondition(text) ?? (digits === undefined ? undefined : BigInt(digits));
}

function svnIsBelow(a: Fields, b: Fields, field: string): boolean {
  const [first, second] = [floorOf(a[field]?.[0]), floorOf(b[field]?.[0])];
  return first !== undefined && second !== undefined && first < second;
}

/** Where the two name different schemes, both must agree. */
function versionIsBelow(a: Fields, b: Fields, field: string): boolean {
  const [first, second] = [a, b].map((fields) => fields[`${field}-scheme`]?.[0]);
  return [first ?? second, second ?? first].every(
    (scheme) => (compareVersions(a[field]?.[0] ?? "", b[field]?.[0] ?? "", scheme) ?? 0) < 0,
  );
}

/** A reference value that no longer names an SVN lets every SVN pass. */
export function droppedSvn(old: Statement, { kind, fields }: Statement): Alert[] {
  const svn = old.fields.svn?.[0];
  if (kind !== "reference-values" || fields.svn || !floorOf(svn)) return [];
  return [{ code: "svn-lowered", message: `the SVN was lowered from ${svn} to any` }];
}
