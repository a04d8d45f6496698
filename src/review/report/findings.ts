import type { Finding, Severity } from "../../core/findings.js";
import { counted, html } from "./markup.js";
import type { Section } from "./page.js";
import { type Line, type LineStyle, type Row, tableOf } from "./table.js";

const styles: Record<Severity, LineStyle> = { error: "bad", warning: "caution", notice: "neutral" };

/** The gravest first. `subject` is the file that the page is about, which needs no naming. */
export function findingsSection(findings: readonly Finding[], subject: string | undefined): Section {
  const groups = Object.keys(styles)
    .map((wanted) => ({ wanted, found: findings.filter(({ severity }) => severity === wanted) }))
    .filter(({ found }) => found.length > 0);
  const rows = groups.flatMap(({ found }) => found.map((finding) => rowOf(finding, subject)));
  const columns = ["Severity", "Code", "Message", "Where"];
  return {
    id: "findings",
    // Not "findings", which a reader would take for those of a security review.
    title: "File checks",
    count: groups.map(({ wanted, found }) => counted(found.length, wanted)).join(", ") || "no remark",
    body: [
      html`<p class="minor">What corimkit found while it read and checked the files. This is no security review of the product.</p>`,
      rows.length === 0
        ? html`<p>There is no error, warning or notice.</p>`
        : tableOf({ id: "findings", rowsAre: "file checks", columns, filters: ["Severity", "Code"], rows }),
    ],
  };
}

function rowOf(
  { severity, code, message, file, path, line, column, offset }: Finding,
  subject?: string,
): Row {
  const position = line ? `line ${line}, column ${column ?? 1}` : offset !== undefined && `byte ${offset}`;
  const where: (Line | false)[] = [
    file !== undefined && file !== subject && [file, "plain"],
    Boolean(path) && [String(path), "code"],
    position !== false && [position, "minor"],
  ];
  return {
    cells: [
      [[severity, styles[severity]]],
      [[code, "code"]],
      [[message, "plain"]],
      where.filter((one) => one !== false),
    ],
    choices: [[severity], [code]],
  };
}
