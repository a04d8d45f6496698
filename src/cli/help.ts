import { groups, wordsUnder } from "./catalogue.js";
import { type Command, type Flag, isPath, type ListedCommand } from "./command.js";
import { commonFlagsOf } from "./common-flag-help.js";
import { flagsOf, operandUsage } from "./file-operands.js";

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

/** What help calls a flag's value, where the last word of the flag's name would not do. */
const valueNames: Record<string, string> = {
  "api-server": "URL",
  append: "TEXT",
  as: "WAY",
  at: "TIME",
  auth: "METHOD",
  c14n: "FORM",
  digests: "HEX",
  exclude: "PATTERN",
  "fail-on": "WHAT",
  "gap-fill": "BYTE",
  gone: "SOURCE",
  initial: "HEX",
  "min-signers": "N",
  "pad-to": "LENGTH",
  set: "NAME=VALUE",
  since: "EID",
  timeout: "SECONDS",
  to: "FORMAT",
  "uuid-str": "UUID",
};

type HelpRow = readonly [term: string, text: string];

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
    const rows = some.flatMap((word): HelpRow[] =>
      summaries.has(word) ? [[word, summaries.get(word) as string]] : [],
    );
    return section(job, rows, width);
  });
  return [
    "corimkit COMMAND [flags]",
    "Make, sign, check and deliver the reference values that an attestation verifier needs.\nThey travel in a CoRIM (Concise Reference Integrity Manifest), as tags: a CoMID describes a\ndevice and its firmware, and a CoSWID lists the files of some software.",
    ...sections,
    'Start with "corimkit init". "corimkit COMMAND --help" gives a command\'s flags and an example,\nand "corimkit --version" the version.',
  ].join("\n\n");
}

export function commandHelp({ name, summary }: ListedCommand, command: Command): string {
  const common = commonFlagsOf(name).map(flagRow);
  const own = Object.entries(flagsOf(command));
  const width = widthOf([...own.map(flagRow), ...common]);
  const under = (heading: string | undefined): string[] => {
    const rows = own.filter(([, flag]) => flag.heading === heading).map(flagRow);
    return rows.length > 0 ? [section(heading ?? "Flags", rows, width)] : [];
  };
  const headings = new Set(own.flatMap(([, { heading }]) => heading ?? []));
  const operands = operandUsage(command);
  return [
    `corimkit ${name} ${operands ? `${operands} ` : ""}[flags]`,
    summary,
    ...under(undefined),
    section("Common flags", common, width),
    ...[...headings].flatMap(under),
    `Example:\n  corimkit ${name} ${command.example}`,
  ].join("\n\n");
}

export function flagRow([name, flag]: [string, Flag]): HelpRow {
  const { short, value, repeatable, required, choices, describe } = flag;
  const term = `${short ? `-${short},` : "   "} --${name}${value ? ` ${valueName(name, flag)}` : ""}${repeatable ? "..." : ""}`;
  return [term, `${describe}${choices ? ` (${choices.join(", ")})` : ""}${required ? "; required" : ""}`];
}

function valueName(name: string, flag: Flag): string | undefined {
  return isPath(flag) ? flag.value : (valueNames[name] ?? name.split("-").at(-1)?.toUpperCase());
}

function widthOf(rows: readonly HelpRow[]): number {
  return Math.max(...rows.map(([term]) => term.length));
}

/** Two columns, with the second wrapped at spaces to the terminal's width. */
function section(heading: string, rows: readonly HelpRow[], width = widthOf(rows)): string {
  const indent = " ".repeat(width + 4);
  const room = Math.max(30, Math.min(process.stdout.columns || 100, 100) - indent.length);
  const line = new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, "g");
  const lines = rows.map(
    ([term, text]) => `  ${term.padEnd(width)}  ${text.match(line)?.join(`\n${indent}`)}`,
  );
  return `${heading}:\n${lines.join("\n")}`;
}
