import { signals } from "../node/interruption.js";
import type { createComid } from "../release/create-tag.js";
import { runBatch } from "./batch.js";
import { type Command, command } from "./command.js";
import { listFiles, planOutputs, requireFiles, templateExtensions } from "./file-lists.js";
import { outputDirFlag, taggedFlag } from "./shared-flags.js";
import { quoted } from "./terminal.js";

/** `create` for each kind of tag that has a template of its own. */
export function createCommand(create: typeof createComid, example: string, { canTag = false } = {}): Command {
  return command({
    flags: {
      template: { short: "t", value: "FILE", repeatable: true, describe: "a template, in JSON or YAML" },
      "template-dir": { short: "T", value: "DIR", repeatable: true, describe: "a folder of templates" },
      ...outputDirFlag,
      ...(canTag && taggedFlag),
    },
    example,
    async run(values, terminal) {
      const { files, complete } = listFiles(
        values.template,
        values["template-dir"],
        templateExtensions,
        terminal,
      );
      if (complete) {
        requireFiles(files, values["template-dir"], "--template or --template-dir", templateExtensions);
      }
      const plan = planOutputs(files, values["output-dir"] ?? ".");
      const creating = {
        ...terminal.creating,
        ...("tagged" in values && values.tagged === true && { tagged: true }),
      };

      const each = async (template: string): Promise<object> => {
        const file = plan.get(template) as string;
        await signals.beforeReading(template);
        const { bytes } = await terminal.take(create(template, { outputs: [file], ...creating }));
        terminal.save({ file, bytes });
        terminal.say(`>> created ${quoted(file)} from ${quoted(template)}`);
        return { output: file };
      };
      const failed = (file: string, reason: string): string =>
        `>> creation failed for ${quoted(file)}: ${reason}`;
      await runBatch([...plan.keys()], { each, failed, noun: "creation(s)" }, terminal);
    },
  });
}
