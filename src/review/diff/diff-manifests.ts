import { progress } from "../../core/progress.js";
import type { Statement, TagName } from "../../manifest/statements/statement.js";
import { groupBy, remembered } from "../grouping.js";
import { alertsOn, droppedSvn, statesToAlertAgainst } from "./alerts.js";
import { rearranged } from "./arrangement.js";
import { type Alert, type Change, type Differences, describeItem, type FieldChange } from "./changes.js";
import type { DiffEntry, Meaning } from "./entries.js";
import { changesBetween, fieldChanges } from "./field-changes.js";
import { type Flattened, statementsOfBoth } from "./flattened.js";
import { identityOf, pairsAmong } from "./pairing.js";
import { reusedTags } from "./reused-tags.js";
import { bothSides, type Sides } from "./sides.js";
import { sortOut } from "./sort-out.js";

/**
 * Lists how two manifests differ in meaning.
 * Their generation, notation and ids do not count, nor do the order of their triples and the split into tags.
 */
export function diffManifests(old: Flattened, current: Flattened): Differences {
  const statements = statementsOfBoth([old, current]);
  const { entries, differs } = sortOut(statements);
  const scopes = bothSides(entries, (side) => groupBy(side, ({ scope }) => scope));
  const differences: Differences = { changes: [], alerts: [] };
  const regrouped: Statement[] = [];
  for (const scope of [...scopes[1].keys(), ...[...scopes[0].keys()].filter((old) => !scopes[1].has(old))]) {
    const all = bothSides(scopes, (side) => side.get(scope) ?? []);
    const changed = bothSides(all, (side, index) => distinct(side.filter((entry) => differs(entry, index))));
    addChanges(changed, all, differences);
    const moved = rearranged(all);
    if (!moved) continue;
    regrouped.push(...moved);
    record(changeOf(moved[0], moved[1], fieldChanges(moved[0].fields, moved[1].fields)), [], differences);
  }
  const tags = bothSides(statements, tagsOf);
  addLoweredTagVersions(tags, differences);
  return { ...differences, alerts: differences.alerts.concat(reusedTags(entries, regrouped, tags)) };
}

function tagsOf(statements: readonly Statement[]): TagName[] {
  const tags = new Set<TagName>();
  for (const { tag } of statements) if (tag) tags.add(tag);
  return [...tags];
}

/** A statement that a manifest repeats counts once. */
function distinct(entries: DiffEntry[]): DiffEntry[] {
  if (entries.length < 2) return entries;
  const byMeaning = new Map<Meaning, DiffEntry>();
  for (const entry of entries) byMeaning.set(entry.meaning, entry);
  return byMeaning.size === entries.length ? entries : [...byMeaning.values()];
}

function addChanges(changed: Sides<DiffEntry[]>, all: Sides<DiffEntry[]>, differences: Differences): void {
  if (changed.every(({ length }) => length === 0)) return;
  const predecessors = new Map<DiffEntry, DiffEntry>();
  for (const [old, current] of pairsAmong(changed, all)) predecessors.set(current, old);
  if (predecessors.size < changed[0].length) {
    const paired = new Set(predecessors.values());
    for (const { statement } of changed[0].filter((entry) => !paired.has(entry))) {
      record(changeOf(statement, undefined, fieldChanges(statement.fields, {})), [], differences);
    }
  }
  let states: Map<string, DiffEntry[]> | undefined;
  const earlierStatesOf = remembered((identity: string) => {
    states ??= groupBy(all[0], identityOf);
    return statesToAlertAgainst((states.get(identity) ?? []).map(({ statement }) => statement.fields));
  });
  for (const entry of changed[1]) {
    const { statement } = entry;
    const old = predecessors.get(entry);
    if (old) {
      const alerts = alertsOn(statement.fields, [old.statement.fields]).concat(
        droppedSvn(old.statement, statement),
      );
      record(changeOf(old.statement, statement, changesBetween(old, entry)), alerts, differences);
    } else {
      const alerts = alertsOn(statement.fields, earlierStatesOf(identityOf(entry) ?? ""));
      record(changeOf(undefined, statement, fieldChanges({}, statement.fields)), alerts, differences);
    }
  }
}

function changeOf(old: Statement | undefined, current: Statement | undefined, fields: FieldChange[]): Change {
  progress.pulse();
  const { kind, subject, key, name } = (current ?? old) as Statement;
  return {
    change: old && current ? "changed" : old ? "removed" : "added",
    kind,
    environment: (kind !== "software" && subject.text) || undefined,
    key,
    name: name ?? old?.name,
    oldTagId: old?.tag?.id,
    newTagId: current?.tag?.id,
    fields,
    alerts: [],
  };
}

function record(change: Change, alerts: readonly Alert[], differences: Differences): void {
  differences.changes.push(change);
  for (const { code, message } of alerts) {
    if (!change.alerts.includes(code)) change.alerts = change.alerts.concat(code);
    // Unlike a template, `join` makes one flat string, and there may be 100,000 of them.
    differences.alerts.push({ code, message: [message, describeItem(change)].join(", in ") });
  }
}

/** A higher tag version is how a release goes. A lower one is a rollback, whatever the content. */
function addLoweredTagVersions(tags: Sides<TagName[]>, differences: Differences): void {
  const [olds, news] = bothSides(tags, (side) => groupBy(side, ({ id }) => id));
  const highest = (all: readonly TagName[]): bigint =>
    all
      .map(({ version = "" }) => (/^-?\d+$/.test(version) ? BigInt(version) : 0n))
      .reduce((a, b) => (a - b > 0n ? a : b));
  for (const [id, before] of olds) {
    const [old, current] = [highest(before), highest(news.get(id) ?? before)];
    if (current >= old) continue;
    const fields = [{ field: "tag-version", old: String(old), new: String(current) }];
    const message = `the tag version went down from ${old} to ${current}`;
    const change: Change = {
      change: "changed",
      kind: "tag",
      name: id,
      oldTagId: id,
      newTagId: id,
      fields,
      alerts: [],
    };
    record(change, [{ code: "version-lowered", message }], differences);
  }
}
