import { type Change, describeItem, type FieldChange } from "../../audit/diff/changes.js";
import { diff } from "../../audit/diff/diff.js";
import { printable } from "../../core/printable.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {},
  operands: { usage: "OLD NEW", least: 2, most: 2 },
  example: "gizmo-1.0.cbor gizmo-1.1.cbor",
  async run(_values, terminal, [old = "", current = ""]) {
    const { same, changes, alerts } = await terminal.take(diff(old, current, terminal.options));
    terminal.result({ old, new: current, same, changes, alerts });
    if (same) {
      terminal.say(`>> ${quoted(old)} and ${quoted(current)} mean the same`);
      return;
    }
    if (!terminal.json) {
      const lines = changes
        .flatMap(linesOf)
        .concat(alerts.map(({ code, message }) => `! ${code}: ${message}`));
      terminal.print(`${lines.map(printable).join("\n")}\n`);
    }
    const message = `this differs from ${old} (${counts(changes)}); see the list`;
    terminal.report([{ code: "manifests-differ", severity: "error", message, file: current }]);
  },
});

function linesOf(change: Change): string[] {
  const value = ({ old, new: current }: FieldChange): string => {
    if (change.change !== "changed") return old ?? current ?? "";
    if (old === undefined) return `added ${current}`;
    return current === undefined ? `removed ${old}` : `${old} -> ${current}`;
  };
  const fields = change.fields.filter((field) => field.field !== "name" || value(field) !== change.name);
  return [
    `${change.change.padEnd(8)}${describeItem(change)}`,
    ...fields.map((field) => `          ${field.field}: ${value(field)}`),
  ];
}

function counts(changes: readonly Change[]): string {
  return (["added", "removed", "changed"] as const)
    .map((wanted) => [changes.filter(({ change }) => change === wanted).length, wanted] as const)
    .flatMap(([count, wanted]) => (count > 0 ? `${count} ${wanted}` : []))
    .join(", ");
}
