import { readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import * as library from "../dist/index.js";
import { catalogue } from "../src/cli/catalogue.js";
import { globalFlags } from "../src/cli/shared-flags.js";
import { findingCodes } from "../src/core/codes.js";
import { root } from "./support/needs.js";
import { builtTypes, exportedNames, parseDeclarations } from "./support/types.js";

// interface.txt is kept by hand. A line is added with a feature, and taking one out breaks a user's program.
const promised = readFileSync(join(root, "test/interface.txt"), "utf8")
  .trim()
  .split("\n")
  .flatMap((line) => {
    const [heading, items] = line.split(/: ?/);
    return [heading, ...(items ? items.split(" ").map((item) => `${heading}: ${item}`) : [])];
  });

function exportedTypes() {
  const names = exportedNames(parseDeclarations(readFileSync(builtTypes(), "utf8")));
  return names.filter((name) => !(name in library));
}

const spelled = (flags) =>
  Object.entries(flags).map(
    ([name, { short, value, repeatable, required }]) =>
      `${short ? `-${short}/` : ""}--${name}${value ? "=" : ""}${repeatable ? "…" : ""}${required ? "!" : ""}`,
  );

t.test("the exports, commands, flags and finding codes are those that are promised", async (t) => {
  const groups = [
    ["values", Object.keys(library)],
    ["types", exportedTypes()],
    ["codes", Object.values(findingCodes).flatMap(Object.keys)],
    ["every command", spelled(globalFlags)],
  ];
  for (const { name, load } of catalogue) {
    const { flags, operands } = (await load()).default;
    groups.push([`corimkit ${name}`, [...(operands?.usage.split(" ") ?? []), ...spelled(flags)]]);
  }
  const present = groups.flatMap(([heading, items]) => [
    heading,
    ...items.map((item) => `${heading}: ${item}`),
  ]);
  t.strictSame(
    promised.filter((item) => !present.includes(item)),
    [],
    "nothing is gone",
  );
  t.strictSame(
    present.filter((item) => !promised.includes(item)),
    [],
    "what is new is listed",
  );
});
