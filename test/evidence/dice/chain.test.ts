import t from "tap";
import { inspect } from "../../../src/review/inspect/inspect.js";
import { corimOf, differences, run, vector } from "../../support/appraisal.js";
import { tlv } from "../../support/der.js";
import { needs, vectors } from "../../support/needs.js";
import {
  alias,
  aliasWith,
  certified,
  deviceId,
  errorsOf,
  extension,
  filled,
  fwid,
  pemOf,
  root,
  spkiOf,
  survivingChanges,
  TCB_INFO,
  tcbInfo,
} from "../devices.js";

const digest = (octet) => `2: [[7, h'${filled(octet, 48)}']]`;
const layer = (number, values, more = "") => `[{0: {1: "v", 3: ${number}}}, [{1: {${values}}}${more}]]`;
const references = (first = digest("d0"), second = `1: 553(2), ${digest("d1")}`, more = "") => [
  corimOf(`0: [${layer(0, first)}, ${layer(1, second, more)}]`),
];
const options = { corims: references(), attesterAnchors: [root.der] };
const chain = Buffer.concat([alias.der, deviceId.der]);

t.test("a chain is read in either order, as PEM, DER or a file for each certificate", async (t) => {
  for (const [evidence, more] of [
    [Buffer.concat([chain, Buffer.alloc(9)])],
    [pemOf(root, deviceId, alias)],
    [alias.der, { attesterCerts: [deviceId.der] }],
  ]) {
    t.strictSame(await errorsOf(evidence, { ...options, ...more }), []);
    for (const attesterAnchors of [[root.der], []]) {
      const result = await run(evidence, references(digest("ff")), {
        ...more,
        attesterAnchors,
        unverifiedEvidence: true,
      });
      t.strictSame(
        differences(result).map(({ actual }) => actual),
        [`sha-384 ${filled("d0", 48)}`],
      );
    }
  }
  const underKey = (key) => errorsOf(chain, { corims: references(), attesterKey: spkiOf(key) });
  t.strictSame(await underKey(root.key), []);
  t.equal((await underKey(certified("Other").key))[0], "chain-untrusted");
  t.strictSame(await errorsOf(chain, { ...options, corims: references(undefined, "1: 553(4)") }), [
    "no-match",
  ]);
});

t.test("each fault has its own finding", async (t) => {
  const impostor = certified("Device", { issuer: root });
  const withExtension = (id, value) =>
    pemOf(
      certified("Alias", {
        issuer: deviceId,
        extensions: [extension(TCB_INFO, tcbInfo(1, [fwid("d1")])), extension(id, value)],
      }),
      deviceId,
    );
  const cases = [
    ["chain-untrusted", chain, { attesterAnchors: [certified("Other").der] }],
    ["certificate-dates", chain, { at: new Date("2050-01-01") }],
    ["signature-invalid", pemOf(alias, impostor), { attesterAnchors: [], unverifiedEvidence: true }],
    ["evidence-binding", pemOf(alias, deviceId, certified("Other"))],
    ["evidence-binding", chain, { attesterAnchors: [alias.der] }],
    ["not-authentic", pemOf(alias, deviceId, root), { attesterAnchors: [] }],
    ["certificate-invalid", pemOf(aliasWith(tcbInfo(1, [fwid("d1")], "8c0100")), deviceId)],
    ["evidence-version", withExtension("678105050408", "3000")],
    ["unsupported", withExtension("2a0304", "3000")],
    ["certificate-usage", withExtension("551d25", "300a06082b06010505070303")],
    ["wrong-length", chain.subarray(0, -1)],
  ];
  for (const [code, evidence, more] of cases)
    t.equal((await errorsOf(evidence, { ...options, ...more }))[0], code);
});

t.test("the last certificate's own key vouches for none of its claims", async (t) => {
  const pem = JSON.stringify(alias.key.publicKey.export({ type: "spki", format: "pem" }));
  const corims = [...references(), corimOf(`3: [[{0: {1: "v"}}, [554(${pem})]]]`)];
  t.equal((await errorsOf(alias.der, { corims }))[0], "not-authentic");
  t.equal(
    (await errorsOf(alias.der, { corims: references(), attesterKey: spkiOf(alias.key) }))[0],
    "not-authentic",
  );
});

