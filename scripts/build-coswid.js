// Writes dist/corimkit.coswid, which lists the other files in dist/. It is the last step of a build.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

/** @type {typeof import("../src/index.js")} */
const { createCoswid } = await import(new URL("../dist/index.js", import.meta.url).href);
const { name, version, description } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const file = join(root, "dist/corimkit.coswid");

const template = {
  lang: "en",
  "software-name": name,
  "software-version": version,
  "version-scheme": "semver",
  "software-meta": { product: name, summary: description },
  entity: [
    {
      "entity-name": "The corimkit project",
      "reg-id": `pkg:npm/${name}`,
      role: ["tagCreator", "softwareCreator"],
    },
  ],
  payload: { from: join(root, "dist") },
};
const { bytes } = await createCoswid(template, { strict: true, tagged: true, outputs: [file] });
writeFileSync(file, bytes);
