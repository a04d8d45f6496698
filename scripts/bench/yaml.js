import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { measure, within } from "./rows.js";
import { outputOf } from "./timing.js";
import { writeComidTemplate } from "./workloads.js";

/** @typedef {{ key: { value: number }, value: { digests: string[] } }} Measurement */
/** @typedef {{ environment: { class: { model: string } }, measurements: Measurement[] }} Triple */

/**
 * Two ways to write a triple. Between them they have most of what people and printers use.
 * @type {Record<string, (triple: Triple, index: number) => string>}
 */
const styles = {
  block: ({ environment, measurements }) =>
    `    - environment:
        class:
          vendor: Example Ltd.
          model: ${environment.class.model}
      measurements:
${measurements
  .map(
    ({ key, value }) => `        - key:
            type: uint
            value: ${key.value}
          value:
            digests:
              - ${value.digests[0]}
`,
  )
  .join("")}`,
  mixed: ({ environment, measurements }, index) =>
    `  # Device ${index}
  - environment:
      class:
        vendor: ${index === 0 ? "&vendor Example Ltd." : index < 10 ? "*vendor" : "'Example Ltd.'"}
        model: >-
          ${environment.class.model}
    measurements:
${measurements
  .map(
    ({ key, value }) =>
      `    - {key: {type: uint, value: ${key.value}}, value: {digests: ["${value.digests[0]}"]}}\n`,
  )
  .join("")}`.replaceAll("\n", "\r\n"),
};

/**
 * The same CoMID in one style of YAML, and in JSON.
 * @param {string} parent folder
 * @param {string} style
 * @param {number} count of measurements
 * @returns {import("./workloads.js").Workload}
 */
function comid(parent, style, count) {
  const folder = join(parent, `yaml-${style}-${count}`);
  const [json, yaml] = [join(folder, "comid.json"), join(folder, "comid.yaml")];
  mkdirSync(folder);
  writeComidTemplate(json, count);
  const triples = JSON.parse(readFileSync(json, "utf8")).triples["reference-values"];
  const head = "---\ntag-identity: {id: benchmark}\ntriples:\n  reference-values:\n";
  writeFileSync(yaml, head + triples.map(styles[style]).join(""));
  /** @param {string} template */
  const create = (template) => [process.execPath, command, "comid", "create", "-t", template, "-o", folder];
  return {
    ours: create(yaml),
    peer: create(json),
    answer(argv) {
      outputOf(argv);
      return readFileSync(join(folder, "comid.cbor"), "latin1");
    },
  };
}

/** @param {string} folder */
export function yamlTemplates(folder) {
  for (const style of Object.keys(styles)) {
    measure(`comid create from ${style} YAML`, comid(folder, style, 100_000), comid(folder, style, 10_000), {
      bar: within(5, "JSON", 2),
      mostMemory: 600,
    });
  }
}
