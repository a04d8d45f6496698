import { statSync } from "node:fs";
import { join } from "node:path";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { buildRelease } from "../../release/build.js";
import { RELEASE_FILE } from "../../release/release-file.js";
import { command } from "../command.js";
import { signerFlags, signerOptions } from "../signer-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    output: { short: "o", value: "FILE", required: true, describe: "the file to write the CoRIM to" },
    set: { value: "TEXT", repeatable: true, describe: "NAME=VALUE, for a variable of the release" },
    ...signerFlags,
  },
  operands: { usage: "[RELEASE]", least: 0, most: 1 },
  example: "corimkit.yaml -o gizmo.cbor --set VERSION=1.2.0 -k keys/signer.jwk",
  async run(values, terminal, [named = RELEASE_FILE]) {
    const { output: file } = values;
    const release = isFolder(named) ? join(named, RELEASE_FILE) : named;

    const options = {
      ...terminal.creating,
      ...signerOptions(values),
      set: Object.fromEntries(values.set.map(assignment)),
      outputs: [file],
    };
    const { bytes, ...built } = await terminal.take(buildRelease(release, options));
    terminal.save({ file, bytes });
    terminal.say(
      `>> built ${quoted(file)} from ${quoted(release)} (${built.signed ? "signed" : "unsigned"}, ${built.target})`,
    );
    terminal.result({ file: release, output: file, ...built });
  },
});

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file gives the better message.
    return false;
  }
}

function assignment(text: string): [string, string] {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) {
    throw failure("usage", `--set needs NAME=VALUE, not ${quote(text)}`);
  }
  return [name, value];
}
