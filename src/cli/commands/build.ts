import { join } from "node:path";
import { toHex } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import { quote } from "../../core/printable.js";
import { isStream } from "../../node/destination.js";
import { isFolder } from "../../node/folder.js";
import { buildRelease } from "../../release/build.js";
import { RELEASE_FILE } from "../../release/release-file.js";
import { command } from "../command.js";
import { withPrefix } from "../file-lists.js";
import { preparedLine, signerFlags, signerOptions } from "../signer-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    output: {
      short: "o",
      value: "FILE",
      describe: "the file to write the CoRIM to; needed unless --prepare is given",
    },
    set: { value: "TEXT", repeatable: true, describe: "a value for one of the release file's variables" },
    ...signerFlags,
  },
  operands: { usage: "[RELEASE]", least: 0, most: 1 },
  example: "corimkit.yaml -o gizmo.cbor --set VERSION=1.2.0 -k keys/signer.jwk",
  async run(values, terminal, [named = RELEASE_FILE]) {
    const { prepare } = values;
    const file = prepare ?? values.output;
    if (file === undefined)
      throw failure("usage", "--output is missing: give the file to write the CoRIM to");
    const release = isFolder(named) ? join(named, RELEASE_FILE) : named;
    const apart = (values.detached || values["hash-envelope"]) && prepare === undefined;
    if (apart && isStream(file))
      throw failure("usage", "this signature and its CoRIM are two files; name a file for the output");
    const payload = apart ? withPrefix("unsigned-", file) : undefined;

    const options = {
      ...terminal.creating,
      ...signerOptions(values),
      set: Object.fromEntries(values.set.map(assignment)),
      outputs: payload ? [file, payload] : [file],
    };
    const { bytes, unsigned, ...built } = await terminal.take(buildRelease(release, options));
    if (payload)
      terminal.saveAll([
        { file: payload, bytes: unsigned },
        { file, bytes },
      ]);
    else terminal.save({ file, bytes });
    const state = `${built.signed ? "signed" : "unsigned"}, ${built.target}`;
    terminal.say(
      prepare
        ? preparedLine(file, built.algorithm)
        : `>> built ${quoted(file)} from ${quoted(release)} (${state})`,
    );
    if (payload) terminal.say(`>> saved its payload to ${quoted(payload)}`);
    // Hashing loads Node's crypto module, which takes time, so it is done only for --json.
    const digests = terminal.json && { sha256: sha256(bytes), unsignedSha256: sha256(unsigned) };
    terminal.result({ file: release, output: file, payload, ...built, ...digests });
  },
});

function sha256(bytes: Uint8Array): string {
  return toHex(host.crypto.digest("sha-256", bytes));
}

function assignment(text: string): [string, string] {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) {
    throw failure("usage", `--set needs NAME=VALUE, not ${quote(text)}`);
  }
  return [name, value];
}
