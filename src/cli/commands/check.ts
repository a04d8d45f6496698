import { checkFiles } from "../../check/check.js";
import type { CheckedFile, FileState } from "../../check/checked-file.js";
import { command } from "../command.js";
import { describeSignature, manifestFlags, manifestOptions } from "../manifest-flags.js";
import { quoted, type Terminal } from "../terminal.js";

const MOST_SHOWN = 8;

export default command({
  flags: {
    root: { value: "DIR", required: true, describe: "the folder that the manifest's paths are taken under" },
    extra: { describe: "also list, and fail on, files that the manifest does not have" },
    exclude: { value: "TEXT", repeatable: true, describe: "a pattern for what --extra passes over" },
    image: { describe: "the root is a file system's image, so absolute links start at it" },
    ...manifestFlags,
  },
  operands: { usage: "MANIFEST", least: 1, most: 1 },
  example: "signed-gizmo.cbor --root /opt/gizmo --extra --trust-anchors ca.crt",
  async run(values, terminal, [file = ""]) {
    const { root, extra, exclude, image } = values;
    const options = { ...terminal.options, ...manifestOptions(values), root, extra, exclude, image };
    const { findings, ok, ...checked } = await checkFiles(file, options);
    for (const entry of checked.files) printFile(entry, terminal);
    terminal.report(findings);
    terminal.say(`>> ${quoted(root)} ${ok ? "matches" : "failed the check against"} ${quoted(file)}`);
    terminal.table([
      ["Files", counts(checked.files)],
      ["Excluded", checked.excluded && someOf(checked.excluded)],
      ["Signature", describeSignature(checked)],
    ]);
    terminal.result({ file, root, ...checked });
  },
});

function printFile({ path, status, expected, actual, reason }: CheckedFile, terminal: Terminal): void {
  if (status === "ok") return;
  terminal.say(`${status.padEnd(11)}${quoted(path)}${reason ? `: ${reason}` : ""}`);
  if (status === "unchecked") return;
  for (const [label, state] of Object.entries({ expected, actual })) {
    const described = describe(state ?? {});
    if (described) terminal.say(`  ${label.padEnd(9)}${described}`);
  }
}

function describe({ algorithm, digest, size }: FileState): string {
  return [digest && `${algorithm} ${digest}`, size !== undefined && `${size} bytes`]
    .filter(Boolean)
    .join(", ");
}

/** An excluded folder may hold anything, so the names are shown and not only counted. */
function someOf(paths: readonly string[]): string {
  const shown = paths.slice(0, MOST_SHOWN).map(quoted).join(", ") || "nothing";
  return paths.length > MOST_SHOWN
    ? `${shown} and ${paths.length - MOST_SHOWN} more; --json lists all`
    : shown;
}

function counts(files: readonly CheckedFile[]): string {
  return (["ok", "changed", "missing", "unlisted", "refused", "unreadable", "unchecked"] as const)
    .flatMap((wanted) => {
      const count = files.filter(({ status }) => status === wanted).length;
      return count > 0 || wanted === "ok" ? `${count} ${wanted}` : [];
    })
    .join(", ");
}
