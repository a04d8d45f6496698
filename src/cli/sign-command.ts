import { isStream } from "../node/destination.js";
import type { signCoswid } from "../release/sign/sign.js";
import { type Command, command } from "./command.js";
import { withPrefix } from "./file-lists.js";
import { taggedFlag } from "./shared-flags.js";
import { preparedLine, signerFlags, signerOptions } from "./signer-flags.js";
import { quoted } from "./terminal.js";

export function signCommand(name: string, sign: typeof signCoswid, example: string): Command {
  return command({
    flags: {
      file: {
        short: "f",
        value: "FILE",
        required: true,
        embedded: true,
        describe: `the ${name}, which is unsigned unless you sign it again`,
      },
      ...signerFlags,
      replace: { describe: "sign the payload of a signed file, and drop its signatures" },
      "add-signer": { describe: "add a signer to a COSE_Sign message, or start one" },
      payload: {
        value: "FILE",
        describe: "the manifest, where the signed file is detached or a hash envelope",
      },
      ...(name === "CoSWID" && taggedFlag),
      output: {
        short: "o",
        value: "FILE",
        describe: `the file to write; signed-NAME beside the ${name} by default`,
      },
    },
    example,
    async run(values, terminal) {
      const { file, prepare, replace, "add-signer": addSigner, payload } = values;
      const output = prepare ?? values.output ?? (isStream(file) ? "-" : withPrefix("signed-", file));
      const { bytes, algorithm } = await terminal.take(
        sign(file, {
          ...terminal.options,
          ...signerOptions(values),
          replace,
          addSigner,
          payload,
          ...("tagged" in values && values.tagged === true && { tagged: true }),
          outputs: [output],
        }),
      );
      terminal.save({ file: output, bytes });
      terminal.say(
        prepare
          ? preparedLine(output, algorithm)
          : `>> ${quoted(file)} signed and saved to ${quoted(output)}`,
      );
      terminal.result({ file, output, algorithm });
    },
  });
}
