import { cpSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Ajv } from "ajv";
import fc from "fast-check";
import t from "tap";
import { parse } from "yaml";
import { convert } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import * as models from "../support/models.js";
import { needs, root, vectors } from "../support/needs.js";
import { comidTemplate, coswidTemplate } from "../support/samples.js";

const ajv = new Ajv({ strict: true, strictRequired: false });
const load = (path) => JSON.parse(readFileSync(path, "utf8"));
const schemas = Object.fromEntries(
  readdirSync(join(root, "schemas")).map((name) => [
    name.split(".")[0],
    ajv.compile(load(join(root, "schemas", name))),
  ]),
);

t.test("the JSON Schemas and the reference are not stale, and the check would see it", async (t) => {
  const space = workspace(t);
  const check = (folder) =>
    space.run([process.execPath, join(root, "scripts/generate.js"), "--check", folder]);
  t.match(check(root), { status: 0, stderr: /^$/ });
  cpSync(join(root, "schemas"), space.path("schemas"), { recursive: true });
  cpSync(join(root, "docs/reference"), space.path("docs/reference"), { recursive: true });
  cpSync(join(root, "src/library/templates.ts"), space.path("src/library/templates.ts"));
  space.write("docs/reference/template-keys.md", "older");
  space.write("schemas/meta.schema.json", "{}");
  t.match(check(space.dir), {
    status: 1,
    stderr: /^schemas\/meta.schema.json is stale.*\ndocs\/reference\/template-keys.md is stale.*\n$/,
  });
});

t.test("each file of each starter points to a schema that is there, and that it fits", async (t) => {
  for (const kind of ["firmware", "psa", "cca", "cca-realm", "software", "mcuboot", "uefi", "snp", "tdx"]) {
    const space = workspace(t);
    space.corimkit(`init --kind ${kind}`);
    for (const folder of [space.dir, join(root, "templates", kind)]) {
      for (const name of readdirSync(folder).filter((name) => name.endsWith(".yaml"))) {
        const yaml = readFileSync(join(folder, name), "utf8");
        const [, pointer] = /^# yaml-language-server: \$schema=(.*\/(?:\w+)\.schema\.json)\n/.exec(yaml);
        const schema = /(\w+)\.schema/.exec(pointer)[1];
        t.strictSame(
          [load(join(folder, pointer)), schemas[schema](parse(yaml))],
          [schemas[schema].schema, true],
          `${kind}/${name}`,
        );
      }
    }
  }
});

t.test("the other tools' templates fit, and so does all that convert prints", needs(vectors), async (t) => {
  const files = readdirSync(vectors, { recursive: true });
  const templates = files.filter((path) => /templates.*\.json$|^generations.coswid\.json$/.test(path));
  t.ok(templates.length > 40);
  for (const path of templates) {
    const ofStore =
      dirname(path).startsWith("cots") && (path.includes("claim") ? "cots-claims" : "cots-environments");
    t.ok(
      schemas[ofStore || /(comid|corim|meta|coswid)[^/]*$/.exec(path)[1]](load(join(vectors, path))),
      path,
    );
  }
  for (const path of files.filter((path) =>
    /^(?:ietf.examples.co|profiles|cots|generations).*\.cbor$|Report_signed/.test(path),
  )) {
    const { kind, bytes } = await convert(join(vectors, path), { to: "json", allowLoss: true });
    t.ok(schemas[kind](JSON.parse(String(bytes))), path);
  }
});

t.test("generated templates fit", async (t) => {
  const kinds = [
    ["coswid", models.coswid],
    ["cotl", models.cotl],
    ...["ietf", "cocli-1.0"].flatMap((target) => [
      ["comid", models.comid(target)],
      ["corim", models.corim(target)],
    ]),
  ];
  for (const [kind, arbitrary] of kinds) {
    const fits = (template) => schemas[kind](JSON.parse(String(models.json(template).bytes)));
    t.doesNotThrow(() => fc.assert(fc.property(arbitrary, fits), { seed: 7, numRuns: 100 }), kind);
  }
});

t.test("a slip does not fit", async (t) => {
  const slips = [
    ["comid", comidTemplate(undefined, { class: { vendr: "v" } })],
    ["comid", comidTemplate(undefined, { class: { layer: -1 } })],
    ["comid", comidTemplate(undefined, { class: { id: { type: "uid", value: "a" } } })],
    ["comid", comidTemplate({ value: { digests: ["00ff"] } })],
    ["comid", comidTemplate({ key: 1 })],
    ["comid", { triples: { "reference-values": { environment: {} } } }],
    ["comid", {}],
    ["coswid", { ...coswidTemplate, corpus: "yes" }],
    ["corim", { validity: {} }],
    ["corim", { entities: { name: "n", roles: "creator" } }],
    ["meta", { signer: {} }],
    ["cotl", { "tags-list": [{ id: "a" }] }],
    ["release", { target: "veraison" }],
    ["release", { comids: [{ tripels: {} }] }],
    ["release", { sign: { meta: { signer: { nme: "n" } } } }],
  ];
  for (const [kind, template] of slips) t.notOk(schemas[kind](template), JSON.stringify(template));
});
