import { judgeFiles, orThrow, type Verdict } from "../review/validate/validate-swid.js";
import type { Command } from "./command.js";
import { readingCommand, softwareTagFiles, validation } from "./tag-reading.js";

/** `swid validate` and `coswid validate`. All files are read before the first verdict, which depends on the others. */
export function swidValidateCommand(example: string, moreExtensions: readonly string[] = []): Command {
  return readingCommand(softwareTagFiles(example, moreExtensions), async (terminal, files) => {
    const verdicts = (await judgeFiles(files, terminal.options)).values();
    return validation(async () => orThrow(verdicts.next().value as Verdict), terminal);
  });
}
