import { targets } from "../formats/generations/targets.js";
import type { FlagTable } from "./command.js";

/** Every command takes these. */
export const globalFlags = {
  target: {
    value: "TEXT",
    choices: targets,
    setting: true,
    describe: "the generation to write; ietf by default",
  },
  strict: { setting: true, describe: "make warnings errors" },
  "allow-loss": { setting: true, describe: "leave out, with a warning, what the output cannot hold" },
  "max-size": {
    value: "TEXT",
    setting: true,
    describe: "the largest manifest or template to read; 256MiB by default",
  },
  json: { describe: "print the result as one JSON document" },
  config: { value: "FILE", describe: "the config file" },
} as const satisfies FlagTable;

export const outputDirFlag = {
  "output-dir": { short: "o", value: "DIR", describe: "the folder to write to; the current one by default" },
} as const satisfies FlagTable;

/** With one of these, something is printed and the command does not run. */
export const informingFlags = {
  help: { short: "h", describe: "show this help" },
  version: { describe: "show corimkit's version" },
} as const satisfies FlagTable;

export const taggedFlag = {
  tagged: { describe: "put the CoSWID's own CBOR tag, 1398229316, around the result" },
} as const;
