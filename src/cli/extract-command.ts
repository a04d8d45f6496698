import { join } from "node:path";
import { failure } from "../core/findings.js";
import { readInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import { Report } from "../core/report.js";
import { asText } from "../core/text.js";
import { extractedName } from "../formats/corim/embedded-tag.js";
import { exists, isFolder, listFolder } from "../node/folder.js";
import { type ExtractedTag, extractTags } from "../review/display/read-corim.js";
import { type Command, command } from "./command.js";
import { refuseExisting } from "./file-lists.js";
import { outputDirFlag } from "./shared-flags.js";
import { quoted, type Terminal } from "./terminal.js";

const formats = ["cbor", "json"];
const MOST_NAMED = 20;

type Extracted = { name: string; bytes: Uint8Array }[];

interface Extraction {
  readonly file: string;
  readonly folder: string;
  readonly format: string;
}

export function extractCommand(
  describe: string,
  extract: (extraction: Extraction, terminal: Terminal) => Promise<Extracted>,
): Command {
  return command({
    flags: {
      file: { short: "f", value: "FILE", required: true, describe },
      ...outputDirFlag,
      format: {
        value: "TEXT",
        choices: formats,
        describe: "cbor, the default, saves the tags as they are; json saves templates and a corimkit.yaml",
      },
    },
    example: "signed-gizmo.cbor -o tags",
    async run({ file, "output-dir": folder = ".", format = "cbor" }, terminal) {
      if (folder === "-") {
        throw failure("usage", "each tag gets a file of its own; name a folder with --output-dir");
      }
      if (!formats.includes(format))
        throw failure("usage", `unknown --format ${quote(format)}; use cbor or json`);
      const files = await extract({ file, folder, format }, terminal);
      const outputs = files.map(({ name, bytes }) => ({ file: join(folder, name), bytes }));
      const paths = outputs.map((output) => output.file);
      terminal.saveAll(outputs);
      for (const path of paths) terminal.say(`>> extracted ${quoted(path)}`);
      tellOfEarlierTags(folder, format, paths, terminal);
      terminal.result({ file, outputs: paths });
    },
  });
}

export async function tagsOfCorim(
  { file, folder, format }: Extraction,
  terminal: Terminal,
): Promise<Extracted> {
  if (format === "json") return releaseFiles(file, folder, terminal);
  return asFiles(await terminal.take(extractTags(file, terminal.options)));
}

export function asFiles({ tags }: { tags: readonly ExtractedTag[] }): Extracted {
  return tags.map(({ kind, bytes }, index) => ({ name: extractedName(index, kind, "cbor"), bytes }));
}

/**
 * Names the tags that an earlier extraction left in the folder, since `corim create -M` would bundle them with the new
 * ones. They are not deleted, since the user may have changed them.
 */
function tellOfEarlierTags(folder: string, extension: string, written: string[], terminal: Terminal): void {
  const current = new Set(written);
  const isEarlier = (name: string): boolean =>
    /^\d{6,}-[a-z]+\.(\w+)$/.exec(name)?.[1] === extension && !current.has(join(folder, name));
  const earlier = isFolder(folder) ? listFolder(folder, isEarlier) : [];
  const unnamed = earlier.length - MOST_NAMED;
  terminal.report(
    earlier.slice(0, MOST_NAMED).map((file, index) => {
      const others = index === MOST_NAMED - 1 && unnamed > 0 ? `, and so are ${unnamed} more` : "";
      const message = `this is left from an earlier extraction${others}; remove what is not part of this CoRIM, or extract into an empty folder`;
      return { code: "left-over", severity: "notice", file, message };
    }),
  );
}

/** corimkit.yaml and corim.json are names that people use too, so only an earlier extraction is replaced. */
async function releaseFiles(file: string, folder: string, terminal: Terminal): Promise<Extracted> {
  const { EXTRACTED_HEADING, extractRelease } = await import("../release/convert/extract-release.js");
  const { files } = await terminal.take(extractRelease(file, terminal.options));
  const paths = files.map(({ name }) => join(folder, name));
  const release = paths.at(-1) as string;
  const earlier =
    exists(release) && asText(readInput(release, new Report()).bytes)?.startsWith(EXTRACTED_HEADING);
  if (!earlier) refuseExisting(paths);
  return files;
}
