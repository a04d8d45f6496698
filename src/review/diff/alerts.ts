import { floorOfCondition, svnFields } from "../../formats/profiles/conventions.js";
import type { Statement, TextFields } from "../../manifest/statements/statement.js";
import type { Alert } from "./changes.js";
import { compareVersions } from "./versions.js";

const svnField = new RegExp(`(?:^|\\.)(?:svn|(?:${svnFields.join("|")})(?:\\.\\d+)?)$`);
const versionField = /(?:^|\.)(?:version|colloquial-version)$/;
const DEBUG = "flags.is-debug";

/**
 * What is worse in `current` than in each of the states that the same thing had before: one for a thing that
 * changed, any number for one that was added. The messages do not say where.
 */
export function alertsOn(current: TextFields, before: readonly TextFields[]): Alert[] {
  const alerts: Alert[] = [];
  for (const [field, [value = ""]] of Object.entries(current)) {
    if (field === DEBUG && value === "true" && !before.some((old) => old[DEBUG]?.includes("true"))) {
      alerts.push({ code: "debug-enabled", message: "the debug flag was turned on" });
    }
    const isBelow = orderOf(field);
    if (!isBelow) continue;
    const olds = before.filter((old) => old[field]);
    if (olds.length === 0 || !olds.every((old) => isBelow(current, old, field))) continue;
    const lowest = olds.reduce((a, b) => (isBelow(b, a, field) ? b : a))[field]?.[0];
    alerts.push(
      isBelow === svnIsBelow
        ? { code: "svn-lowered", message: `the SVN was lowered from ${lowest} to ${value}` }
        : { code: "version-lowered", message: `the version went down from ${lowest} to ${value}` },
    );
  }
  return alerts;
}

/** Each added statement is compared with every earlier state of its item, up to this many. */
const MOST_STATES = 100;

/** Of very many earlier states, only those are kept that have the lowest SVN or version, or allow debugging. */
export function statesToAlertAgainst(states: readonly TextFields[]): readonly TextFields[] {
  if (states.length <= MOST_STATES) return states;
  const kept = new Map<string, TextFields>();
  for (const state of states) {
    if (state[DEBUG]?.includes("true")) kept.set(DEBUG, state);
    for (const field in state) {
      const [isBelow, lowest] = [orderOf(field), kept.get(field)];
      if (isBelow && (!lowest || isBelow(state, lowest, field))) kept.set(field, state);
    }
  }
  return [...new Set(kept.values())];
}

/** How the values of a field are ordered, if it is an SVN or a version. */
function orderOf(field: string): typeof svnIsBelow | undefined {
  if (svnField.test(field)) return svnIsBelow;
  return versionField.test(field) ? versionIsBelow : undefined;
}

/** The lowest SVN that a reference value accepts: its exact value, its minimum, or the bound in a profile's condition. */
function floorOf(text = ""): bigint | undefined {
  const digits = (/^(?:at least )?(\d+)$/.exec(text) ?? /^range:.*min=(\d+)/.exec(text))?.[1];
  return floorOfCondition(text) ?? (digits === undefined ? undefined : BigInt(digits));
}

function svnIsBelow(a: TextFields, b: TextFields, field: string): boolean {
  if (a[field]?.[0] === b[field]?.[0]) return false;
  const [first, second] = [floorOf(a[field]?.[0]), floorOf(b[field]?.[0])];
  return first !== undefined && second !== undefined && first < second;
}

/** If the two versions name different schemes, `a` must be lower under both. */
function versionIsBelow(a: TextFields, b: TextFields, field: string): boolean {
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
