import t from "tap";
import { inspect } from "../../../src/review/inspect/inspect.js";
import { corimOf, differences, errorCodes, run, vector } from "../../support/appraisal.js";
import { needs, vectors } from "../../support/needs.js";
import {
  bytesOf,
  ccaToken,
  cpak,
  errorsOf,
  filled,
  IMPLEMENTATION,
  INSTANCE,
  keyOn,
  RIM,
  spkiOf,
  survivingChanges,
} from "../devices.js";

const h = (octet, size) => `h'${filled(octet, size)}'`;
const triple = (environment, measurements) => `[${environment}, [${measurements}]]`;
const classOf = (id) => `{0: {0: 560(h'${id}')}}`;
const under = (profile) => `, 3: 32("${profile}")`;
const component = `{0: "cca.software-component", 1: {2: [["sha-256", ${h("b1")}]], 11: "BL", 13: [560(${h("51")})]}}`;
const config = (value = "cfcf", mask = "ffff") =>
  `{0: "cca.platform-config", 1: {4: 560(h'${value}'), 5: h'${mask}'}}`;
const register = (name, octet) => `{0: "cca.${name}", 1: {2: [["sha-256", ${h(octet)}]]}}`;
const realmValues = [
  register("rim", "a0"),
  ...[0, 1, 2, 3].map((index) => register(`rem${index}`, `e${index}`)),
  `{0: "cca.rpv", 1: {4: 560(${h("0f", 64)})}}`,
];
const platformOf = (values, profile = under("tag:arm.com,2025:cca_platform#1.0.0")) =>
  corimOf(`0: [${triple(classOf(IMPLEMENTATION), values)}]`, profile);
const realmOf = (values) =>
  corimOf(`0: [${triple(classOf(RIM), values)}]`, under("tag:arm.com,2025:cca_realm#1.0.0"));
const [platform, realm] = [platformOf([component, config()]), realmOf(realmValues)];
const options = { corims: [platform, realm], attesterKey: spkiOf(cpak) };

t.test("both generations and both collections pass, also as a driver pads them", async (t) => {
  for (const token of [
    ccaToken(),
    ccaToken({ first: true }),
    ccaToken({ cmw: true }),
    Buffer.concat([ccaToken(), Buffer.alloc(99)]),
  ]) {
    const { ok, evidence, environments } = await run(token, [], { ...options, nonce: bytesOf("c4") });
    t.strictSame(
      [ok, evidence.kind, evidence.signature, environments.length],
      [true, "cca-token", "verified", 2],
    );
  }
});

t.test("each fault has its own finding", async (t) => {
  const cases = [
    ["signature-invalid", ccaToken(), { attesterKey: spkiOf(keyOn("P-256")) }],
    [
      "signature-invalid",
      ccaToken({ realmKey: keyOn("P-256") }),
      { attesterKey: undefined, unverifiedEvidence: true },
    ],
    ["evidence-binding", ccaToken({ platform: { 10: h("00") } })],
    ["algorithm", ccaToken({ realm: { 44240: '"md5"' } })],
    ["evidence-version", ccaToken({ platform: { 265: '"tag:arm.com,2099:cca_platform#9"' } })],
    ["wrong-length", ccaToken({ realm: { 44239: `[${h("e0")}]` } })],
    ["cbor-truncated", ccaToken().subarray(0, 500)],
    ["nonce-mismatch", ccaToken(), { nonce: bytesOf("c5") }],
    ["not-authentic", ccaToken(), { attesterKey: undefined }],
    ["no-match", ccaToken({ platform: { 2395: 0x2000 } })],
  ];
  for (const [code, token, more] of cases) t.equal((await errorsOf(token, { ...options, ...more }))[0], code);
});

t.test("the platform's key comes from the triple for this very instance", async (t) => {
  const pem = JSON.stringify(cpak.publicKey.export({ type: "spki", format: "pem" }));
  const keyFor = (instance) =>
    corimOf(`3: [[{0: {0: 560(h'${IMPLEMENTATION}')}, 1: 550(h'${instance}')}, [554(${pem})]]]`);
  t.strictSame(await errorsOf(ccaToken(), { corims: [platform, realm, keyFor(INSTANCE)] }), []);
  t.equal(
    (await errorsOf(ccaToken(), { corims: [platform, realm, keyFor(filled("01", 33))] }))[0],
    "not-authentic",
  );
});

t.test("a difference names the register, and the platform needs all of its values", async (t) => {
  const other = await run(ccaToken(), [], {
    ...options,
    corims: [platform, realmOf([realmValues[0], register("rem2", "ff")])],
  });
  t.strictSame(
    differences(other).map(({ measurement, expected, actual }) => [measurement, expected, actual]),
    [['key "cca.rem2"', `sha-256 ${filled("ff")}`, `sha-256 ${filled("e2")}`]],
  );
  const verdict = (...corims) => errorsOf(ccaToken(), { ...options, corims });
  t.strictSame(await verdict(platform, realmOf([realmValues[0]])), [], "a realm's RIM is enough");
  t.strictSame(await verdict(platform), ["no-match"]);
  t.strictSame(await verdict(platformOf([component]), realm), ["no-match"]);
  t.strictSame(await verdict(platformOf([config()]), realm), ["no-match"]);
  t.strictSame(await verdict(platformOf([component, config("cf00", "ff00")]), realm), []);
  t.strictSame(await verdict(platformOf([component, config("cf00")]), realm), ["no-match"]);
});

