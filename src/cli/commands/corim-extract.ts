import { existsSync } from "node:fs";
import { join } from "node:path";
import { extractTags } from "../../audit/read-corim.js";
import { failure } from "../../core/findings.js";
import { readInput } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { Report } from "../../core/report.js";
import { asText } from "../../core/text.js";
import { extractedName } from "../../formats/corim/embedded-tag.js";
import { command } from "../command.js";
import { outputDirFlag } from "../shared-flags.js";
import { quoted, type Terminal } from "../terminal.js";

const formats = ["cbor", "json"];

type Files = { name: string; bytes: Uint8Array }[];

export default command({
  flags: {
    file: { short: "f", value: "FILE", required: true, describe: "the CoRIM, signed or not" },
    ...outputDirFlag,
    format: {
      value: "TEXT",
      choices: formats,
      describe: "the tags as they are, or templates and a corimkit.yaml",
    },
  },
  example: "-f signed-gizmo.cbor -o tags",
  async run({ file, "output-dir": folder = ".", format = "cbor" }, terminal) {
    if (folder === "-") {
      throw failure("usage", "each tag gets a file of its own; name a folder with --output-dir");
    }
    if (!formats.includes(format))
      throw failure("usage", `unknown --format ${quote(format)}; use cbor or json`);
    const files = await (format === "cbor" ? tagFiles(file, terminal) : releaseFiles(file, folder, terminal));
    const outputs = files.map(({ name, bytes }) => ({ file: join(folder, name), bytes }));
    const paths = outputs.map((output) => output.file);
    terminal.saveAll(outputs);
    for (const path of paths) terminal.say(`>> extracted ${quoted(path)}`);
    terminal.result({ file, outputs: paths });
  },
});

async function tagFiles(file: string, terminal: Terminal): Promise<Files> {
  const { tags } = await terminal.take(extractTags(file, terminal.options));
  return tags.map(({ kind, bytes }, index) => ({ name: extractedName(index, kind, "cbor"), bytes }));
}

/** corimkit.yaml and corim.json are names that people use too, so only an earlier extraction is replaced. */
async function releaseFiles(file: string, folder: string, terminal: Terminal): Promise<Files> {
  const { EXTRACTED_HEADING, extractRelease } = await import("../../release/convert/extract-release.js");
  const { files } = await terminal.take(extractRelease(file, terminal.options));
  const paths = files.map(({ name }) => join(folder, name));
  const release = paths.at(-1) as string;
  const earlier =
    existsSync(release) && asText(readInput(release, new Report()).bytes)?.startsWith(EXTRACTED_HEADING);
  const taken = earlier ? undefined : paths.findLast((path) => existsSync(path));
  if (taken)
    throw failure("output-conflict", "exists, and is not replaced; choose an empty folder", { file: taken });
  return files;
}
