// Every command accepts the global flags, so that a script can pass them to all. Help lists each flag only for the
// commands that it has an effect on.
import type { Flag, FlagTable } from "./command.js";
import { globalFlags, informingFlags } from "./shared-flags.js";

interface Use {
  readonly flag: keyof typeof globalFlags;
  /** Matches the names of the commands that use the flag. */
  readonly by: RegExp;
  /** What the flag does there, where that is not its usual meaning. */
  readonly describe?: string;
}

/** A flag that has no row here applies to every command. */
const uses: readonly Use[] = [
  { flag: "target", by: /^(?:init|build|convert|(?:corim|comid|coswid|cotl) create)$/ },
  {
    flag: "target",
    by: /validate$|^(?:corim )?(?:sign|submit)$/,
    describe: "also check that the file suits the readers of this generation",
  },
  { flag: "target", by: /^(?:appraise|report)$/, describe: "also give the verdict of this Veraison release" },
  { flag: "target", by: /^sandbox$/, describe: "accept only this generation; any by default" },
  { flag: "strict", by: /^(?!init|completion|viewer|key |measure (?!uki))/ },
  { flag: "allow-loss", by: /^(?:build|convert|learn|export|(?:corim|comid) create)$|^inventory |sign$/ },
  { flag: "allow-loss", by: /^(?:corim|coswid) timestamp$/ },
  { flag: "max-size", by: /^(?!init|completion|viewer|key |measure|fingerprint|inventory events)/ },
];

/** The global flags that the command uses. */
export function commonFlagsOf(command: string): [string, Flag][] {
  const all: FlagTable = { ...globalFlags, help: informingFlags.help };
  return Object.entries(all).flatMap(([name, flag]): [string, Flag][] => {
    const rows = uses.filter((use) => use.flag === name);
    const use = rows.find(({ by }) => by.test(command));
    return use || rows.length === 0 ? [[name, { ...flag, describe: use?.describe ?? flag.describe }]] : [];
  });
}
