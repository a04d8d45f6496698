import type { Terminal } from "./terminal.js";

export interface Flag {
  readonly describe: string;
  readonly short?: string;
  /** The kind of value that the flag takes. A switch has none. */
  readonly value?: "FILE" | "DIR" | "TEXT" | "NUMBER";
  readonly repeatable?: boolean;
  readonly required?: boolean;
  /** Offered by help and completion. The library checks the value, and may take more spellings. */
  readonly choices?: readonly string[];
  /** Help lists the flag apart, under this heading, since few users of the command need it. */
  readonly heading?: string;
  /** The value can also come from the environment or the config file. */
  readonly setting?: boolean;
  /** The flag names an output. `--output` and `--output-dir` need not say so. */
  readonly writes?: boolean;
  /** The output may contain this whole input, so replacing it need not lose anything. The library decides. */
  readonly embedded?: boolean;
}

export type FlagTable = Record<string, Flag>;

export function isPath({ value }: Flag): boolean {
  return value === "FILE" || value === "DIR";
}

type ValueOf<F extends Flag> = F extends { repeatable: true }
  ? string[]
  : F extends { required: true }
    ? string
    : F extends { value: string }
      ? string | undefined
      : boolean;

export type FlagValues<F extends FlagTable> = { readonly [K in keyof F]: ValueOf<F[K]> };

interface Operands {
  /** As the usage line shows them: `[DIR]`, `PATH...`. */
  readonly usage: string;
  readonly least: number;
  readonly most: number;
  readonly choices?: readonly string[];
}

export interface Command<F extends FlagTable = FlagTable> {
  readonly flags: F;
  readonly operands?: Operands;
  /** What follows the command's name in its example. */
  readonly example: string;
  run(values: FlagValues<F>, terminal: Terminal, operands: string[]): Promise<void>;
}

export function command<const F extends FlagTable>(definition: Command<F>): Command {
  return definition as unknown as Command;
}

/** A command's name and summary are known without loading it, which keeps start-up short. */
export interface ListedCommand {
  readonly name: string;
  readonly summary: string;
  load(): Promise<{ default: Command }>;
}
