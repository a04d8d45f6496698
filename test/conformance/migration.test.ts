import { readFileSync } from "node:fs";
import t from "tap";
import { convert, createComid, createCorim, displayCorim, validateCorim } from "../../dist/index.js";
import { needs, vectors } from "../support/needs.js";
import { rebuilt } from "../support/round-trip.js";
import { codesOf, errorsOf, hex, text } from "../support/samples.js";

const folder = `${vectors}/generations`;
const vector = (target, name) => readFileSync(`${folder}/${target}/cbor/${name}.cbor`);
const moved = async (bytes, target, profile, more) =>
  Buffer.from((await convert(bytes, { to: "cbor", target, profile, ...more })).bytes);
const triplesOf = async (bytes) => (await displayCorim(bytes, { showTags: true })).tags[0].triples;

async function bundled(comid, profile) {
  const target = "veraison-2511";
  const tag = await createComid(`${folder}/${target}/templates/${comid}.json`, { target });
  return (await createCorim(text({ "corim-id": "id", profile }), { target, comids: [tag.bytes] })).bytes;
}

t.test(
  "a CoRIM moved to another generation is what that generation's tool wrote",
  needs(vectors),
  async (t) => {
    const pairs = [
      ["corim-psa", "ietf", "veraison-2608"],
      ["corim-mini", "cocli-1.0", "veraison-2511"],
      ["comid-psa-refval", "cocli-1.0", "veraison-2511"],
    ];
    for (const [name, a, b] of pairs) {
      t.equal(hex(await moved(vector(a, name), b)), hex(vector(b, name)), `${name} to ${b}`);
      t.equal(hex(await moved(vector(b, name), a)), hex(vector(a, name)), `${name} to ${a}`);
    }
  },
);

t.test("extract and build give each generation's CoRIM again", needs(vectors), async (t) => {
  for (const [target, name] of [
    ["ietf", "corim-psa"],
    ["veraison-2608", "corim-psa"],
    ["veraison-2511", "corim-mini"],
  ]) {
    for (const file of [name, `signed-${name}`].filter(
      (file) => target !== "veraison-2608" || file === name,
    )) {
      const result = await rebuilt(t, vector(target, file));
      t.strictSame(
        [result.target, hex(result.bytes)],
        [target, hex(vector(target, name))],
        `${target}/${file}`,
      );
    }
  }
  for (const target of ["cocli-1.0", "veraison-2511"]) {
    const [before, after] = [
      vector(target, "corim-full"),
      (await rebuilt(t, vector(target, "corim-full"))).bytes,
    ];
    const shown = async (bytes) => {
      const { corim, tags, generation } = await displayCorim(bytes, { showTags: true });
      return [{ ...corim, tags }, generation];
    };
    t.strictSame(
      await shown(after),
      await shown(before),
      `${target}: the same content around a CoSWID that is not deterministic`,
    );
  }
});

t.test("PSA of 2021 becomes that of 2025, and comes back", needs(vectors), async (t) => {
  for (const target of ["cocli-1.0", "veraison-2511"]) {
    const old = vector(target, "corim-full");
    const current = await moved(old, "ietf", "tag:arm.com,2025:psa#1.0.0");
    t.strictSame(
      (await validateCorim(current)).findings.filter(({ code }) => /profile|target/.test(code)),
      [],
    );
    const [{ environment, measurements }] = (await triplesOf(current))["reference-values"];
    t.strictSame(environment.class.id, {
      type: "bytes",
      value: "YWNtZS1pbXBsZW1lbnRhdGlvbi1pZC0wMDAwMDAwMDE=",
    });
    t.strictSame(measurements[0], {
      key: { type: "string", value: "psa.software-component" },
      value: {
        version: { value: "2.1.0" },
        digests: [["sha-256", "h0KPxSKAPTEGXnvOPPA_5HUJZjHl4Hu9eg_eYMTPJcc"]],
        name: "BL",
        cryptokeys: [{ type: "bytes", value: "rLsRx+TaIXIFUjzkzhokWuGiOa48a/2eeHH35di66Gs=" }],
      },
    });
    if (target === "veraison-2511")
      t.equal(hex(await moved(current, target, "http://arm.com/psa/iot/1")), hex(old));
  }
});

t.test("a CCA platform moves, and its configuration's label is named as lost", needs(vectors), async (t) => {
  const [before, after] = ["http://arm.com/cca/ssd/1", "tag:arm.com,2025:cca_platform#1.0.0"];
  const old = await bundled("comid-cca-mult-refval", before);
  t.match(await errorsOf(moved(old, "ietf", after)), [
    {
      code: "target-loss",
      path: "tags[0].triples.reference-values[0].measurements[3].key",
      message: /label "cfg v1.0.0"/,
      offset: Number,
    },
  ]);
  const current = await moved(old, "ietf", after, { allowLoss: true });
  t.strictSame((await validateCorim(current)).findings, []);
  const value = btoa("rawvalue\nrawvalue\n");
  t.strictSame((await triplesOf(current))["reference-values"][0].measurements[3].value, {
    "raw-value": { type: "masked", value: { value, mask: btoa("\xff".repeat(18)) } },
  });
  const expected = JSON.stringify(await triplesOf(old)).replace("cfg v1.0.0", "cca.platform-config");
  t.equal(JSON.stringify(await triplesOf(await moved(current, "veraison-2511", before))), expected);
});

t.test("each valid profile vector of 2025 moves to 2021", needs(vectors), async (t) => {
  const profiles = { "psa/psa": "psa/iot", "cca/cca-platform": "cca/ssd", "cca/cca-realm": "cca/realm" };
  for (const [name, profile] of Object.entries(profiles)) {
    const old = await moved(
      `${vectors}/profiles/${name}-valid.cbor`,
      "veraison-2511",
      `http://arm.com/${profile}/1`,
    );
    const { generation, findings } = await validateCorim(old, { target: "veraison-2511" });
    t.strictSame(
      [generation, findings.filter(({ message }) => !message.includes("RPV"))],
      ["veraison-2511", []],
      name,
    );
  }
});

t.test("a realm moves, and its owner's id is named as lost", needs(vectors), async (t) => {
  const [before, after] = ["http://arm.com/cca/realm/1", "tag:arm.com,2025:cca_realm#1.0.0"];
  const old = await bundled("comid-cca-realm-refval", before);
  t.strictSame(await codesOf(moved(old, "ietf", after)), ["target-loss"]);
  const current = await moved(old, "ietf", after, { allowLoss: true });
  t.strictSame((await validateCorim(current)).findings, []);
  const [[was], [is]] = [
    (await triplesOf(old))["reference-values"],
    (await triplesOf(current))["reference-values"],
  ];
  t.strictSame(is.environment, {
    class: { id: was.environment.instance, vendor: was.environment.class.vendor },
  });
  t.strictSame(
    is.measurements.map(({ key }) => key.value),
    ["cca.rim", "cca.rem0", "cca.rem1", "cca.rem2", "cca.rem3"],
  );
  delete was.environment.class.id;
  t.strictSame((await triplesOf(await moved(current, "veraison-2511", before)))["reference-values"], [was]);
});
