// For the short commands, such as `verify`, which choose what to do by the kind of their file.
import { CborReader } from "../cbor/reader.js";
import { CorimkitError } from "../core/findings.js";
import { limits } from "../core/limits.js";
import { Report } from "../core/report.js";
import { isTagKind, type TagKind } from "../formats/corim/embedded-tag.js";
import { identify } from "../formats/document.js";
import { identifyFile } from "../manifest/identify.js";
import { readAhead } from "../node/read.js";
import { scratchContext } from "../schema/context.js";
import type { Terminal } from "./terminal.js";

export type CommandGroup = "corim" | "swid" | TagKind;

/**
 * The group of commands that reads this file. There is none for a file that is missing, damaged or of another kind.
 * Callers give such a file to the CoRIM command, which says what is wrong with it.
 */
export function groupOf(file: string, terminal: Terminal): Promise<CommandGroup | undefined> {
  return new Report().attempt(async (): Promise<CommandGroup | undefined> => {
    const content = await identifyFile(readAhead(file, terminal.options.maxSize ?? limits.size));
    if (content.kind === "xml") return "swid";
    if (content.kind === "uswid") return "coswid";
    if (content.kind !== "cbor") return undefined;
    const kind = identify(new CborReader(content.bytes), scratchContext(), 0)?.kind;
    if (kind === "signed-coswid") return "coswid";
    if (kind === "corim" || kind === "signed-corim") return "corim";
    return isTagKind(kind) ? kind : undefined;
  });
}

/**
 * A handler for the failure of a CoRIM command that was given another kind of file. That command asks for a CoRIM, so
 * its message is replaced by `needed`, which says all that the short command takes. Its other findings are dropped.
 */
export function sayingWhatIsNeeded(file: string, needed: string): (error: unknown) => never {
  const ending = /; [^;]*CoRIM is needed here$/;
  return (error) => {
    const findings = error instanceof CorimkitError ? error.findings : [];
    const refusal = findings.find(
      (finding) => finding.code === "wrong-kind" && finding.file === file && ending.test(finding.message),
    );
    if (!refusal) throw error;
    throw new CorimkitError([{ ...refusal, message: refusal.message.replace(ending, `; ${needed}`) }]);
  };
}
