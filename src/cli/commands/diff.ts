import { failure } from "../../core/findings.js";
import { printable, quote } from "../../core/printable.js";
import { type Alert, type Change, describeItem, type FieldChange } from "../../review/diff/changes.js";
import { diff } from "../../review/diff/diff.js";
import { command } from "../command.js";
import { tally } from "../tally.js";
import { quoted } from "../terminal.js";

const gates = ["changes", "alerts"];

/** Changes are printed so many at a time, so that the text of a long list is never whole in memory. */
const BATCH = 500;

export default command({
  flags: {
    "fail-on": {
      value: "TEXT",
      choices: gates,
      describe: "exit 1 on any change, the default, or only on an alert such as a lowered SVN",
    },
  },
  operands: { usage: "OLD NEW", least: 2, most: 2 },
  example: "gizmo-1.0.cbor gizmo-1.1.cbor --fail-on alerts",
  async run({ "fail-on": gate = "changes" }, terminal, [old = "", current = ""]) {
    if (!gates.includes(gate))
      throw failure("usage", `unknown --fail-on ${quote(gate)}; use changes or alerts`);
    const { same, changes, alerts } = await terminal.take(diff(old, current, terminal.options));
    terminal.result({ old, new: current, same, changes, alerts });
    const callOut = ({ code, message }: Alert): string => `! ${code}: ${message}`;
    if (same) {
      terminal.say(`>> ${quoted(old)} and ${quoted(current)} mean the same`);
      for (const alert of alerts) terminal.say(callOut(alert));
    } else if (!terminal.json) {
      const print = (lines: string[]): boolean => terminal.print(`${lines.map(printable).join("\n")}\n`);
      for (let at = 0; at < changes.length; at += BATCH)
        print(changes.slice(at, at + BATCH).flatMap(linesOf));
      if (alerts.length > 0) print([""]);
      for (let at = 0; at < alerts.length; at += BATCH) print(alerts.slice(at, at + BATCH).map(callOut));
    }
    const fail = (message: string): void =>
      terminal.report([{ code: "manifests-differ", severity: "error", message, file: current }]);
    if (gate === "alerts" && alerts.length > 0) {
      const codes = [...new Set(alerts.map(({ code }) => code))].join(", ");
      fail(`against ${old}, this raises ${codes}; see the lines that start with "!"`);
    } else if (same) return;
    else if (gate === "changes") fail(`this differs from ${old} (${counts(changes)}); see the list`);
    else terminal.say(`>> ${counts(changes)}, and no alert`);
  },
});

/** Longer values than this, such as digests, stand one above the other. */
const SIDE_BY_SIDE = 60;

function linesOf(change: Change): string[] {
  const fieldLines = ({ field, old, new: current }: FieldChange): string[] => {
    if (change.change !== "changed") {
      const value = old ?? current;
      return field === "name" && value === change.name ? [] : [`${field}: ${value}`];
    }
    if (old === undefined) return [`${field}: added ${current}`];
    if (current === undefined) return [`${field}: removed ${old}`];
    if (old.length + current.length <= SIDE_BY_SIDE) return [`${field}: ${old} -> ${current}`];
    return [`${field}: ${old}`, `${"->".padStart(Math.min(field.length, SIDE_BY_SIDE) + 1)} ${current}`];
  };
  const fields = change.fields.flatMap(fieldLines).map((line) => `          ${line}`);
  return [`${change.change.padEnd(8)}${describeItem(change)}`].concat(fields);
}

function counts(changes: readonly Change[]): string {
  const found = changes.map(({ change }) => change);
  return tally(found, ["added", "removed", "changed"]);
}
