import t from "tap";
import { createCorim, displayCorim, extractTags } from "../../dist/index.js";
import { abc, cbor, codesOf, comidNotation, corimNotation, errorsOf, hex, text } from "../support/samples.js";

const comid = comidNotation();
const create = (template, options) =>
  createCorim(text({ "corim-id": "id", ...template }), { comids: [cbor(comid)], ...options });

t.test(
  "each target has its envelope, which is recognised and displayed so that it builds again",
  async (t) => {
    const envelopes = {
      ietf: `501({0: "id", 1: [506(<<${comid}>>)], 3: 111(h'2a03')})`,
      "veraison-2608": `501({0: "id", 1: [506(<<${comid}>>)], 3: h'2a03'})`,
      "veraison-2511": `{0: "id", 1: [<<506(${comid})>>], 3: h'2a03'}`,
      "cocli-1.0": `{0: "id", 1: [<<506(${comid})>>], 3: [h'2a03']}`,
    };
    for (const [target, notation] of Object.entries(envelopes)) {
      for (const spelling of [
        { profile: "1.2.3" },
        { profiles: ["1.2.3"] },
        { profile: { type: "oid", value: "1.2.3" } },
      ]) {
        t.equal(hex((await create(spelling, { target })).bytes), hex(cbor(notation)), target);
      }
      const { generation, corim } = await displayCorim(cbor(notation));
      t.equal(generation, target);
      t.equal(hex((await createCorim(text(corim), { target })).bytes), hex(cbor(notation)));
    }
    t.strictSame(await codesOf(create({ profiles: ["1.2.3", "a:b"] })), ["target-loss"]);
  },
);

t.test("an untagged profile is spelled as cocli at 4eada92 wrote it", async (t) => {
  const spellings = {
    "HTTP://A/b c#": "http://A/b%20c",
    "http://a/é?é": "http://a/%C3%A9?é",
    "tag:é,2025:b#c d": "tag:é,2025:b#c%20d",
  };
  for (const [profile, written] of Object.entries(spellings)) {
    const { bytes, findings } = await create({ profile }, { target: "veraison-2511" });
    t.equal(hex(bytes), hex(cbor(`{0: "id", 1: [<<506(${comid})>>], 3: "${written}"}`)));
    t.match(findings, [{ code: "profile-unknown" }, { code: "deviation" }]);
  }
});

t.test("locators, validity and entities follow the draft", async (t) => {
  const { bytes } = await create({
    "dependent-rims": [
      { href: ["a:b"], thumbprint: [1, abc] },
      { href: "a:c", thumbprint: [`sha256:${abc}`] },
    ],
    validity: { "not-before": "1970-01-02", "not-after": "2100-01-01T00:00:00.5Z" },
    entities: [{ name: "n", roles: ["manifestSigner"] }],
  });
  const locators = `[{0: [32("a:b")], 1: [1, h'${abc}']}, {0: 32("a:c"), 1: [[1, h'${abc}']]}]`;
  t.equal(
    hex(bytes),
    hex(cbor(corimNotation(`, 2: ${locators}, 4: {0: 1(86400), 1: 1(4102444800.5)}, 5: [{0: "n", 2: [2]}]`))),
  );
  t.strictSame((await createCorim(text((await displayCorim(bytes)).corim), {})).bytes, bytes);
});

t.test("every bad tag is named, and none is bundled", async (t) => {
  const comids = [
    { file: "cut", bytes: cbor(comid).subarray(0, 20) },
    cbor(comid),
    { file: "other", bytes: cbor(corimNotation()) },
  ];
  t.match(await errorsOf(create({}, { comids })), [
    { file: "cut", code: "cbor-truncated" },
    { file: "other", message: /this is an unsigned CoRIM/ },
  ]);
  t.strictSame(await codesOf(create({}, { comids: [] })), ["empty"]);
});

t.test("a tag of another generation is embedded as it is, with a warning", async (t) => {
  const old = cbor(comidNotation("{1: {3: 8}}"));
  const { bytes, findings } = await create({}, { comids: [old] });
  t.strictSame((await extractTags(bytes)).tags, [{ kind: "comid", bytes: old }]);
  t.match(findings, [{ code: "target-unknown", message: /bit field/ }]);
});

t.test("an unknown tag is extracted too", async (t) => {
  const { tags } = await extractTags(cbor(`501({0: "id", 1: [999(h'00'), 506(<<${comid}>>)]})`));
  t.strictSame(tags, [
    { kind: "unknown", bytes: cbor("999(h'00')") },
    { kind: "comid", bytes: cbor(comid) },
  ]);
});

t.test("a CoRIM may arrive as base64, hex, PEM or a JSON reply", async (t) => {
  const bytes = cbor(corimNotation());
  const base64 = bytes.toString("base64");
  const armoured = [
    `${base64}\n`,
    `\ufeff${hex(bytes).toUpperCase()}\r\n`,
    `-----BEGIN CORIM-----\n${base64}\n-----END CORIM-----\n`,
    { id: "x", rim: base64 },
    // Large files are searched in another way.
    `note: ${"a".repeat(2 ** 20)}\n-----BEGIN CORIM-----\n${base64}\n-----END CORIM-----\n`,
    `${'{"id": "x",'.padEnd(2 ** 20 - 2)}"rim": "${base64}"}`,
  ];
  for (const input of armoured) {
    t.strictSame((await extractTags(text(input))).tags, [{ kind: "comid", bytes: cbor(comid) }]);
  }
});
