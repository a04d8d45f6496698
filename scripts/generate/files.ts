import { documents } from "./documents.js";
import { findingsPage } from "./findings.js";
import { flagsPage } from "./flags.js";
import { formatJsonSchema, jsonSchemaOf } from "./json-schema.js";
import { referencePage } from "./reference.js";
import { templateTypes } from "./template-types.js";

/** The text of each generated file, by its path in the checkout. */
export const files: Record<string, string> = {
  ...Object.fromEntries(
    Object.entries(documents).map(([name, { title, parser }]) => [
      `schemas/${name}.schema.json`,
      `${formatJsonSchema(jsonSchemaOf(title, parser))}\n`,
    ]),
  ),
  "docs/reference/template-keys.md": referencePage(),
  "docs/reference/findings.md": findingsPage(),
  "docs/reference/flags.md": await flagsPage(),
  "src/library/templates.ts": templateTypes(),
};
