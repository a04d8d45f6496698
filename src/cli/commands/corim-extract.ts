import { join } from "node:path";
import { extractTags } from "../../audit/read-corim.js";
import { failure } from "../../core/findings.js";
import { writeFiles } from "../../core/output.js";
import { command } from "../command.js";
import { outputDirFlag } from "../shared-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    file: { short: "f", value: "FILE", required: true, describe: "the CoRIM, signed or not" },
    ...outputDirFlag,
  },
  example: "-f signed-gizmo.cbor -o tags",
  async run({ file, "output-dir": folder = "." }, terminal) {
    if (folder === "-") {
      throw failure("usage", "each tag gets a file of its own; name a folder with --output-dir");
    }
    const { tags } = await terminal.take(extractTags(file, terminal.options));
    const outputs = tags.map(({ kind, bytes }, index) => ({
      file: join(folder, `${String(index).padStart(6, "0")}-${kind}.cbor`),
      bytes,
    }));
    writeFiles(outputs);
    for (const output of outputs) terminal.say(`>> extracted ${quoted(output.file)}`);
    terminal.result({ file, outputs: outputs.map((output) => output.file) });
  },
});
