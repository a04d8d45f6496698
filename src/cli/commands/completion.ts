import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { catalogue, groups, wordsUnder } from "../catalogue.js";
import { command, type Flags } from "../command.js";
import { type Stop, scripts } from "../completion-scripts.js";
import { globalFlags } from "../shared-flags.js";

const shells = Object.keys(scripts);

export default command({
  flags: { "no-descriptions": { describe: "as in cocli; the scripts never have descriptions" } },
  operands: { usage: shells.join("|"), least: 1, most: 1, choices: shells },
  example: "bash > ~/.local/share/bash-completion/completions/corimkit",
  async run(_values, terminal, [shell = ""]) {
    const write = shells.includes(shell) ? scripts[shell] : undefined;
    if (!write) throw failure("usage", `unknown shell ${quote(shell)}; use one of ${shells.join(", ")}`);
    const script = write(await stops());
    terminal.print(script);
    terminal.result({ script });
  },
});

async function stops(): Promise<Stop[]> {
  const everywhere: Flags = { ...globalFlags, help: { describe: "show help" } };
  const all: Stop[] = [undefined, ...Object.keys(groups)].map((group) => ({
    path: group ?? "",
    words: [...wordsUnder(group).keys()],
    flags: everywhere,
  }));
  for (const { name, load } of catalogue) {
    const { flags, operands } = (await load()).default;
    all.push({ path: name, words: operands?.choices ?? [], flags: { ...flags, ...everywhere } });
  }
  return all;
}
