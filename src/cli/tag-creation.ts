import { signals } from "../node/interruption.js";
import { createComid } from "../release/create-tag.js";
import { runBatch } from "./batch.js";
import { type Command, command } from "./command.js";
import { listFiles, planOutputs, requireFiles, templateExtensions } from "./file-lists.js";
import { comidsMadeAhead } from "./made-ahead.js";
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

      const named = new Set(values.template);
      const inFolders = create === createComid ? [...plan].filter(([template]) => !named.has(template)) : [];
      const madeAhead = comidsMadeAhead(inFolders, creating);

      const make = async (template: string, file: string): Promise<Uint8Array> => {
        const ahead = await madeAhead(template);
        if (ahead) {
          terminal.report(ahead.findings);
          return ahead.bytes;
        }
        await signals.beforeReading(template);
        return (await terminal.take(create(template, { outputs: [file], ...creating }))).bytes;
      };
      const each = async (template: string): Promise<object> => {
        const file = plan.get(template) as string;
        terminal.save({ file, bytes: await make(template, file) });
        terminal.say(`>> created ${quoted(file)} from ${quoted(template)}`);
        return { output: file };
      };
      const failed = (file: string, reason: string): string =>
        `>> creation failed for ${quoted(file)}: ${reason}`;
      await runBatch([...plan.keys()], { each, failed, noun: "creation(s)" }, terminal);
    },
  });
}
