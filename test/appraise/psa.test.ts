import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { decode } from "cbor2";
import t from "tap";
import { convert, inspect } from "../../src/index.js";
import {
  A,
  B,
  corimOf,
  differences,
  errorCodes,
  evidenceOf,
  measured,
  run,
  vector,
} from "../support/appraisal.js";
import { keyPair, sign1 } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { abc } from "../support/samples.js";

t.test(
  "Veraison's token passes as it did there, in every generation and both years",
  needs(vectors),
  async (t) => {
    const [token, corim] = [vector("evidence/psa-token.cbor"), vector("provisioning/bodies/psa.cbor")];
    t.equal(
      JSON.parse(readFileSync(`${vectors}/evidence/psa-token.verdict.json`))["ear.status"],
      "affirming",
    );
    t.match(await run(token, corim), { ok: true, evidence: { signature: "verified", lifecycle: "secured" } });
    for (const target of ["ietf", "veraison-2608", "veraison-2511", "cocli-1.0"]) {
      for (const profile of ["http://arm.com/psa/iot/1", "tag:arm.com,2025:psa#1.0.0"]) {
        const { bytes } = await convert(corim, { to: "cbor", target, profile });
        t.ok((await run(token, bytes)).ok, `${target}, ${profile}`);
      }
    }
    const otherSigner = differences(await run(token, vector("provisioning/bodies/psa-ietf.cbor")));
    t.strictSame(
      otherSigner.map(({ field }) => field),
      ["cryptokeys", "cryptokeys", "cryptokeys"],
    );
    const forged = Buffer.from(token);
    forged[forged.length - 1] ^= 1;
    t.match(await run(forged, corim), {
      ok: false,
      evidence: { signature: "invalid" },
      environments: [{ status: "not-appraised" }],
    });
    t.match(await inspect(token), { kind: "psa-token" });
  },
);

t.test("a verified certificate is the authority of its manifest", needs(vectors), async (t) => {
  const [token, signed] = [vector("evidence/psa-token.cbor"), vector("provisioning/bodies/psa-signed.cbor")];
  const root = vector("provisioning/bodies/root.crt");
  const [leaf] = [decode(decode(signed).contents[0]).get(33)].flat();
  const certificate = new X509Certificate(leaf);
  const thumbprint = Buffer.from(certificate.fingerprint256.replaceAll(":", ""), "hex").toString("base64url");
  const at = new Date(certificate.validFrom);
  const { acs } = await run(token, signed, { trustAnchors: [root], at, acs: true });
  t.strictSame(acs[1].authority[0], { type: "cert-thumbprint", value: ["sha-256", thumbprint] });
  t.strictSame(
    (await run(token, signed, { at, acs: true })).acs[1].authority,
    [],
    "one that is only claimed is none",
  );
});

