import { readdirSync, readFileSync } from "node:fs";
import { decode } from "cbor2";
import t from "tap";
import { createComid, createCorim, displayComid, displayCorim, extractTags } from "../../dist/index.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, comidNotation, text } from "../support/samples.js";

const folder = `${vectors}/ietf/examples`;
const examples = (pattern) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => [name, readFileSync(`${folder}/${name}`)]);
const data = (bytes) => decode(Uint8Array.from(bytes));

t.test(
  "each of the draft's 21 CoMIDs is displayed in named fields that build the same data",
  needs(vectors),
  async (t) => {
    const comids = examples(/^comid-.*\.cbor$/);
    t.equal(comids.length, 21);
    for (const [name, bytes] of comids) {
      const { template } = await displayComid(bytes);
      t.notMatch(JSON.stringify(template), /"extensions"|"cbor"/, name);
      t.same(data((await createComid(text(template))).bytes), data(bytes), name);
    }
  },
);

t.test("each of its CoRIMs is displayed so that it builds the same data", needs(vectors), async (t) => {
  for (const [name, bytes] of examples(/corim-(?!meta).*\.cbor$/)) {
    t.same(data((await createCorim(text((await displayCorim(bytes)).corim), {})).bytes), data(bytes), name);
  }
});

t.test("its CoTL is bundled under tag 508", needs(vectors), async (t) => {
  const cotl = readFileSync(`${folder}/cotl-1.cbor`);
  const { bytes } = await createCorim(text({}), { comids: [cbor(comidNotation())], cotls: [cotl] });
  t.equal(data(bytes).contents.get(1)[1].tag, 508);
  t.same((await extractTags(bytes)).tags[1], { kind: "cotl", bytes: cotl });
});
