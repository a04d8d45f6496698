import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../paths.js";

/**
 * For a package that names its licence but ships no copy, the terms are those of this package, which has the same.
 * @type {Record<string, string>}
 */
const standardTerms = { MIT: "node_modules/cbor-x", ISC: "node_modules/yaml" };

/**
 * Whose work such a package holds besides its author's.
 * @type {Record<string, string[]>}
 */
const furtherHolders = {
  saxes: ["Isaac Z. Schlueter and Contributors, for sax"],
  "xz-decompress": ["Steve Sanderson, for xzwasm", "2020 Igalia, S.L., for walloc"],
};

/**
 * @param {string[]} folders of the packages that were bundled
 * @returns {string} the licence of each
 */
export function licences(folders) {
  const sections = folders.map((folder) => {
    const manifest = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    const text = shippedNotices(folder) || declaredLicence(manifest);
    return `${manifest.name} ${manifest.version} (${manifest.license})\n\n${text}\n`;
  });
  return sections.join(`\n${"=".repeat(100)}\n`);
}

/**
 * @param {string} folder
 * @returns {string}
 */
function shippedNotices(folder) {
  return readdirSync(join(root, folder))
    .filter((name) => /^(?:licen[cs]e|copying|copyright|notice)/i.test(name))
    .sort()
    .map((name) => readFileSync(join(root, folder, name), "utf8").trim())
    .join("\n\n");
}

/**
 * @param {{ name: string, license: string, author?: string | { name: string } }} manifest
 * @returns {string}
 */
function declaredLicence({ name, license, author }) {
  const model = standardTerms[license];
  const [terms] = (model && /^Permission .*/ms.exec(shippedNotices(model))) || [];
  if (!terms || !author)
    throw new Error(`${name} ships no licence text; add one in scripts/bundle/licences.js`);
  const holders = [typeof author === "string" ? author : author.name, ...(furtherHolders[name] ?? [])];
  return `${holders.map((holder) => `Copyright (c) ${holder}`).join("\n")}\n\n${terms}`;
}
