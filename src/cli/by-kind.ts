import { failure } from "../core/findings.js";
import type { Command, Flag, FlagTable } from "./command.js";
import { groupOf, sayingWhatIsNeeded } from "./file-kind.js";

const kindNames = { corim: "a CoRIM", coswid: "a CoSWID", swid: "SWID XML" };

type Signable = keyof typeof kindNames;

interface ShortCommand {
  readonly verb: string;
  readonly commands: Record<Signable, Command>;
  /** New descriptions for the flags whose own speak only of a CoRIM. */
  readonly descriptions: Record<string, string>;
  /** The end of the message for a file of any other kind. */
  readonly needed: string;
  readonly example: string;
}

/**
 * A command that runs `corim VERB`, `coswid VERB` or `swid VERB`, by what its file holds. It has the flags of all
 * three.
 */
export function byKind({ verb, commands, descriptions, needed, example }: ShortCommand): Command {
  const flags: FlagTable = {};
  for (const [kind, command] of Object.entries(commands) as [Signable, Command][]) {
    const heading = kind === "corim" ? undefined : `Only for ${kindNames[kind]}`;
    for (const [name, flag] of Object.entries<Flag>(command.flags)) {
      flags[name] ??= { ...flag, describe: descriptions[name] ?? flag.describe, heading };
    }
  }
  return {
    flags,
    example,
    async run(values, terminal, operands) {
      const given = values as Record<string, unknown>;
      const file = given.file as string;
      // Ignoring a flag is not safe, since it may be one that asks for a check.
      const strayFlag = (kind: Signable): string | undefined =>
        Object.keys(flags).find(
          (name) =>
            !(name in commands[kind].flags) && !flags[name]?.setting && [given[name]].flat().some(Boolean),
        );
      const group = await groupOf(file, terminal);
      const isSignable = group === "corim" || group === "coswid" || group === "swid";
      // Any other file goes to a command that takes these flags, so that the error is about the file.
      const fallback = (["corim", "coswid", "swid"] as const).find((kind) => !strayFlag(kind)) ?? "corim";
      const kind = isSignable ? group : fallback;
      const stray = strayFlag(kind);
      if (stray) {
        const message = `--${stray} does not apply to ${kindNames[kind]}; see corimkit ${kind} ${verb} --help`;
        throw failure("usage", message, { file });
      }
      const running = commands[kind].run(values, terminal, operands);
      await (isSignable ? running : running.catch(sayingWhatIsNeeded(file, needed)));
    },
  };
}
