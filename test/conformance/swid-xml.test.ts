import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { convert, inspect } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs, vectors } from "../support/needs.js";
import { codesOf, hex } from "../support/samples.js";
import { factsOf, importedSchemas, passSchema } from "../support/swid.js";

const wild = (pattern) =>
  readdirSync(join(vectors, "wild"), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(vectors, "wild", name));
const xmlTags = () => wild(/\.xml$|\.swidtag/);

/** What the manual lists as changed on the way: the id's old name, defaults, and the prefix in xsi:type. */
const normal = (facts) =>
  facts
    .map((fact) => fact.replace("{}uniqueId", "{}tagId").replace(/\}type=ns2:/, "}type="))
    .filter((fact) => !/\{\}(?:tagVersion=0|name=)$/.test(fact))
    .sort();

t.test("every XML tag keeps all its attributes through each other notation", needs(vectors), async (t) => {
  t.ok(xmlTags().length > 30);
  for (const file of xmlTags()) {
    const before = normal(factsOf(readFileSync(file)));
    const several = (await inspect(file)).tags.length > 1;
    for (const to of ["xml", "uswid", "json", "yaml", ...(several ? [] : ["cbor"])]) {
      const there = await convert(file, { to, allowLoss: true });
      const back = await convert(there.bytes, { to: "xml" });
      t.strictSame(normal(factsOf(Buffer.from(back.bytes))), before, `${file.split("/").at(-1)} by ${to}`);
    }
  }
});

t.test("a signature is named, and stops a conversion unless that is allowed", needs(vectors), async (t) => {
  for (const file of xmlTags()) {
    const signed = /<(?:\w+:)?SignatureValue/.test(readFileSync(file, "utf8"));
    t.equal((await codesOf(convert(file, { to: "json" }))).includes("target-loss"), signed, file);
    const { findings } = await convert(file, { to: "json", allowLoss: true });
    t.equal(
      findings.some(({ message }) => /XML signature/.test(message)),
      signed,
    );
  }
});

t.test(
  "XML passes the schema unless its input did not, and says so then",
  needs(vectors, "xmllint", importedSchemas),
  async (t) => {
    const space = workspace(t);
    const inputs = [...xmlTags(), ...wild(/uswid.*\.bin$|coswid_1\.cbor|LVFS/)];
    const passed = passSchema(space, xmlTags());
    const written = [];
    for (const [index, file] of inputs.entries()) {
      const tag = (await inspect(file)).tags[0].id;
      const { bytes, findings } = await convert(file, { to: "xml", allowLoss: true, tag });
      const warned = findings.some(({ message }) => /does not pass the schema/.test(message));
      written.push({ file, path: space.write(`${index}.xml`, bytes), warned, must: passed[index] ?? true });
    }
    const passes = passSchema(
      space,
      written.map(({ path }) => path),
    );
    for (const [index, { file, warned, must }] of written.entries()) {
      t.strictSame([passes[index] || !must, warned], [true, !passes[index]], file);
    }
    t.strictSame(new Set(passes), new Set([true, false]));
  },
);

t.test("a uSWID container is written with header version 2, and its tags stay", needs(vectors), async (t) => {
  for (const file of wild(/uswid.*\.bin$/)) {
    const { bytes } = await convert(file, { to: "uswid" });
    t.equal(hex(bytes.subarray(0, 19)), `${hex(readFileSync(file).subarray(0, 16))}021800`);
    t.equal(Buffer.from(bytes).readUInt32LE(19), bytes.length - 24);
    const withVersion = (tag) => ({ ...tag, template: { "tag-version": 0, ...tag.template } });
    t.strictSame((await inspect(bytes)).tags, (await inspect(file)).tags.map(withVersion));
  }
});
