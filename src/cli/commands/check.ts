import { checkFiles } from "../../audit/check/check.js";
import type { CheckedFile, FileState } from "../../audit/check/checked-file.js";
import { command } from "../command.js";
import { describeSignature, manifestFlags, manifestOptions } from "../manifest-flags.js";
import { quoted, type Terminal } from "../terminal.js";

export default command({
  flags: {
    root: { value: "DIR", required: true, describe: "the folder that the manifest's paths are taken under" },
    extra: { describe: "also list, and fail on, files that the manifest does not have" },
    image: { describe: "the root is a file system's image, so absolute links start at it" },
    ...manifestFlags,
  },
  operands: { usage: "MANIFEST", least: 1, most: 1 },
  example: "signed-gizmo.cbor --root /opt/gizmo --extra --trust-anchors ca.crt",
  async run(values, terminal, [file = ""]) {
    const { root, extra, image } = values;
    const options = { ...terminal.options, ...manifestOptions(values), root, extra, image };
    const { findings, ok, ...checked } = await checkFiles(file, options);
    for (const entry of checked.files) printFile(entry, terminal);
    terminal.report(findings);
    terminal.say(`>> ${quoted(root)} ${ok ? "matches" : "failed the check against"} ${quoted(file)}`);
    terminal.table([
      ["Files", counts(checked.files)],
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

function counts(files: readonly CheckedFile[]): string {
  return (["ok", "changed", "missing", "unlisted", "refused", "unreadable", "unchecked"] as const)
    .flatMap((wanted) => {
      const count = files.filter(({ status }) => status === wanted).length;
      return count > 0 || wanted === "ok" ? `${count} ${wanted}` : [];
    })
    .join(", ");
}
