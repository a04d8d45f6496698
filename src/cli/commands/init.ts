import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { copyStarter, starterKinds } from "../../release/init.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    kind: { value: "TEXT", choices: starterKinds, describe: "what is released; firmware by default" },
  },
  operands: { usage: "[DIR]", least: 0, most: 1 },
  example: "gizmo --kind firmware",
  async run({ kind = "firmware" }, terminal, [folder = "."]) {
    if (!starterKinds.some((known) => known === kind)) {
      throw failure("usage", `unknown --kind ${quote(kind)}; use one of ${starterKinds.join(", ")}`);
    }
    // Every chunk of the bundle is directly in dist/, beside templates/.
    const starter = fileURLToPath(new URL(`../templates/${kind}`, import.meta.url));
    const { files } = await terminal.take(copyStarter(starter, folder));
    for (const file of files) terminal.say(`>> created ${quoted(file)}`);
    terminal.say(`>> next: corimkit build ${quoted(join(folder, "corimkit.yaml"))} -o corim.cbor`);
    terminal.result({ outputs: files });
  },
});
