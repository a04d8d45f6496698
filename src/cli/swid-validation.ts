import { type FileVerdict, judgeFiles, orThrow } from "../review/validate/validate-swid.js";
import type { Command } from "./command.js";
import { readingCommand, softwareTagFiles, validation } from "./tag-reading.js";

/** `swid validate` and `coswid validate`. All files are read first, since a tag may link to one in another file. */
export function swidValidateCommand(example: string, moreExtensions: readonly string[] = []): Command {
  return readingCommand(softwareTagFiles(example, moreExtensions), async (terminal, files) => {
    const verdicts = (await judgeFiles(files, terminal.options)).values();
    return validation(async () => orThrow(verdicts.next().value as FileVerdict), terminal);
  });
}
