import { groups, wordsUnder } from "./catalogue.js";
import type { Command, Flag, Flags, Listing } from "./command.js";
import { flagsOf, operandUsage } from "./file-operands.js";
import { globalFlags, informingFlags } from "./shared-flags.js";

/** The first words of commands, by job. */
const jobs: Record<string, readonly string[]> = {
  "Make a release": ["init", "build", "sign", "key", "learn"],
  Measure: ["fingerprint", "measure", "inventory"],
  "Read and check a manifest": [
    "inspect",
    "validate",
    "verify",
    "diff",
    "check",
    "appraise",
    "report",
    "viewer",
  ],
  "Convert and deliver": ["convert", "extract", "export", "submit", "sandbox"],
  "One kind of file at a time, as in cocli": ["corim", "comid", "coswid", "swid", "cotl", "cots"],
};

/** Every command accepts the global flags, but these mean something only to the commands whose names match. */
const usedBy: Record<string, RegExp> = {
  target:
    /^(?:init|build|convert|learn|appraise|report|sandbox|(?:corim )?(?:sign|submit))$|create$|validate$/,
  "allow-loss": /^(?:build|convert|learn|export)$|(?:create|sign|extract)$|^co\w+ timestamp$/,
  "max-size": /^(?!init|completion|fingerprint|measure|key generate)/,
  strict: /^(?!init|completion|key generate)/,
};

type Row = readonly [term: string, text: string];

export function groupHelp(group: string | undefined): string {
  const words = [...wordsUnder(group)];
  if (group) {
    const more = `Run "corimkit ${group} COMMAND --help" for its flags and an example.`;
    return [`corimkit ${group} COMMAND [flags]`, groups[group], section("Commands", words), more].join(
      "\n\n",
    );
  }
  const summaries = new Map(words);
  const width = widthOf(words);
  const listed = Object.values(jobs).flat();
  const others = [...summaries.keys()].filter((word) => !listed.includes(word));
  const sections = Object.entries({ ...jobs, Other: others }).map(([job, some]) => {
    const rows = some.flatMap((word): Row[] =>
      summaries.has(word) ? [[word, summaries.get(word) as string]] : [],
    );
    return section(job, rows, width);
  });
  return [
    "corimkit COMMAND [flags]",
    "Make, sign, check and deliver the reference values that an attestation verifier needs.",
    ...sections,
    'Start with "corimkit init". "corimkit COMMAND --help" gives a command\'s flags and an example,\nand "corimkit --version" the version.',
  ].join("\n\n");
}

/** The global flags that mean something to the command. */
export function commonFlagsOf(name: string): [string, Flag][] {
  const all: Flags = { ...globalFlags, help: informingFlags.help };
  return Object.entries(all).filter(([flag]) => usedBy[flag]?.test(name) ?? true);
}

export function commandHelp({ name, summary }: Listing, command: Command): string {
  const common = commonFlagsOf(name).map(flagRow);
  const own = Object.entries(flagsOf(command)).map(flagRow);
  const width = widthOf([...own, ...common]);
  const operands = operandUsage(command);
  return [
    `corimkit ${name} ${operands ? `${operands} ` : ""}[flags]`,
    summary,
    ...(own.length > 0 ? [section("Flags", own, width)] : []),
    section("Common flags", common, width),
    `Example:\n  corimkit ${name} ${command.example}`,
  ].join("\n\n");
}

export function flagRow([name, flag]: [string, Flag]): Row {
  const { short, value, repeatable, required, choices, describe } = flag;
  const term = `${short ? `-${short},` : "   "} --${name}${value ? ` ${value}` : ""}${repeatable ? "..." : ""}`;
  return [term, `${describe}${choices ? ` (${choices.join(", ")})` : ""}${required ? "; required" : ""}`];
}

function widthOf(rows: readonly Row[]): number {
  return Math.max(...rows.map(([term]) => term.length));
}

/** Two columns, with the second wrapped at spaces to the terminal's width. */
function section(heading: string, rows: readonly Row[], width = widthOf(rows)): string {
  const indent = " ".repeat(width + 4);
  const room = Math.max(30, Math.min(process.stdout.columns || 100, 100) - indent.length);
  const line = new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, "g");
  const lines = rows.map(
    ([term, text]) => `  ${term.padEnd(width)}  ${text.match(line)?.join(`\n${indent}`)}`,
  );
  return `${heading}:\n${lines.join("\n")}`;
}
