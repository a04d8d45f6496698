import { catalogue } from "../../src/cli/catalogue.js";
import type { Flag, FlagTable, ListedCommand } from "../../src/cli/command.js";
import { commonFlagsOf } from "../../src/cli/common-flag-help.js";
import { flagsOf, operandUsage } from "../../src/cli/file-operands.js";
import { flagRow } from "../../src/cli/help.js";
import { globalFlags, informingFlags } from "../../src/cli/shared-flags.js";
import { keyFlags } from "../../src/cli/signer-flags.js";
import { signerTrustFlags } from "../../src/cli/trust-flags.js";
import { table } from "./markdown.js";

const introduction = `# Commands and flags

<!-- Generated from src/cli/ by \`npm run generate\`. -->

This page has what \`--help\` prints for each command. A flag with \`...\` may be repeated. A flag with a variable can also
be set through that variable or the [config file](command-line.md#settings).
`;

/** Many commands take a whole set of these, so each set is listed once and the commands link to it. */
const sharedSets: Record<string, FlagTable> = { "Trust flags": signerTrustFlags, "Signing flags": keyFlags };

export async function flagsPage(): Promise<string> {
  const sets = Object.entries({ "Common flags": { ...globalFlags, ...informingFlags }, ...sharedSets }).map(
    ([title, flags]) => `## ${title}\n\n${flagTable(Object.entries(flags))}`,
  );
  const commands = [...catalogue].sort((a, b) => (a.name < b.name ? -1 : 1));
  const contents = commands.map(({ name }) => linkTo(name)).join(", ");
  const sections = await Promise.all(commands.map(commandSection));
  return [introduction, `${contents}\n`, ...sets, ...sections].join("\n");
}

async function commandSection({ name, summary, load }: ListedCommand): Promise<string> {
  const command = (await load()).default;
  const usage = ["corimkit", name, operandUsage(command), "[flags]"].filter(Boolean).join(" ");
  const flags = flagsOf(command);
  const sets = Object.entries(sharedSets).filter(([, set]) =>
    Object.keys(set).every((flag) => flag in flags),
  );
  const own = Object.entries(flags).filter(([flag, value]) => !sets.some(([, set]) => set[flag] === value));
  const others = [
    ...sets.map(([title]) => `the ${linkTo(title.toLowerCase())}`),
    ...commonFlagsOf(name).map(([flag]) => `\`--${flag}\``),
  ];
  return [
    `## ${name}\n`,
    `\`${usage}\`: ${asMarkdown(summary)}.\n`,
    ...(own.length > 0 ? [flagTable(own)] : []),
    `Also takes ${others.join(", ")}.\n`,
    `\`\`\`text\ncorimkit ${name} ${command.example}\n\`\`\`\n`,
  ].join("\n");
}

function linkTo(heading: string): string {
  return `[${heading}](#${heading.replace(" ", "-")})`;
}

function flagTable(flags: readonly [string, Flag][]): string {
  const rows = flags.map(([name, flag]) => {
    const [term, meaning] = flagRow([name, flag]);
    const variable = flag.setting ? `\`CORIMKIT_${name.replaceAll("-", "_").toUpperCase()}\`` : "";
    return [`\`${term.trim()}\``, asMarkdown(meaning), variable];
  });
  const columns = flags.some(([, { setting }]) => setting) ? 3 : 2;
  return table(
    ["Flag", "Meaning", "Variable"].slice(0, columns),
    rows.map((cells) => cells.slice(0, columns)),
  );
}

/** Help is plain text, so characters that Markdown would interpret are escaped. */
function asMarkdown(text: string): string {
  return text.replace(/[\\|*<[$]/g, "\\$&");
}
