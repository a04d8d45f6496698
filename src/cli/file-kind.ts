import { CborReader } from "../cbor/reader.js";
import { limits } from "../core/limits.js";
import { Report } from "../core/report.js";
import { isTagKind } from "../formats/corim/embedded-tag.js";
import { identify } from "../formats/document.js";
import { identifyFile } from "../manifest/identify.js";
import { readAhead } from "../node/read.js";
import { scratchContext } from "../schema/context.js";
import type { Terminal } from "./terminal.js";

export type Group = "corim" | "comid" | "cotl" | "cots" | "coswid" | "swid";

/**
 * The group of commands that reads this file. A file that is missing, damaged or of another kind counts as a CoRIM,
 * and that command then says what is wrong with it.
 */
export async function groupOf(file: string, terminal: Terminal): Promise<Group> {
  const group = await new Report().attempt(async (): Promise<Group | undefined> => {
    const content = await identifyFile(readAhead(file, terminal.options.maxSize ?? limits.size));
    if (content.kind === "xml") return "swid";
    if (content.kind === "uswid") return "coswid";
    if (content.kind !== "cbor") return undefined;
    const kind = identify(new CborReader(content.bytes), scratchContext(), 0)?.kind;
    if (kind === "signed-coswid") return "coswid";
    return isTagKind(kind) ? kind : undefined;
  });
  return group ?? "corim";
}
