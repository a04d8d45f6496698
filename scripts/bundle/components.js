// The packages in the bundles, as a CycloneDX list. They are no dependencies of corimkit, so scanners would miss them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../paths.js";

/** @typedef {{ name: string, version: string, license: string, description?: string }} Manifest */
/** @typedef {{ integrity?: string }} Locked */

/** @param {string} file */
const readJson = (file) => JSON.parse(readFileSync(join(root, file), "utf8"));

/** @param {Manifest} manifest */
const purlOf = ({ name, version }) => `pkg:npm/${name.replace("@", "%40")}@${version}`;

/**
 * @param {Manifest} manifest
 * @param {string} type
 * @param {string} [integrity] of its tarball, as npm writes it
 */
function component(manifest, type, integrity) {
  const [, group, name] = /^(?:(@[^/]+)\/)?(.*)$/.exec(manifest.name) ?? [];
  const sha512 =
    integrity?.startsWith("sha512-") && Buffer.from(integrity.slice(7), "base64").toString("hex");
  return {
    type,
    "bom-ref": purlOf(manifest),
    group,
    name,
    version: manifest.version,
    description: manifest.description,
    licenses: [{ expression: manifest.license }],
    purl: purlOf(manifest),
    hashes: sha512 ? [{ alg: "SHA-512", content: sha512 }] : undefined,
  };
}

/**
 * It has no time and no serial number, so the same bundles give the same list.
 * @param {string[]} folders of the packages that were bundled
 * @returns {string} CycloneDX 1.6, as JSON
 */
export function cycloneDx(folders) {
  /** @type {Record<string, Locked>} */
  const locked = readJson("package-lock.json").packages;
  const found = folders.map((folder) =>
    component(readJson(join(folder, "package.json")), "library", locked[folder]?.integrity),
  );
  // One version of a package may be installed in two places.
  const components = [...new Map(found.map((item) => [item.purl, item])).values()];
  const own = component(readJson("package.json"), "application");
  const bom = {
    $schema: "http://cyclonedx.org/schema/bom-1.6.schema.json",
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    version: 1,
    metadata: { lifecycles: [{ phase: "build" }], component: own },
    components,
    dependencies: [{ ref: own.purl, dependsOn: components.map(({ purl }) => purl) }],
  };
  return `${JSON.stringify(bom, null, 2)}\n`;
}
