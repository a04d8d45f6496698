import type { displayComid, validateComid } from "../audit/read-tag.js";
import { type Batch, requireFiles, runBatch } from "./batch.js";
import { type Command, command } from "./command.js";
import { listFiles, tagExtensions } from "./file-lists.js";
import { quoted, type Terminal } from "./terminal.js";

function readingCommand(kind: string, batchFor: (terminal: Terminal) => Batch): Command {
  return command({
    flags: {
      file: { short: "f", value: "FILE", repeatable: true, describe: "a file, in CBOR" },
      dir: { short: "d", value: "DIR", repeatable: true, describe: "a folder of them" },
    },
    example: `-f gizmo.cbor -d ${kind.replace(/s?$/, "s")}`,
    async run({ file, dir }, terminal) {
      const { files, complete } = listFiles(file, dir, tagExtensions(kind), terminal);
      if (complete) requireFiles(files, dir, "--file or --dir", tagExtensions(kind));
      await runBatch(files, batchFor(terminal), terminal);
    },
  });
}

export function displayCommand(kind: string, display: typeof displayComid): Command {
  return readingCommand(kind, (terminal) => ({
    async each(file) {
      const { template } = await terminal.take(display(file, terminal.options));
      terminal.say(`>> [${file}]`);
      terminal.printJson(template);
      return { template };
    },
    failed: (file, reason) => `>> failed displaying ${quoted(file)}: ${reason}`,
    noun: "display(s)",
  }));
}

export function validateCommand(kind: string, validate: typeof validateComid): Command {
  return readingCommand(kind, (terminal) => ({
    async each(file) {
      const result = await terminal.take(validate(file, terminal.options));
      terminal.say(`[valid] ${quoted(file)}`);
      return result;
    },
    failed: (file, reason) => `[invalid] ${quoted(file)}: ${reason}`,
    noun: "validation(s)",
  }));
}
