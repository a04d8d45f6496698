import { checkFiles } from "../../check/check.js";
import type { CheckedDigest } from "../../check/checked-digest.js";
import type { CheckedFile, FileState } from "../../check/checked-file.js";
import { choicesText } from "../../core/measuring-choices.js";
import { command } from "../command.js";
import { describeSignature, manifestFlags, manifestOptions } from "../manifest-flags.js";
import { tally } from "../tally.js";
import { quoted, type Terminal } from "../terminal.js";

const MOST_SHOWN = 8;

export default command({
  flags: {
    root: { value: "DIR", required: true, describe: "the folder in which the manifest's paths start" },
    extra: { describe: "also list, and fail on, files that the manifest does not have" },
    complete: { describe: "fail if a digest in a CoMID matches no file" },
    exclude: {
      value: "TEXT",
      repeatable: true,
      describe: "a pattern for files to skip, both for --extra and when searching for digests",
    },
    image: { describe: "treat --root as the top of a file system, so absolute links start there" },
    ...manifestFlags,
  },
  operands: { usage: "MANIFEST", least: 1, most: 1 },
  example: "signed-gizmo.cbor --root /opt/gizmo --extra --complete --trust-anchors ca.crt",
  async run(values, terminal, [file = ""]) {
    const { root, extra, complete, exclude, image } = values;
    const options = {
      ...terminal.options,
      ...manifestOptions(values),
      root,
      extra,
      complete,
      exclude,
      image,
    };
    const { findings, ok, ...checked } = await checkFiles(file, options);
    for (const entry of checked.files) printFile(entry, terminal);
    for (const entry of checked.digests ?? []) printDigest(entry, terminal);
    terminal.report(findings);
    terminal.say(`>> ${quoted(root)} ${ok ? "matches" : "failed the check against"} ${quoted(file)}`);
    terminal.table([
      ["Files", checked.digests && checked.files.length === 0 ? undefined : counts(checked.files)],
      ["Excluded", checked.excluded && someOf(checked.excluded)],
      ["Signature", describeSignature(checked)],
      ["Digests", checked.digests && digestCounts(checked.digests)],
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

function printDigest(entry: CheckedDigest, terminal: Terminal): void {
  const { status, environment, key, name, register, algorithm, digest, path, choices, reason } = entry;
  const subject = [name ?? key, register !== undefined && `register ${register}`].filter(Boolean).join(", ");
  const result =
    path !== undefined
      ? `${quoted(path)}, ${choicesText(choices ?? {})}`
      : `${algorithm} ${digest}${reason ? `; ${reason}` : ""}`;
  terminal.say(`${status.padEnd(12)}${subject && `${subject} `}(${environment}): ${result}`);
}

function digestCounts(digests: readonly CheckedDigest[]): string {
  const count = (wanted: CheckedDigest["status"]): number =>
    digests.filter(({ status }) => status === wanted).length;
  const unchecked = count("not-checked") > 0 ? `, ${count("not-checked")} not checked` : "";
  return `${count("ok")} ok, ${count("not-found")} not found${unchecked}`;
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
  const found = files.map(({ status }) => status);
  return tally(found, ["ok", "changed", "missing", "unlisted", "refused", "unreadable", "unchecked"], ["ok"]);
}
