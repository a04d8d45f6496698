import { Document, visit } from "yaml";
import { printableJson } from "../../core/printable.js";
import type { Json } from "../schema.js";

/** Text that a block scalar holds safely: lines of ASCII that neither start nor end with a space. */
const plainLines = /^(?:[!-~](?:[ -~]*[!-~])?\n)+(?:[!-~](?:[ -~]*[!-~])?)?$/;

/** YAML that means the same to readers of versions 1.1 and 1.2, and is harmless in a terminal. */
export function printYaml(value: Json): string {
  const document = new Document(value, { compat: "yaml-1.1", aliasDuplicateObjects: false });
  visit(document, {
    Scalar(key, node) {
      const text = node.value;
      if (typeof text !== "string") return;
      const block = key !== "key" && text.length < 100_000 && plainLines.test(text);
      if (!block && (/[^ -~]/.test(text) || text === "<<" || text === "=")) node.type = "QUOTE_DOUBLE";
    },
  });
  const yaml = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
  // What is not ASCII stands in double quotes, where JSON's escapes are valid.
  return yaml
    .replace(/[^\0-~]+/g, (run) => printableJson(run).slice(1, -1))
    .replace(/[\ufeff\ufffe\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}
