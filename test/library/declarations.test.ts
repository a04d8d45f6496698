import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import ts from "typescript";
import { root } from "../support/needs.js";
import { builtTypes, exportedNames, parseDeclarations } from "../support/types.js";
import { typeErrors } from "./support.js";

const [index, web] = ["index", "web"].map((entry) => readFileSync(builtTypes(entry), "utf8"));

/** The types that are declared, and that no user can import by their own name. */
function hiddenTypes(text) {
  const source = parseDeclarations(text);
  const exported = exportedNames(source);
  const names = source.statements.flatMap(({ name }) => name?.text ?? []);
  // Where two types have one name, the bundler numbers them.
  const plain = names.map((name) => name.replace(/\$\d+$/, ""));
  return plain.filter((name, at) => !exported.includes(name) || plain.indexOf(name) !== at);
}

t.test("every type that a signature uses can be imported", async (t) => {
  t.strictSame([hiddenTypes(index), hiddenTypes(web)], [[], []]);
  t.strictSame(
    hiddenTypes("interface A {} export type B = A; export type B$1 = 1;"),
    ["A", "B"],
    "the check sees one",
  );
});

t.test("the declarations need no types of Node, of the DOM or of any package", async (t) => {
  for (const text of [index, web]) {
    const { importedFiles, typeReferenceDirectives } = ts.preProcessFile(text);
    t.strictSame([...importedFiles, ...typeReferenceDirectives], []);
  }
  t.strictSame(typeErrors([builtTypes("index"), builtTypes("web")], { lib: ["lib.es2020.d.ts"] }), []);
});

t.test("the declarations are those of the snapshot; TAP_SNAPSHOT=1 writes it anew", async (t) => {
  const source = parseDeclarations(index);
  const printer = ts.createPrinter({ removeComments: true });
  const nameOf = (node) => (node.name ?? node.declarationList?.declarations[0].name)?.text ?? "";
  // src/library/templates.ts is its own snapshot, and test/interface.txt has the codes.
  const present = source.statements
    .filter((node) => !["", "Template", "Displayed", "findingCodes"].includes(nameOf(node)))
    .sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1))
    .map((node) => `${printer.printNode(ts.EmitHint.Unspecified, node, source)}\n`)
    .join("");
  const snapshot = join(root, "test/library/declarations.txt");
  if (t.writeSnapshot) writeFileSync(snapshot, present);
  t.equal(present, readFileSync(snapshot, "utf8"));
});
