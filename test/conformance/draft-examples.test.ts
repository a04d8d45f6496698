import { readFileSync } from "node:fs";
import t from "tap";
import {
  createComid,
  createCorim,
  createCotl,
  displayComid,
  displayCorim,
  displayCotl,
  extractTags,
  inspect,
  validateComid,
  validateCorim,
  validateCotl,
} from "../../dist/index.js";
import { everyFile } from "../support/every-file.js";
import { needs, vectors } from "../support/needs.js";
import { data, rebuilt, through } from "../support/round-trip.js";
import { cbor, codesOf, comidNotation, hex, text } from "../support/samples.js";

t.test(
  "every example of the draft is valid, is printed in named fields, and comes back",
  needs(vectors),
  async (t) => {
    const comesBack =
      (validate, display, create) =>
      async ({ name, bytes }) => {
        t.strictSame(await codesOf(validate(bytes)), [], `${name} is valid`);
        t.strictSame(
          data((await create(text(await display(bytes)), {})).bytes),
          data(bytes),
          `${name} by display`,
        );
        for (const format of ["json", "yaml"]) {
          const trip = await through(format, bytes);
          t.notMatch(trip.text, /\b(?:extensions|cbor)"?:/, `${name} has a name for everything`);
          t.strictSame(data(trip.bytes), data(bytes), `${name} through ${format}`);
        }
      };
    const templateBy = (display) => async (bytes) => (await display(bytes)).template;
    const corim = comesBack(validateCorim, async (bytes) => (await displayCorim(bytes)).corim, createCorim);
    const compiles = async ({ name, bytes }) =>
      t.equal(hex(cbor((await inspect(bytes, { diag: true })).diagnostic)), hex(bytes), name);

    await everyFile(t, "ietf", [
      [/^examples.comid-.*\.cbor$/, comesBack(validateComid, templateBy(displayComid), createComid)],
      [/^examples.cotl-.*\.cbor$/, comesBack(validateCotl, templateBy(displayCotl), createCotl)],
      [
        /^examples.(?:payload-)?corim-.*\.cbor$/,
        async (file) => {
          await corim(file);
          t.strictSame(
            data((await rebuilt(t, file.bytes)).bytes),
            data(file.bytes),
            `${file.name} by extract`,
          );
        },
      ],
      [
        /^examples.protected-header-.*\.cbor$/,
        async ({ name, bytes }) => t.equal((await inspect(bytes)).kind, "cose-header", name),
      ],
      [
        /^examples.*\.diag$/,
        async ({ name, path }) =>
          t.strictSame(
            (await inspect(path, { diag: true })).diagnostic,
            (await inspect(path.replace(/diag$/, "cbor"), { diag: true })).diagnostic,
            name,
          ),
      ],
      [/^appraisal.*\.cbor$/, compiles],
      [/^appraisal.*\.diag$/, "the source of a verifier's inner state, which is no manifest"],
      [/\.cddl$/, "the grammars that the declarations follow"],
    ]);
  },
);

t.test("the cycle in comid-trust-dep is named", needs(vectors), async (t) => {
  const { findings } = await validateComid(`${vectors}/ietf/examples/comid-trust-dep.cbor`);
  t.match(
    findings.filter(({ code }) => code === "cycle"),
    [{ severity: "warning", path: "triples.dependency-triples[0]", message: "[0] -> [1] -> [0]" }],
  );
});

t.test("its CoTL is bundled under tag 508", needs(vectors), async (t) => {
  const cotl = readFileSync(`${vectors}/ietf/examples/cotl-1.cbor`);
  const { bytes, findings } = await createCorim(text({}), { comids: [cbor(comidNotation())], cotls: [cotl] });
  t.equal(data(bytes).contents.map["number 1"][1].tag, 508);
  t.strictSame((await extractTags(bytes)).tags[1], { kind: "cotl", bytes: cotl });
  t.match(findings, [{ code: "expired", message: "the CoTL expired on 1970-01-01T01:16:07Z" }]);
});
