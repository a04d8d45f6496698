import t from "tap";
import { createComid, inspect } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { cbor, hex, text } from "../support/samples.js";

// The SHA-256 of "abc", from FIPS 180-2.
const abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const comid = cbor(`{1: {0: "id"}, 4: {0: [[{0: {1: "v"}}, [
  {1: {2: [[1, h'${abc}'], [99, h'00112233']], 4: 560(h'cafe')}},
  {1: {2: [["sha-256", h'${abc}']], 13: [557([1, h'${abc}'])]}}
]]]}}`);

t.test("inspect prints digests and bytes in hex, as a template that builds the same tag", async (t) => {
  const printed = workspace(t, { comid }).corimkit("inspect comid").stdout.split(">> [ 0 ] comid\n")[1];
  t.strictSame(
    JSON.parse(printed).triples["reference-values"][0].measurements.map(({ value }) => value),
    [
      {
        digests: [`sha-256:${abc}`, [99, "hex:00112233"]],
        "raw-value": { type: "bytes", value: "hex:cafe" },
      },
      { digests: [["sha-256", abc]], cryptokeys: [{ type: "thumbprint", value: `sha-256:${abc}` }] },
    ],
  );
  t.equal(hex((await createComid(text(printed, "comid.json"))).bytes), hex(comid));
});

t.test("its --json and the library keep base64", async (t) => {
  const base64 = `"sha-256;${Buffer.from(abc, "hex").toString("base64")}"`;
  const { stdout } = workspace(t, { comid }).corimkit("inspect comid --json");
  for (const result of [stdout, JSON.stringify(await inspect(comid))]) {
    t.ok(result.includes(base64));
    t.notMatch(result, abc);
  }
});