t.test("a CoRIM of the RIoT profile gives the anchor", async (t) => {
  const keys = `3: [[{0: {1: "Veraison Project", 2: "RIOT"}}, [555(${JSON.stringify(String(pemOf(root)))})]]]`;
  const riot = corimOf(keys, ', 3: 32("tag:veraison-project.com,2026:riot")');
  t.strictSame(await errorsOf(chain, { corims: [...references(), riot] }), []);
});

t.test("flags count under their mask, and the debug flag fails unless it is asked for", async (t) => {
  const flagged = (...bits) => pemOf(aliasWith(tcbInfo(1, [fwid("d1")], ...bits)), deviceId);
  const flagsOf = async (...bits) => (await inspect(flagged(...bits))).sections[1].values.Flags;
  t.equal(await flagsOf("87020490", "8a0204c0"), "is-configured: false, is-secure: true");
  t.match(
    await flagsOf("870100"),
    /^is-configured: true, is-secure: true, is-recovery: false, is-debug: false/,
  );
  t.ok((await errorsOf(flagged("87020410"), options)).includes("debug-allowed"));
  t.strictSame(
    await errorsOf(flagged("87020410"), {
      ...options,
      corims: references(undefined, `${digest("d1")}, 3: {3: true}`),
    }),
    [],
  );
});

t.test("a type matches a class id by its bytes; further FWIDs and registers are compared", async (t) => {
  const registers = tlv(0xab, tlv(0x30, "810105", tlv(0xa2, fwid("55"))));
  const evidence = pemOf(
    aliasWith(tcbInfo(1, [fwid("d1"), fwid("d2")], tlv(0x89, filled("77", 16)), registers)),
    deviceId,
  );
  const errors = (second, register) => {
    const measurements = `{1: {${digest("d1")}, 14: {5: [[7, h'${filled(register, 48)}']]}}}, {0: 1, 1: {${digest(second)}}}`;
    const corim = corimOf(
      `0: [${layer(0, digest("d0"))}, [{0: {0: 37(h'${filled("77", 16)}')}}, [${measurements}]]]`,
    );
    return errorsOf(evidence, { ...options, corims: [corim] });
  };
  t.strictSame(
    [await errors("d2", "55"), await errors("d3", "55"), await errors("d2", "56")],
    [[], ["no-match"], ["no-match"]],
  );
});

t.test("no changed byte passes", async (t) => {
  t.strictSame(await survivingChanges(deviceId.der, options), []);
});

t.test("the last certificate may be a CA that signs no message", async (t) => {
  const extensions = [extension("551d0f", "03020204"), extension(TCB_INFO, tcbInfo(0, [fwid("d0")]))];
  t.strictSame(await errorsOf(certified("Device", { issuer: root, extensions }).der, options), []);
});

t.test(
  "Altera's alias chains through its firmware to its device id",
  needs(`${vectors}/hardware/spdm-dice-altera`),
  async (t) => {
    const [alias, firmware, device] = ["alias", "firmware", "deviceId"].map((name) =>
      vector(`hardware/spdm-dice-altera/${name}_01458210996be470_spdm.cer`),
    );
    const manifest = vector("wild/altera-fpga__device-security-software-services/fw_rim_unsigned.rim");
    const trusted = { attesterCerts: [firmware], attesterAnchors: [device], baseRules: true };
    const { evidence, environments } = await run(alias, [manifest], trusted);
    t.strictSame([evidence.signature, environments.length], ["verified", 13]);
    t.match(
      environments.filter(({ status }) => status === "match"),
      [{ environment: /"Agilex", layer 0/ }],
    );
    t.equal(
      (await errorsOf(alias, { ...trusted, corims: [manifest], attesterCerts: [] }))[0],
      "chain-untrusted",
    );
  },
);
