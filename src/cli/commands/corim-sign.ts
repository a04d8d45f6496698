import { basename, dirname, join } from "node:path";
import { signCorim } from "../../signing/sign.js";
import { command } from "../command.js";
import { signerFlags, signerOptions } from "../signer-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    file: { short: "f", value: "FILE", required: true, describe: "the unsigned CoRIM" },
    ...signerFlags,
    key: { ...signerFlags.key, required: true },
    meta: { ...signerFlags.meta, required: true },
    output: {
      short: "o",
      value: "FILE",
      describe: "the file to write; signed-NAME beside the CoRIM by default",
    },
  },
  example: "-f gizmo.cbor -k signer.jwk -m meta.json -c signer.crt",
  async run(values, terminal) {
    const {
      file,
      key,
      meta,
      output = file === "-" ? "-" : join(dirname(file), `signed-${basename(file)}`),
    } = values;
    const { bytes } = await terminal.take(
      signCorim(file, { ...terminal.options, ...signerOptions(values), key, meta, outputs: [output] }),
    );
    terminal.save({ file: output, bytes });
    terminal.say(`>> ${quoted(file)} signed and saved to ${quoted(output)}`);
    terminal.result({ file, output });
  },
});
