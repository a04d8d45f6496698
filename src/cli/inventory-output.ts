import { join } from "node:path";
import { failure } from "../core/findings.js";
import { printableJson } from "../core/printable.js";
import { type InventoryOptions, type InventoryOutput, inventoryFormats } from "../inventory/options.js";
import { stateFile } from "../inventory/state/state.js";
import { isStandardOutput } from "../node/destination.js";
import { isFolder, listFolder } from "../node/folder.js";
import { canonicalPath } from "../node/paths.js";
import type { FlagTable, FlagValues } from "./command.js";
import { numberIn } from "./flag-values.js";
import { quoted, type Terminal } from "./terminal.js";

export const inventoryFlags = {
  state: { value: "DIR", required: true, describe: "the folder that keeps the records and events" },
  format: { value: "TEXT", choices: inventoryFormats, describe: "what to write; json by default" },
  output: {
    short: "o",
    value: "FILE",
    describe: "the file to write, or for coswid the folder; standard output by default",
  },
  "software-id": { value: "TEXT", repeatable: true, describe: "list only the software with this identifier" },
  "ids-only": { describe: "for swima: identifiers without the full records" },
  "request-id": { value: "NUMBER", describe: "for swima: the request that is answered; 0 by default" },
} as const satisfies FlagTable;

type InventoryValues = FlagValues<typeof inventoryFlags>;

/** Refuses an output that cannot be delivered, before a scan records anything. */
export function inventoryOptions(values: InventoryValues, terminal: Terminal): InventoryOptions {
  const { state, format = "json", output = "-" } = values;
  if (output !== "-" && canonicalPath(output) === canonicalPath(stateFile(state))) {
    throw failure("output-conflict", "this is the state itself; choose another output", { file: output });
  }
  if (isStandardOutput(output) && terminal.json && (format !== "json" || output !== "-")) {
    throw failure("usage", `--json and --format ${format} cannot share standard output; pass --output`);
  }
  if (isStandardOutput(output) && ["coswid", "uswid", "swima"].includes(format) && process.stdout.isTTY) {
    throw failure("usage", "binary output is not written to a terminal; redirect it, or pass --output");
  }
  return {
    ...terminal.options,
    outputs: [output],
    format: format as InventoryOptions["format"],
    softwareIds: values["software-id"],
    idsOnly: values["ids-only"],
    requestId: numberIn(values["request-id"]),
  };
}

export function deliver(
  { bytes, files, ...plain }: InventoryOutput,
  { output = "-" }: InventoryValues,
  terminal: Terminal,
): void {
  terminal.result(plain);
  if (files) saveTags(files, output, terminal);
  else if (bytes || output !== "-") {
    terminal.save({ file: output, bytes: bytes ?? Buffer.from(`${printableJson(plain)}\n`) });
  } else if (!terminal.json) {
    // For a few thousand records, JSON.stringify is done before the streaming writer has warmed up.
    terminal.print(`${printableJson(plain)}\n`);
  }
  if (output === "-") return;
  terminal.result({ output });
  terminal.say(`>> wrote ${files ? `${files.length} tag(s) to ` : ""}${quoted(output)}`);
}

function saveTags(files: NonNullable<InventoryOutput["files"]>, folder: string, terminal: Terminal): void {
  terminal.saveAll(files.map(({ name, bytes }) => ({ file: join(folder, name), bytes })));
  const written = new Set(files.map(({ name }) => name));
  const isStale = (name: string): boolean => /^\d+-.*\.cbor$/.test(name) && !written.has(name);
  const stale = isFolder(folder) ? listFolder(folder, isStale) : [];
  if (stale.length === 0) return;
  const message = `this and ${stale.length - 1} more in its folder are from an earlier run, and not part of this one; remove them`;
  terminal.report([{ code: "output-conflict", severity: "warning", file: stale[0], message }]);
}
