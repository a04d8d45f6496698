import { createPrivateKey } from "node:crypto";
import fc from "fast-check";
import t from "tap";
import { verifyCorim } from "../../dist/index.js";
import { sign1, usualHeader } from "../support/cose.js";
import { itemsIn, resigned } from "../support/der.js";
import { needs } from "../support/needs.js";
import { signerExtensions } from "../support/openssl.js";
import { crlIssuerExtensions, pkiIn, refused } from "../support/pki.js";
import { codesOf, hex } from "../support/samples.js";

const runs = { seed: 5280, numRuns: 250 };
const edit = fc.record({ at: fc.noBias(fc.nat(9999)), mask: fc.integer({ min: 1, max: 255 }) });
const edited = (bytes, { at, mask }) =>
  bytes.map((octet, index) => (index === at % bytes.length ? octet ^ mask : octet));

t.test("changed bytes", needs("openssl"), async (t) => {
  const { ca, crl, der, leaf, space, verdicts } = pkiIn(t);
  const common = "certificatePolicies=1.2.3\ncrlDistributionPoints=URI:http://example.com/1.crl";
  const limits =
    "nameConstraints=permitted;DNS:example.com,excluded;email:example.org\npolicyMappings=1.2.3:1.2.3";
  ca("root");
  ca("ca", "root", {
    extensions: `${crlIssuerExtensions}\n${common}\n${limits}\npolicyConstraints=requireExplicitPolicy:0`,
  });
  leaf("signer", "ca", {
    extensions: `${signerExtensions}\n${common}\nsubjectAltName=DNS:example.com,email:a@example.com`,
  });
  crl("root", "root");
  const extensions =
    "issuingDistributionPoint=critical,@point\n[point]\nfullname=URI:http://example.com/1.crl";
  crl("ca", "ca", { revoked: ["signer,keyCompromise"], extensions });
  t.same(await verdicts(["signer", "ca"], { crls: ["root", "ca"] }), refused("certificate-revoked"));

  const files = { signer: der("signer"), ca: der("ca"), root: der("root"), crl: der("ca", "crl") };
  const keys = Object.fromEntries(
    ["signer", "ca", "root"].map((name) => [name, createPrivateKey(space.read(`${name}.key`))]),
  );
  const issuers = { signer: keys.ca, ca: keys.root, root: keys.root, crl: keys.ca };
  const signedWith = ({ signer, ca }) =>
    sign1(keys.signer, { header: `${usualHeader}, 33: [h'${hex(signer)}', h'${hex(ca)}']` });
  const intact = signedWith(files);
  const codesWith = (name, bytes) => {
    const changed = { ...files, [name]: bytes };
    const message = name === "signer" || name === "ca" ? signedWith(changed) : intact;
    return codesOf(
      verifyCorim(message, { trustAnchors: [changed.root], crls: [der("root", "crl"), changed.crl] }),
    );
  };
  const name = fc.constantFrom(...Object.keys(files));

  await t.test("a revoked signer never verifies, and the outcome is a finding", async (t) => {
    const property = fc.asyncProperty(name, edit, async (name, change) => {
      const codes = await codesWith(name, edited(files[name], change));
      return codes.length > 0 && !codes.includes("internal");
    });
    await t.resolves(fc.assert(property, runs));
  });

  await t.test("nor is there an internal error where the issuer signed the damage", async (t) => {
    const property = fc.asyncProperty(name, edit, async (name, change) => {
      const fields = edited(Buffer.concat(itemsIn(itemsIn(files[name])[0])), change);
      return !(
        await codesWith(
          name,
          resigned(files[name], issuers[name], () => [fields]),
        )
      ).includes("internal");
    });
    await t.resolves(fc.assert(property, runs));
  });
});
