import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { readersOfTarget, type Target } from "../../formats/generations/targets.js";
import { copyStarter, starterKinds } from "../../release/init.js";
import { RELEASE_FILE } from "../../release/release-file.js";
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
    // Only a target from the flag is written into the release file. One from a setting may differ between machines.
    const { target: given, defaultTarget = "ietf" } = terminal.creating;
    const target = given ?? defaultTarget;
    const { files } = await terminal.take(copyStarter(starter, folder, given));
    for (const file of files) terminal.say(`>> created ${quoted(file)}`);
    terminal.say(`>> the target is ${target}, which is read by ${readersOfTarget[target]}`);
    if (target === "ietf")
      terminal.say(">> Veraison services up to v0.0.2608 need another target, which --target chooses");
    else if (!(await fitsTarget(starter, target))) {
      const message = `this starter has fields that readers of ${target} do not know; the build names each of them, so that you can replace it`;
      terminal.report([
        { code: "target-unknown", severity: "notice", message, file: join(folder, RELEASE_FILE) },
      ]);
    }
    terminal.say(`>> next: corimkit build ${quoted(join(folder, RELEASE_FILE))} -o corim.cbor`);
    terminal.result({ outputs: files, target });
  },
});

async function fitsTarget(starter: string, target: Target): Promise<boolean> {
  const { buildRelease } = await import("../../release/build.js");
  const { findings } = await buildRelease(join(starter, RELEASE_FILE), { target, allowLoss: true });
  return !findings.some(({ code }) => code === "target-unknown" || code === "target-loss");
}
