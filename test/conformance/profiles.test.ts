import t from "tap";
import { convert, displayComid, validateComid, validateCorim } from "../../dist/index.js";
import { everyFile } from "../support/every-file.js";
import { needs, vectors } from "../support/needs.js";
import { data, through } from "../support/round-trip.js";
import { codesOf, errorsOf, hex } from "../support/samples.js";

const reasons = {
  "impl-id": /implementation id needs 32 bytes/,
  "attest-key": /one attestation key, found 2/,
  digests: /needs 32.* bytes, found 31/,
  "missing-rim": /\(RIM\) is missing/,
  "rim-size": /RIM, whose size is 32, 48 or 64 bytes, found 16/,
};

const intelFields = {
  pce: ["instanceid", "tcbcompsvn", "pceid"],
  qe: ["miscselect", "isvprodid", "mrsigner", "tcbevalnum", "advisoryids", "tcbstatus"],
  seam: ["attributes", "isvprodid", "isvsvn", "mrtee", "mrsigner", "tcbevalnum"],
};

t.test("every profile vector gets the verdict in its name, and comes back", needs(vectors), async (t) => {
  const andBack = (check) => async (file) => {
    await check(file);
    for (const format of ["json", "yaml"]) {
      t.strictSame(
        data((await through(format, file.bytes)).bytes),
        data(file.bytes),
        `${file.name} through ${format}`,
      );
    }
  };
  await everyFile(t, "profiles", [
    [/README/, "says what each must give"],
    [
      /^schemes.*-bad-/,
      async ({ name, bytes }) => t.ok((await codesOf(validateCorim(bytes))).includes("profile"), name),
    ],
    [
      /-valid|no-profile/,
      andBack(async ({ name, bytes }) => t.strictSame(await codesOf(validateCorim(bytes)), [], name)),
    ],
    [
      /-invalid-/,
      andBack(async ({ name, bytes }) => {
        const errors = await errorsOf(validateCorim(bytes));
        const reason = reasons[/invalid-(.*)\.cbor/.exec(name)[1]];
        t.ok(
          errors.length > 0 && errors.every(({ message, offset }) => reason.test(message) && offset > 0),
          name,
        );
      }),
    ],
    [
      /^tdx/,
      andBack(async ({ name, bytes }) => {
        t.strictSame(await codesOf(validateComid(bytes)), [], name);
        const [{ value }] = (await displayComid(bytes)).template.triples["reference-values"][0].measurements;
        t.strictSame(Object.keys(value), intelFields[name.split("_")[1]], name);
      }),
    ],
  ]);
});

t.test("every CoRIM and tag of the generations comes back byte for byte", needs(vectors), async (t) => {
  await everyFile(t, "generations", [
    [/signed-/, "signatures are checked with the generations"],
    [/^coswid\.cbor$/, "compared with coswid.json; it is not deterministic"],
    [
      /\.cbor$/,
      async ({ name, bytes }) => {
        // The CoSWID in these is not deterministic, so the CoRIM comes back as it is only from CBOR.
        if (!name.includes("corim-full")) {
          for (const format of ["json", "yaml"])
            t.equal(hex((await through(format, bytes)).bytes), hex(bytes), name);
        }
        t.equal(hex((await convert(bytes, { to: "cbor" })).bytes), hex(bytes), name);
      },
    ],
    [/\.(?:json|txt|jwk)$/, "templates, output and the key are checked with the generations"],
  ]);
});
