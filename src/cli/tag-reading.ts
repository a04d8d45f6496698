import type { WithFindings } from "../core/report.js";
import { isFolder } from "../node/folder.js";
import type { displayComid } from "../review/display/read-tag.js";
import type { validateComid } from "../review/validate/validate-tag.js";
import { type BatchWork, runBatch } from "./batch.js";
import { type Command, command } from "./command.js";
import { listFiles, requireFiles, tagExtensions } from "./file-lists.js";
import { quoted, type Terminal } from "./terminal.js";

interface Reading {
  /** The help for `--file`. */
  readonly describe: string;
  readonly example: string;
  /** A file in a folder is taken if its name ends in one of these. */
  readonly extensions: readonly string[];
  /** Whether the command has `--profile`. */
  readonly takesProfile?: boolean;
  /** Whether a folder may be named in place of a file. cocli's commands refuse that. */
  readonly takesFolderAsFile?: boolean;
}

type BatchFor = (
  terminal: Terminal,
  files: readonly string[],
  profile?: string,
) => BatchWork | Promise<BatchWork>;

const profileFlag = {
  profile: { value: "TEXT", describe: "also check the rules of the profile with this URI or OID" },
} as const;

export function readingCommand(
  { describe, example, extensions, takesProfile, takesFolderAsFile }: Reading,
  batchFor: BatchFor,
): Command {
  return command({
    flags: {
      file: { short: "f", value: "FILE", repeatable: true, describe },
      dir: { short: "d", value: "DIR", repeatable: true, describe: "a folder of them" },
      ...(takesProfile ? profileFlag : ({} as typeof profileFlag)),
    },
    example,
    async run({ file, dir, profile }, terminal) {
      const bareFolders = takesFolderAsFile ? file.filter(isFolder) : [];
      const folders = [...bareFolders, ...dir];
      const named = file.filter((name) => !bareFolders.includes(name));
      const { files, complete } = listFiles(named, folders, extensions, terminal);
      if (complete) requireFiles(files, folders, "--file or --dir", extensions);
      await runBatch(files, await batchFor(terminal, files, profile), terminal);
    },
  });
}

function inCbor(kind: string): Reading {
  return {
    describe: "a file, in CBOR",
    example: `-f gizmo.cbor -d ${kind.replace(/s?$/, "s")}`,
    extensions: tagExtensions(kind),
  };
}

export function softwareTagFiles(example: string, moreExtensions: readonly string[] = []): Reading {
  const extensions = [...tagExtensions("coswid"), ".swidtag", ".uswid", ...moreExtensions];
  return { describe: "a SWID tag in XML, a CoSWID or a uSWID container", example, extensions };
}

export function displayCommand(kind: string, display: typeof displayComid): Command {
  const files = inCbor(kind);
  return readingCommand(kind === "coswid" ? softwareTagFiles(files.example) : files, (terminal) => ({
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
  return readingCommand({ ...inCbor(kind), takesProfile: kind === "comid" }, (terminal, _files, profile) =>
    validation((file) => validate(file, { ...terminal.options, profile }), terminal),
  );
}

export function validation(
  validate: (file: string) => Promise<WithFindings<object>>,
  terminal: Terminal,
): BatchWork {
  return {
    async each(file) {
      const result = await terminal.take(validate(file));
      terminal.say(`[valid] ${quoted(file)}`);
      return result;
    },
    failed: (file, reason) => `[invalid] ${quoted(file)}: ${reason}`,
    noun: "validation(s)",
  };
}
