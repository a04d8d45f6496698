import type { Terminal } from "./terminal.js";

export interface Flag {
  readonly describe: string;
  readonly short?: string;
  /** What the value is called in messages and completion; missing for a switch. */
  readonly value?: "FILE" | "DIR" | "TEXT" | "NUMBER";
  readonly repeatable?: boolean;
  readonly required?: boolean;
  /** Offered by help and completion. The library checks the value, and may take more spellings. */
  readonly choices?: readonly string[];
  /** It can also come from the environment or the config file. */
  readonly setting?: boolean;
  /** It names an output, although it is not called so. */
  readonly writes?: boolean;
  /** The output may hold this input whole, so the library decides whether it can be replaced. */
  readonly embedded?: boolean;
}

export type Flags = Record<string, Flag>;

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

export type Values<F extends Flags> = { readonly [K in keyof F]: ValueOf<F[K]> };

interface Operands {
  /** As the usage line shows them: `[DIR]`, `PATH...`. */
  readonly usage: string;
  readonly least: number;
  readonly most: number;
  readonly choices?: readonly string[];
}

export interface Command<F extends Flags = Flags> {
  readonly flags: F;
  readonly operands?: Operands;
  /** What follows the command's name in its example. */
  readonly example: string;
  run(values: Values<F>, terminal: Terminal, operands: string[]): Promise<void>;
}

export function command<const F extends Flags>(definition: Command<F>): Command {
  return definition as unknown as Command;
}

/** A command's name and summary are known without loading it, which keeps start-up short. */
export interface Listing {
  readonly name: string;
  readonly summary: string;
  load(): Promise<{ default: Command }>;
}
