import t from "tap";
import { Report } from "../../src/core/report.js";
import { tagSchemas } from "../../src/formats/tags.js";
import { openManifest } from "../../src/manifest/open.js";
import { keyPair, sign1 } from "../support/cose.js";
import { cbor, corimNotation, hex } from "../support/samples.js";

const { privateKey, publicKey } = keyPair();
const spki = publicKey.export({ type: "spki", format: "der" });
const content = { file: "signed.cbor", bytes: sign1(privateKey, { payload: corimNotation() }) };
const trusts = {
  "a key": { key: spki },
  "a store, whose scope is judged on the tags": {
    trustAnchors: [cbor(`{2: [], 3: ["corim", "comid"], 6: {0: [[2, h'${hex(spki)}']]}}`)],
  },
};

for (const [name, trust] of Object.entries(trusts)) {
  t.test(`with ${name}, the one model that is read is the one returned`, async (t) => {
    const readings = t.capture(tagSchemas.comid, "read", tagSchemas.comid.read);
    const manifest = await openManifest(content, trust, new Report());
    const models = readings().map(({ returned }) => returned);
    t.equal(manifest.signature, "verified");
    t.equal(models.length, 1);
    t.equal(manifest.tags[0].model, models[0]);
  });
}
