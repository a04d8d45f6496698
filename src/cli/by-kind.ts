import { failure } from "../core/findings.js";
import type { Command, Flag, Flags } from "./command.js";
import { groupOf } from "./file-kind.js";

type Signable = "corim" | "coswid" | "swid";

const kindNames = { corim: "a CoRIM", coswid: "a CoSWID", swid: "SWID XML" };

/** A command that runs `corim VERB`, `coswid VERB` or `swid VERB`, by what its file holds. It has the flags of all three. */
export function byKind(
  verb: string,
  commands: Record<Signable, Command>,
  own: Flags,
  example: string,
): Command {
  const { corim, swid } = commands;
  const xmlOnly = Object.entries(swid.flags)
    .filter(([name]) => !(name in corim.flags))
    .map(([name, flag]): [string, Flag] => [name, { ...flag, describe: `for SWID XML: ${flag.describe}` }]);
  const flags: Flags = { ...corim.flags, ...Object.fromEntries(xmlOnly), ...own };
  return {
    flags,
    example,
    async run(values, terminal, operands) {
      const given = values as Record<string, unknown>;
      const group = await groupOf(given.file as string, terminal);
      const kind = group === "coswid" || group === "swid" ? group : "corim";
      const chosen = commands[kind];
      // A flag that was passed over could be one that asks for a check.
      const unused = Object.keys(flags).find(
        (name) => !(name in chosen.flags) && !flags[name]?.setting && [given[name]].flat().some(Boolean),
      );
      if (unused) {
        const message = `--${unused} does not apply to ${kindNames[kind]}; see corimkit ${kind} ${verb} --help`;
        throw failure("usage", message, { file: given.file as string });
      }
      await chosen.run(values, terminal, operands);
    },
  };
}
