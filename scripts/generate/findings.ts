import { findingCodes } from "../../src/core/codes.js";
import { table } from "./markdown.js";

const introduction = `# Finding codes

<!-- Generated from src/core/codes.ts by \`npm run generate\`. -->

Every [finding](command-line.md) has one of these codes. A later release may add a code, and renames none. Whether one is
an error, a warning or a notice depends on the command.
`;

export function findingsPage(): string {
  const sections = Object.entries(findingCodes).map(([topic, codes]) => {
    const rows = Object.entries(codes).map(([code, meaning]) => [`\`${code}\``, meaning]);
    return `## ${topic}\n\n${table(["Code", "Meaning"], rows)}`;
  });
  return [introduction, ...sections].join("\n");
}
