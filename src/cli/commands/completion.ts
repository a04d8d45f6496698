import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { type Command, command, type FlagTable, type ListedCommand } from "../command.js";
import { type Stop, scripts } from "../completion-scripts.js";
import { flagsOf } from "../file-operands.js";
import { globalFlags } from "../shared-flags.js";

const shells = Object.keys(scripts);

/** The catalogue lists this command, so it passes itself in instead of being imported. */
interface AllCommands {
  readonly catalogue: readonly ListedCommand[];
  readonly groups: Record<string, string>;
  wordsUnder(group?: string): Map<string, string>;
}

export function completion(commands: AllCommands): Command {
  return command({
    flags: {
      "no-descriptions": { describe: "accepted as in cocli, and ignored: the scripts have no descriptions" },
    },
    operands: { usage: shells.join("|"), least: 1, most: 1, choices: shells },
    example: "bash > ~/.local/share/bash-completion/completions/corimkit",
    async run(_values, terminal, [shell = ""]) {
      const write = shells.includes(shell) ? scripts[shell] : undefined;
      if (!write) throw failure("usage", `unknown shell ${quote(shell)}; use one of ${shells.join(", ")}`);
      const script = write(await stops(commands));
      terminal.print(script);
      terminal.result({ script });
    },
  });
}

async function stops({ catalogue, groups, wordsUnder }: AllCommands): Promise<Stop[]> {
  const everywhere: FlagTable = { ...globalFlags, help: { describe: "show help" } };
  const all: Stop[] = [undefined, ...Object.keys(groups)].map((group) => ({
    path: group ?? "",
    words: [...wordsUnder(group).keys()],
    flags: everywhere,
  }));
  for (const { name, load } of catalogue) {
    const loaded = (await load()).default;
    all.push({
      path: name,
      words: loaded.operands?.choices ?? [],
      flags: { ...flagsOf(loaded), ...everywhere },
    });
  }
  return all;
}
