import { judgeFiles, orThrow, type Verdict } from "../audit/validate-swid/validate-swid.js";
import type { Command } from "./command.js";
import { tagExtensions } from "./file-lists.js";
import { readingCommand, validation } from "./tag-reading.js";

/** `swid validate` and `coswid validate`. All files are read before the first verdict, which depends on the others. */
export function swidValidateCommand(example: string, moreExtensions: readonly string[] = []): Command {
  const extensions = [...tagExtensions("coswid"), ".swidtag", ".uswid", ...moreExtensions];
  const describe = "a SWID tag in XML, a CoSWID or a uSWID container";
  return readingCommand({ describe, example, extensions }, async (terminal, files) => {
    const verdicts = (await judgeFiles(files, terminal.options)).values();
    return validation(async () => orThrow(verdicts.next().value as Verdict), terminal);
  });
}
