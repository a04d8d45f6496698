import { createCorim } from "../../release/create-corim.js";
import { command } from "../command.js";
import { listFiles, outputFor, requireFiles, tagExtensions } from "../file-lists.js";
import { quoted, type Terminal } from "../terminal.js";

const tagFiles = { value: "FILE", repeatable: true, embedded: true } as const;

export default command({
  flags: {
    template: {
      short: "t",
      value: "FILE",
      required: true,
      describe: "the CoRIM's template, in JSON or YAML",
    },
    comid: { short: "m", ...tagFiles, describe: "a CoMID" },
    "comid-dir": { short: "M", value: "DIR", repeatable: true, describe: "a folder of CoMIDs" },
    coswid: { short: "s", ...tagFiles, describe: "a CoSWID, or a SWID tag in XML" },
    "coswid-dir": { short: "S", value: "DIR", repeatable: true, describe: "a folder of them" },
    cots: { short: "c", ...tagFiles, describe: "a CoTS store" },
    "cots-dir": { short: "C", value: "DIR", repeatable: true, describe: "a folder of CoTS stores" },
    cotl: { ...tagFiles, describe: "a CoTL" },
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
      listFiles(values[kind], values[`${kind}-dir`], extensionsOf(kind), terminal),
    );
    if (!lists.every(({ complete }) => complete)) return;
    const [comids, found = [], cots] = lists.map(({ files }) => files);
    const coswids = withoutConverted(found, values.coswid, terminal);
    const folders = kinds.flatMap((kind) => values[`${kind}-dir`]);
    // With no flag for tags at all, the template may still hold some.
    if (folders.length > 0) {
      const searched = kinds.filter((kind) => values[`${kind}-dir`].length > 0).flatMap(extensionsOf);
      requireFiles([...lists.flatMap(({ files }) => files), ...cotls], folders, "--comid", [
        ...new Set(searched),
      ]);
    }

    const { bytes } = await terminal.take(
      createCorim(template, { ...terminal.creating, comids, coswids, cots, cotls, outputs: [file] }),
    );
    terminal.save({ file, bytes });
    terminal.say(`>> created ${quoted(file)} from ${quoted(template)}`);
    terminal.result({ file: template, output: file });
  },
});

function extensionsOf(kind: string): string[] {
  return tagExtensions(kind).concat(kind === "coswid" ? ".swidtag" : []);
}

/** Where a folder holds NAME.swidtag and the CoSWID that it was converted to, only the CoSWID is taken. */
function withoutConverted(files: readonly string[], named: readonly string[], terminal: Terminal): string[] {
  const [all, wanted] = [new Set(files), new Set(named)];
  return files.filter((file) => {
    const stem = wanted.has(file) ? undefined : /^(.*)\.swidtag$/is.exec(file)?.[1];
    const twin =
      stem &&
      tagExtensions("coswid")
        .map((end) => stem + end)
        .find((name) => all.has(name));
    if (twin) terminal.remark(`>> ${quoted(twin)} is taken in place of ${quoted(file)}`);
    return !twin;
  });
}
