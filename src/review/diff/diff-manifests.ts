import type { Manifest } from "../../manifest/manifest.js";
import { type Fields, type Statement, sortedSet, type TagName } from "../../manifest/statements/statement.js";
import { statementsOf } from "../../manifest/statements/statements.js";
import { alertsOn, droppedSvn } from "./alerts.js";
import { rearranged } from "./arrangement.js";
import { type Alert, type Change, type Differences, describeItem, type FieldChange } from "./changes.js";
import { bothSides, type Entry, groupBy, type Sides, withClearBits } from "./entries.js";
import { envelopeStatements } from "./envelope.js";
import { inNewerForm, migrationsToMeet } from "./newer-form.js";
import { identityOf, pairsAmong } from "./pairing.js";
import { reusedTags } from "./reused-tags.js";
import { sortOut } from "./sort-out.js";

/** What differs in meaning. Generation, notation, ids, and the order of triples and their split into tags are no difference. */
export function diffManifests(old: Manifest, current: Manifest): Differences {
  const statements = statementsOfBoth([old, current]);
  const { entries, differs } = sortOut(statements);
  const scopes = bothSides(entries, (side) => groupBy(side, ({ scope }) => scope));
  const differences: Differences = { changes: [], alerts: [] };
  const regrouped: Statement[] = [];
  for (const scope of new Set([...scopes[1].keys(), ...scopes[0].keys()])) {
    const all = bothSides(scopes, (side) => side.get(scope) ?? []);
    addChanges(
      bothSides(all, (side) => distinct(side.filter(differs))),
      all,
      differences,
    );
    const moved = rearranged(all);
    if (!moved) continue;
    regrouped.push(...moved);
    record(changeOf(moved[0], moved[1], fieldChanges(moved[0].fields, moved[1].fields)), [], differences);
  }
  const tags = bothSides(statements, (side) => [...groupBy(side, ({ tag }) => tag).keys()]);
  addLoweredTagVersions(tags, differences);
  return { ...differences, alerts: differences.alerts.concat(reusedTags(entries, regrouped, tags)) };
}

function statementsOfBoth(manifests: Sides<Manifest>): Sides<Statement[]> {
  const inTags = bothSides(manifests, ({ tags }) => tags.flatMap(statementsOf));
  return bothSides(manifests, (manifest, side) => {
    const needed = migrationsToMeet(inTags[side], inTags[side ? 0 : 1]);
    const own =
      needed.length > 0
        ? manifest.tags.flatMap((tag) => statementsOf(inNewerForm(tag, needed)))
        : inTags[side];
    return envelopeStatements(manifest, manifests[side ? 0 : 1]).concat(own.map(withClearBits));
  });
}

/** To say a thing twice is to say it once. */
function distinct(entries: Entry[]): Entry[] {
  return entries.length > 1 ? [...new Map(entries.map((entry) => [entry.meaning, entry])).values()] : entries;
}

/** More states than this of one thing are not searched for the lowest, so that the work stays linear. */
const MOST_STATES = 100;

function addChanges(changed: Sides<Entry[]>, all: Sides<Entry[]>, differences: Differences): void {
  if (changed.every(({ length }) => length === 0)) return;
  const pairs = pairsAmong(changed, all);
  const [successors, predecessors] = [new Map(pairs), new Map(pairs.map(([old, next]) => [next, old]))];
  let states: Map<string, Entry[]> | undefined;
  for (const { statement } of changed[0].filter((entry) => !successors.has(entry))) {
    record(changeOf(statement, undefined, fieldChanges(statement.fields, {})), [], differences);
  }
  for (const entry of changed[1]) {
    const { statement } = entry;
    const old = predecessors.get(entry);
    if (old) {
      const alerts = alertsOn(statement.fields, [old.statement.fields]).concat(
        droppedSvn(old.statement, statement),
      );
      record(changeOf(old.statement, statement, changesBetween(old, entry)), alerts, differences);
      continue;
    }
    states ??= groupBy(all[0], identityOf);
    const before = states.get(identityOf(entry) ?? "") ?? [];
    const known = before.length > MOST_STATES ? [] : before.map(({ statement }) => statement.fields);
    record(
      changeOf(undefined, statement, fieldChanges({}, statement.fields)),
      alertsOn(statement.fields, known),
      differences,
    );
  }
}

/** What the fields without their defaults differ in, in the words of the files. */
function changesBetween(old: Entry, current: Entry): FieldChange[] {
  const names = new Set(fieldChanges(old.fields, current.fields).map(({ field }) => field));
  // A flag in its safe state may be left out of an entry's fields, so the flags of a measurement count as one.
  const topicOf = (field: string): string => field.replace(/(?<=flags)\.is-[^.]*$/, "");
  const topics = new Set([...names].map(topicOf));
  const [before, after] = [old.statement, current.statement];
  return [
    ...(old.key === current.key ? [] : [{ field: "key", old: before.key, new: after.key }]),
    ...(before.name === after.name || (names.size > 0 && (before.fields.name ?? after.fields.name))
      ? []
      : [{ field: "name", old: before.name, new: after.name }]),
    ...fieldChanges(before.fields, after.fields).filter(({ field }) => topics.has(topicOf(field))),
  ];
}

function fieldChanges(old: Fields, current: Fields): FieldChange[] {
  const only = (values: readonly string[] = [], others?: readonly string[]): readonly string[] => {
    const known = others && new Set(others);
    return known ? sortedSet(values).filter((value) => !known.has(value)) : sortedSet(values);
  };
  return Object.keys({ ...old, ...current }).flatMap((field): FieldChange[] => {
    const [gone, come] = [only(old[field], current[field]), only(current[field], old[field])];
    if (gone.length === 1 && come.length === 1) return [{ field, old: gone[0], new: come[0] }];
    return [...gone.map((value) => ({ field, old: value })), ...come.map((value) => ({ field, new: value }))];
  });
}

function changeOf(old: Statement | undefined, current: Statement | undefined, fields: FieldChange[]): Change {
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
    if (!change.alerts.includes(code)) change.alerts.push(code);
    differences.alerts.push({ code, message: `${message}, in ${describeItem(change)}` });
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