t.test("a PSA token goes through its profile", async (t) => {
  const { privateKey, publicKey } = keyPair();
  const pem = JSON.stringify(publicKey.export({ type: "spki", format: "pem" }));
  const instance = `h'01${abc}'`;
  const component = (label, more = "") => `{1: "${label}", 2: ${A}, 4: "1", 5: ${B}${more}}`;
  const token = ({
    components = component("BL"),
    lifecycle = 0x3000,
    profile = "tag:psacertified.org,2023:psa#tfm",
    key = privateKey,
  } = {}) =>
    sign1(key, {
      header: "1: -7",
      payload: `{10: ${A}, 256: ${instance}, 265: "${profile}", 2394: 1, 2395: ${lifecycle}, 2396: ${A}, 2399: [${components}]}`,
    });
  const old = (label) => `{0: 601({1: "${label}", 4: "1", 5: ${B}}), 1: {2: [[1, ${A}]]}}`;
  const current = (label) =>
    `{0: "psa.software-component", 1: {0: {0: "1"}, 2: [["sha-256", ${A}]], 11: "${label}", 13: [560(${B})]}}`;
  const corim = (tag, triples, { device = `, 1: 550(${instance})`, group = "", more } = {}) => {
    const kind = `0: {0: ${tag}(${A}), 1: "v", 2: "m"}`;
    return corimOf(
      `0: [${triples.map((items) => `[{${kind}${group}}, [${items}]]`)}], 3: [[{${kind}${device}}, [554(${pem})]]]`,
      more,
    );
  };
  const two = token({ components: [component("BL"), component("PRoT")] });
  for (const [tag, reference] of [
    [600, old],
    [560, current],
  ]) {
    const boot = corim(tag, [reference("BL")]);
    t.ok((await run(token(), boot)).ok);
    for (const components of [
      component("XX"),
      component("BL").replace('"1"', '"2"'),
      component("BL").replace(B, A),
      component("BL").replace(A, B),
      component("BL", ', 6: "sha3-256"'),
    ]) {
      t.strictSame(errorCodes(await run(token({ components }), boot)), ["no-match"], components);
    }
    const twice = await run(token({ components: [component("BL"), component("BL").replace(A, B)] }), boot);
    t.match([twice.ok, differences(twice)], [false, [{ field: "digests", expected: `sha-256 ${abc}` }]]);
    t.match(await run(two, boot), { ok: false, environments: [{ notCompared: [/name "PRoT"/] }] });
    t.ok((await run(two, corim(tag, [reference("BL"), reference("PRoT")]))).ok, "a triple for each");
    t.notOk(
      (await run(token(), corim(tag, [[reference("BL"), reference("PRoT")]]))).ok,
      "a component is missing",
    );
    for (const [otherTag, form] of [
      [600, old],
      [560, current],
    ]) {
      t.ok(
        (await run(evidenceOf(measured(form("BL"), `{0: {0: ${otherTag}(${A}), 1: "v", 2: "m"}}`)), boot)).ok,
      );
    }
  }
  const boot = corim(560, [current("BL")]);
  const legacy = `{-75001: 1, -75002: 12288, -75003: ${A}, -75006: [${component("BL", ', 6: "SHA256"')}], -75008: ${A}, -75009: ${instance}}`;
  t.ok((await run(sign1(privateKey, { header: "1: -7", payload: legacy }), boot)).ok);
  t.notOk(
    (await run(token(), corim(560, ['{0: "psa.software-component", 1: {11: "BL"}}']))).ok,
    "a label alone",
  );
  const forGroup = corim(560, [current("BL")], { group: ", 2: 560(h'01')" });
  t.match(differences(await run(token(), forGroup)), [{ field: "environment group" }]);
  const claims = decode(new Uint8Array(token())).contents[2];
  const unprotected = sign1(privateKey, { header: "", unprotected: "1: -7", payload: claims });
  t.match(await run(unprotected, boot), { ok: false, evidence: { signature: "invalid" } });
  t.notOk((await run(token({ profile: "http://arm.com/CCA-SSD/1.0.0" }), boot)).ok);
  t.match(await run(token({ key: keyPair().privateKey }), boot), {
    ok: false,
    evidence: { signature: "invalid" },
  });
  for (const options of [
    { device: "" },
    { device: `, 1: 550(h'02${abc}')` },
    { more: ', 3: 32("tag:example.com,2025:x")' },
    { more: ', 3: 32("http://arm.com/cca/ssd/1")' },
  ]) {
    t.match(await run(token(), corim(560, [current("BL")], options)), {
      ok: false,
      evidence: { signature: "no-key" },
    });
  }
  const usual = `10: ${A}, 256: ${instance}, 265: "tag:psacertified.org,2023:psa#tfm", 2394: 1, 2395: 12288, 2396: ${A}, 2399: [${component("BL")}]`;
  const signed = (payload) => sign1(privateKey, { header: "1: -7", payload });
  const seed = (size) => `h'${"00".repeat(size)}'`;
  for (const [evidence, expected] of [
    [signed(`{${usual}}`)],
    [
      signed(
        `{${usual.replace("2394: 1", "2394: -2147483648")}, 268: ${seed(8)}, 2398: "1234567890123-12345"}`,
      ),
    ],
    [signed(legacy.replace("{", `{-75004: ${A}, -75005: "1234567890123", `))],
    [signed(`{${usual}}`).subarray(1), /lacks tag 18/],
    [signed(`{${usual.replace("2394: 1", "2394: 0")}}`), /client id is 0/],
    [signed(`{${usual.replace("2394: 1", "2394: 2147483648")}}`), /client id is 2147483648/],
    [signed(`{${usual}, 268: ${seed(2)}}`), /8 to 32 bytes, found 2/],
    [signed(`{${usual}, 268: ${seed(33)}}`), /8 to 32 bytes, found 33/],
    [signed(`{${usual}, 2397: ${seed(2)}}`), /8 to 32 bytes, found 2/],
    [signed(legacy.replace("{", `{-75004: ${seed(8)}, `)), /needs 32 bytes, found 8/],
    [signed(legacy), /boot seed is missing/],
    [signed(`{${usual}, 2398: "1234567890123"}`), /certification reference/],
    [signed(`{${usual.replace("2399: [", "2399: [_ ")}}`), /indefinite length/],
    [signed(`{${usual.replace("h'01", "h'02")}}`), /must start with the byte 01/],
  ]) {
    const { findings } = await run(evidence, boot);
    const warnings = findings.filter(({ code }) => code === "deviation");
    t.strictSame(
      warnings.map(({ severity, message }) => [severity, expected?.test(message)]),
      expected ? [["warning", true]] : [],
      String(expected ?? "a token that is right"),
    );
  }
  for (const [lifecycle, ok, state] of [
    [0x30ff, true, "secured"],
    [0x4000, true, "non-psa-rot-debug"],
    [0x5000, false, "recoverable-psa-rot-debug"],
    [0x3100, false, "invalid"],
  ]) {
    t.match(await run(token({ lifecycle }), boot), { ok, evidence: { lifecycle: state } });
  }
});
