import { deepStrictEqual } from "node:assert";
import { encode, Simple, Tag } from "cbor2";
import { sortCoreDeterministic } from "cbor2/sorts";
import fc from "fast-check";
import t from "tap";
import { parse } from "yaml";
import {
  convert,
  createComid,
  createCorim,
  createCoswid,
  createCotl,
  displayComid,
  displayCorim,
  displayCoswid,
  displayCotl,
  inspect,
} from "../../dist/index.js";
import * as models from "../support/models.js";
import { rebuilt, through } from "../support/round-trip.js";
import { cbor, comidNotation, hex } from "../support/samples.js";

const holds = (t, arbitrary, numRuns, check) =>
  t.resolves(fc.assert(fc.asyncProperty(arbitrary, check), { seed: 9393, numRuns }));
const plain = (value) => structuredClone(value);

for (const target of ["ietf", "veraison-2608", "veraison-2511", "cocli-1.0"]) {
  t.test(`template -> bytes -> template, under ${target}`, async (t) => {
    const tags = [
      [models.comid(target), createComid, displayComid, 100],
      [models.coswid, createCoswid, displayCoswid, 25],
      [models.cotl, createCotl, displayCotl, 10],
    ];
    for (const [arbitrary, create, display, runs] of tags) {
      await holds(t, arbitrary, runs, async (template) => {
        const { bytes } = await create(models.json(template), { target });
        deepStrictEqual(plain((await display(bytes)).template), template);
      });
    }
  });

  t.test(`a whole CoRIM comes back byte for byte, under ${target}`, async (t) => {
    const tag = fc.oneof(
      fc.record({ comid: models.comid(target) }),
      fc.record({ coswid: models.coswid }),
      fc.record({ cotl: models.cotl }),
    );
    await holds(
      t,
      fc.tuple(models.corim(target), fc.array(tag, { minLength: 1, maxLength: 3 })),
      20,
      async ([template, tags]) => {
        const { bytes } = await createCorim(models.json({ ...template, tags }), { target });
        const { tags: _, ...shown } = (await displayCorim(bytes)).corim;
        deepStrictEqual(shown, template);
        for (const format of ["json", "yaml"])
          deepStrictEqual(hex((await through(format, bytes)).bytes), hex(bytes));
        deepStrictEqual(hex((await rebuilt(t, bytes)).bytes), hex(bytes));
      },
    );
  });
}

const { item } = fc.letrec((tie) => ({
  item: fc.oneof(
    { maxDepth: 3 },
    fc.bigInt(-(2n ** 70n), 2n ** 70n),
    fc.integer(),
    fc.double(),
    fc.float(),
    models.anyText,
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(true, false, null, undefined, new Simple(16), new Simple(255)),
    fc.array(tie("item"), { maxLength: 3 }),
    fc
      .tuple(fc.constantFrom(24, 27, 28, 258, 506, 55799, 2 ** 40), tie("item"))
      .map(([tag, content]) => new Tag(tag, content)),
    fc.tuple(tie("item"), tie("item")).map(
      ([key, value]) =>
        new Map([
          [[key], value],
          [5, 0],
          ["5", 1],
        ]),
    ),
  ),
}));

t.test("any CBOR under an unknown key survives JSON, YAML and diagnostic notation", async (t) => {
  await holds(t, item, 150, async (value) => {
    const encoded = hex(encode(value, { sortKeys: sortCoreDeterministic }));
    const bytes = Buffer.from(
      hex(cbor(comidNotation('{1: {999: "here"}}'))).replace(hex(cbor('"here"')), encoded),
      "hex",
    );
    for (const format of ["json", "yaml"])
      deepStrictEqual(hex((await through(format, bytes)).bytes), hex(bytes));
    deepStrictEqual(hex(cbor((await inspect(bytes, { diag: true })).diagnostic)), hex(bytes));
  });
});

t.test("printed YAML is the printed JSON, to readers of YAML 1.1 and 1.2", async (t) => {
  await holds(t, models.anyText, 200, async (name) => {
    const template = {
      triples: {
        "reference-values": { environment: { class: { vendor: name } }, measurements: { value: { name } } },
      },
    };
    const [json, yaml] = await Promise.all(
      ["json", "yaml"].map(async (to) => String((await convert(models.json(template), { to })).bytes)),
    );
    for (const version of ["1.1", "1.2"]) deepStrictEqual(parse(yaml, { version }), JSON.parse(json));
    deepStrictEqual(/[^\P{Cc}\n]|[\u2028\u202e]/u.exec(yaml), null);
  });
});
