import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";

/**
 * Writes a CoMID template with ten numbered SHA-256 measurements to an environment.
 * @param {string} file
 * @param {number} count of measurements
 */
export function writeComidTemplate(file, count) {
  const environments = Array.from({ length: count / 10 }, (_, index) => ({
    environment: { class: { vendor: "Example Ltd.", model: `Gizmo ${index}` } },
    measurements: Array.from({ length: 10 }, (_, key) => ({
      key: { type: "uint", value: key },
      value: { digests: [`sha-256;${createHash("sha256").update(`${index}/${key}`).digest("base64")}`] },
    })),
  }));
  const template = { "tag-identity": { id: "benchmark" }, triples: { "reference-values": environments } };
  writeFileSync(file, JSON.stringify(template, null, 2));
}