t.test("the profiles of 2021 apply, with any label for the configuration", async (t) => {
  const platform2021 = (value) =>
    corimOf(
      `0: [${triple(`{0: {0: 600(h'${IMPLEMENTATION}'), 1: "ACME"}}`, [
        `{0: 601({1: "BL", 4: "1.0", 5: ${h("51")}}), 1: {2: [[1, ${h("b1")}]]}}`,
        `{0: 602("cfg v1"), 1: {4: 560(h'${value}')}}`,
      ])}]`,
      under("http://arm.com/cca/ssd/1"),
    );
  const realm2021 = (octet) =>
    corimOf(
      `0: [${triple(`{0: {0: 37(${h("77", 16)})}, 1: 560(h'${RIM}')}`, `{1: {14: {"rim": [[1, h'${RIM}']], "rem1": [[1, ${h(octet)}]]}}}`)}]`,
      under("http://arm.com/cca/realm/1"),
    );
  const verdict = (...corims) => errorsOf(ccaToken(), { ...options, corims });
  t.strictSame(await verdict(platform2021("cfcf"), realm2021("e1")), []);
  t.strictSame(await verdict(platform2021("cf00"), realm2021("e1")), ["no-match"]);
  t.strictSame(await verdict(platform2021("cfcf"), realm2021("e2")), ["no-match"]);
});

t.test("a platform that is open to debugging fails, unless the reference asks for that", async (t) => {
  const token = ccaToken({ platform: { 2395: 0x4000 } });
  t.ok((await errorsOf(token, options)).includes("debug-allowed"));
  const asking = platformOf([component, config(), "{1: {3: {3: true}}}"], "");
  t.strictSame(await errorsOf(token, { ...options, corims: [asking, realm] }), []);
});

t.test("no changed byte passes", async (t) => {
  t.strictSame(await survivingChanges(ccaToken(), options), []);
});

t.test("tokens of Arm, Veraison and Trustee", needs(`${vectors}/hardware/cca`), async (t) => {
  const file = (name) => vector(`hardware/cca/${name}`);
  const expected = [
    ["cca-token-draft-ffm-00.cbor", "verified", 13, "311314ab73620350cf758834ae5c65d9"],
    ["cca-example-token.cbor", "verified", 13, "ae87fbf7f105e71a7827cb6f0896889c"],
    ["cca-token-01.cbor", "no-key", 4, filled("00", 16)],
    ["cca-good.cbor", "no-key", 4, filled("43", 16)],
  ];
  for (const [name, signature, count, rim] of expected) {
    const { sections } = await inspect(file(name));
    t.strictSame([sections.length - 2, sections.at(-1).values.RIM.slice(0, 32)], [count, rim], name);
    const attesterKey = signature === "verified" ? file("cpak-pub.json") : undefined;
    const result = await run(file(name), realm, { attesterKey, unverifiedEvidence: true });
    t.strictSame([result.evidence.signature, errorCodes(result)], [signature, ["no-match"]], name);
  }
  const { findings } = await inspect(file("cca-good.cbor"));
  t.match(findings.find(({ code }) => code === "digest-length").message, /RIM .* taken as sha-512/);

  const stores = { "cca-token-01.cbor": "rv.json", "cca-example-token.cbor": "rvstore.json" };
  for (const [name, store] of Object.entries(stores)) {
    const { platform, realm } = JSON.parse(Buffer.from(file(store)));
    const digest = (value) => `2: [["sha-${value.length * 4}", h'${value}']]`;
    const platforms = platform.map((one) =>
      triple(classOf(one["implementation-id"]), [
        ...one["sw-components"].map(
          (part) =>
            `{0: "cca.software-component", 1: {${digest(part["measurement-value"])}, 11: "${part["component-type"]}", 13: [560(h'${part["signer-id"]}')]}}`,
        ),
        `{0: "cca.platform-config", 1: {4: 560(h'${one["platform-configuration"]}')}}`,
      ]),
    );
    const realms = realm.map(({ "initial-measurement": rim, "extensible-measurements": rems }) =>
      triple(classOf(rim), [
        `{0: "cca.rim", 1: {${digest(rim)}}}`,
        ...rems.map((rem, index) => `{0: "cca.rem${index}", 1: {${digest(rem)}}}`),
      ]),
    );
    t.strictSame(
      await errorsOf(file(name), {
        corims: [corimOf(`0: [${[...platforms, ...realms]}]`)],
        unverifiedEvidence: true,
      }),
      [],
      store,
    );
  }
});
