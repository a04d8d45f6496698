import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { root } from "./needs.js";

const folder = join(root, "node_modules/@cyclonedx/cyclonedx-library/res/schema");

/** Ajv's check against the schema of CycloneDX 1.6. */
export function cycloneDxValidator() {
  const formats = { ...fullFormats, "iri-reference": fullFormats["uri-reference"], "idn-email": true };
  const ajv = new Ajv({ strict: false, formats });
  const schema = (name) => JSON.parse(readFileSync(join(folder, `${name}.SNAPSHOT.schema.json`)));
  for (const name of ["spdx", "jsf-0.82"]) {
    ajv.addSchema(schema(name), `http://cyclonedx.org/schema/${name}.SNAPSHOT.schema.json`);
  }
  return ajv.compile(schema("bom-1.6"));
}
