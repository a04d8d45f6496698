import { createCorim } from "../../release/create-corim.js";
import { requireFiles } from "../batch.js";
import { command } from "../command.js";
import { listFiles, outputFor, tagExtensions } from "../file-lists.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    template: {
      short: "t",
      value: "FILE",
      required: true,
      describe: "the CoRIM's template, in JSON or YAML",
    },
    comid: { short: "m", value: "FILE", repeatable: true, describe: "a CoMID" },
    "comid-dir": { short: "M", value: "DIR", repeatable: true, describe: "a folder of CoMIDs" },
    coswid: { short: "s", value: "FILE", repeatable: true, describe: "a CoSWID" },
    "coswid-dir": { short: "S", value: "DIR", repeatable: true, describe: "a folder of CoSWIDs" },
    cots: { short: "c", value: "FILE", repeatable: true, describe: "a CoTS store" },
    "cots-dir": { short: "C", value: "DIR", repeatable: true, describe: "a folder of CoTS stores" },
    cotl: { value: "FILE", repeatable: true, describe: "a CoTL" },
    output: {
      short: "o",
      value: "FILE",
      describe: "the file to write; the template's name with .cbor by default",
    },
  },
  example: "-t corim.json -m firmware.cbor -s package.cbor -o gizmo.cbor",
  async run(values, terminal) {
    const { template, output: file = outputFor(template, "."), cotl: cotls } = values;
    const kinds = ["comid", "coswid", "cots"] as const;
    const lists = kinds.map((kind) =>
      listFiles(values[kind], values[`${kind}-dir`], tagExtensions(kind), terminal),
    );
    if (!lists.every(({ complete }) => complete)) return;
    const [comids, coswids, cots] = lists.map(({ files }) => files);
    const folders = kinds.flatMap((kind) => values[`${kind}-dir`]);
    // With no flag for tags at all, the template may still hold some.
    if (folders.length > 0) {
      requireFiles([...lists.flatMap(({ files }) => files), ...cotls], folders, "--comid", [".cbor"]);
    }

    const { bytes } = await terminal.take(
      createCorim(template, { ...terminal.creating, comids, coswids, cots, cotls, outputs: [file] }),
    );
    terminal.save({ file, bytes });
    terminal.say(`>> created ${quoted(file)} from ${quoted(template)}`);
    terminal.result({ file: template, output: file });
  },
});
