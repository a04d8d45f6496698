import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { root } from "./needs.js";

/** The path of an entry point's declarations. `npm test` builds them, but scripts/build.js alone does not. */
export function builtTypes(entry = "index") {
  const file = join(root, `dist/${entry}.d.ts`);
  if (!existsSync(file)) execFileSync("env", ["-i", process.execPath, join(root, "scripts/build-types.js")]);
  return file;
}

export const parseDeclarations = (text) => ts.createSourceFile("", text, ts.ScriptTarget.Latest, true);

export function exportedNames({ statements }) {
  return statements.flatMap(({ name, modifiers, exportClause }) => {
    if (exportClause) return exportClause.elements.map((element) => element.name.text);
    return name && modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ? [name.text] : [];
  });
}
