import { readdirSync, readFileSync } from "node:fs";
import t from "tap";
import { verifyCorim, verifyCoswid } from "../../dist/index.js";
import { needs, vectors } from "../support/needs.js";
import { codesOf } from "../support/samples.js";

const wild = `${vectors}/wild`;
const [altera, ocp, nsa, carl] = [
  "altera-fpga__device-security-software-services",
  "opencomputeproject__OCP-Security-SAFE",
  "nsacyber__RIM-Tool",
  "carl-wallace__cbor_formats",
].map((folder) => `${wild}/${folder}`);
const oem1 = `${nsa}/COMP_OEM1_rim_signer_ecc_512_sha384.pem`;
const at = new Date("2023-06-01");
const later = new Date("2025-01-01");

t.test("what the README calls valid verifies, and not with one bit changed", needs(vectors), async (t) => {
  for (const [file, key] of [
    [`${altera}/fw_rim_signed.rim`, `${altera}/fw_signed_rim_signing_public.pem`],
    [`${altera}/fw_rim_signed.rim`, `${altera}/RIM_Signing_agilex_5WL28Ty-Nta3Si1dR3ralQ7jFHw.cer`],
    [`${altera}/design_rim_signed.rim`, `${altera}/design_signed_rim_signing_public.pem`],
    [`${carl}/cots_signed.cbor`, `${carl}/rfc7517-a1-ec.pub.pem`],
    [`${carl}/corim_full.cbor`, `${carl}/rfc7517-a1-ec.pub.pem`],
  ]) {
    t.strictSame(await codesOf(verifyCorim(file, { key, at })), [], file.slice(wild.length));
    const changed = readFileSync(file);
    changed[changed.length - 1] ^= 1;
    t.strictSame(await codesOf(verifyCorim(changed, { key, at })), ["signature-invalid"]);
  }
});

t.test(
  "no algorithm, or one that does not fit the curve, passes only when stated",
  needs(vectors),
  async (t) => {
    const reports = readdirSync(ocp).filter((name) => name.endsWith("_signed.cbor"));
    t.equal(reports.length, 2);
    const byOem1 = ["corim_1.signed.corim.cose", "corim_embedded_1.corim.cose", "corim-test-signed1.cose"];
    const chain = [`${nsa}/COMP_OEM1_Cert_Chain_ecc_512_sha384.pem`];
    for (const [file, trust, alg, code] of [
      ...reports.map((name) => [
        `${ocp}/${name}`,
        { key: `${ocp}/tetrel-ocp-sfr-signing-key.pub` },
        "ES512",
        "algorithm",
      ]),
      ...byOem1.map((name) => [`${nsa}/${name}`, { key: oem1 }, "ES384", "key-mismatch"]),
      [`${nsa}/${byOem1[1]}`, { trustAnchors: chain }, "ES384", "key-mismatch"],
    ]) {
      t.strictSame(
        await codesOf(verifyCorim(file, { ...trust, at: later })),
        [code],
        file.slice(wild.length),
      );
      const { findings } = await verifyCorim(file, { ...trust, at: later, alg });
      t.ok(findings.some((finding) => finding.code === "algorithm" && finding.severity === "warning"));
      t.not((await codesOf(verifyCorim(file, { ...trust, at: later, alg: "ES256" }))).length, 0);
    }
  },
);

t.test(
  "a valid signature over duplicate keys fails, and for no other fault of the signature",
  needs(vectors),
  async (t) => {
    t.strictSame(
      await codesOf(verifyCoswid(`${nsa}/coswid_rim_1.signed.coswid.cose`, { key: oem1, alg: "ES384" })),
      ["duplicate-key", "duplicate-key"],
    );
    t.strictSame(
      await codesOf(
        verifyCoswid(`${nsa}/tcg_comp_rim_1.signed.ecc.3.cose`, { key: `${nsa}/gluecose.ecdsaP384.pub.pem` }),
      ),
      ["cbor-truncated", "duplicate-key", "duplicate-key"],
    );
  },
);
