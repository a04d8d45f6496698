import { statSync } from "node:fs";
import { join } from "node:path";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { buildRelease } from "../../release/build.js";
import { command } from "../command.js";
import { signerFlags, signerOptions } from "../signer-flags.js";
import { quoted } from "../terminal.js";

const DEFAULT_RELEASE = "corimkit.yaml";

export default command({
  flags: {
    output: { short: "o", value: "FILE", required: true, describe: "the file to write the CoRIM to" },
    set: { value: "TEXT", repeatable: true, describe: "NAME=VALUE, for a variable of the release" },
    ...signerFlags,
  },
  operands: { usage: "[RELEASE]", least: 0, most: 1 },
  example: "corimkit.yaml -o gizmo.cbor --set VERSION=1.2.0 -k keys/signer.jwk",
  async run(values, terminal, [named = DEFAULT_RELEASE]) {
    const { output: file } = values;
    const release = isFolder(named) ? join(named, DEFAULT_RELEASE) : named;
    // A release file's target wins over one from the environment, so that any machine builds the same.
    const { target, ...common } = terminal.options;
    const targets = terminal.targetWasGiven ? { target } : { defaultTarget: target };
    const options = {
      ...common,
      ...targets,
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
