import { displayCorim } from "../../review/display/read-corim.js";
import { command } from "../command.js";

export default command({
  flags: {
    file: { short: "f", value: "FILE", required: true, describe: "the CoRIM, signed or not" },
    "show-tags": { short: "v", describe: "also show what is in each tag" },
  },
  example: "-f signed-gizmo.cbor --show-tags",
  async run({ file, "show-tags": showTags }, terminal) {
    const shown = await terminal.take(displayCorim(file, { ...terminal.options, showTags }));
    terminal.result({ file, ...shown });
    if (shown.meta !== undefined) {
      terminal.say("Meta:");
      terminal.printJson(shown.meta);
    }
    terminal.say("Corim:");
    terminal.printJson(shown.corim);
    if (shown.tags) terminal.say("Tags:");
    for (const [index, tag] of (shown.tags ?? []).entries()) {
      terminal.say(`>> [ ${index} ]`);
      terminal.printJson(tag);
    }
  },
});
