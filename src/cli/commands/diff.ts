import { printable } from "../../core/printable.js";
import { type Change, describeItem, type FieldChange } from "../../review/diff/changes.js";
import { diff } from "../../review/diff/diff.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {},
  operands: { usage: "OLD NEW", least: 2, most: 2 },
  example: "gizmo-1.0.cbor gizmo-1.1.cbor",
  async run(_values, terminal, [old = "", current = ""]) {
    const { same, changes, alerts } = await terminal.take(diff(old, current, terminal.options));
    terminal.result({ old, new: current, same, changes, alerts });
    const callOuts = alerts.map(({ code, message }) => `! ${code}: ${message}`);
    if (same) {
      terminal.say(`>> ${quoted(old)} and ${quoted(current)} mean the same`);
      for (const line of callOuts) terminal.say(line);
      return;
    }
    if (!terminal.json) {
      const lines = changes.flatMap(linesOf).concat(callOuts.length > 0 ? [""] : [], callOuts);
      terminal.print(`${lines.map(printable).join("\n")}\n`);
    }
    const message = `this differs from ${old} (${counts(changes)}); see the list`;
    terminal.report([{ code: "manifests-differ", severity: "error", message, file: current }]);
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
  return (["added", "removed", "changed"] as const)
    .map((wanted) => [changes.filter(({ change }) => change === wanted).length, wanted] as const)
    .flatMap(([count, wanted]) => (count > 0 ? `${count} ${wanted}` : []))
    .join(", ");
}
