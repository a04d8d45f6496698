import { deepStrictEqual, ok } from "node:assert";
import { createPrivateKey, sign } from "node:crypto";
import { decode, encode, Tag } from "cbor2";
import * as kit from "../../../src/index.js";
import { parseTokenUri } from "../../../src/node/pkcs11/uri.js";
import { exportReferenceValues } from "../../../src/review/export/export.js";
import { reportManifest } from "../../../src/review/report/report.js";
import { signMany } from "../../support/cose.js";
import { itemsIn, tlv } from "../../support/der.js";
import { newKeyPair } from "../../support/key-pair.js";
import { vectors } from "../../support/needs.js";
import { signerExtensions } from "../../support/openssl.js";
import { crlIssuerExtensions, pkiIn } from "../../support/pki.js";
import { abc, cbor, corimNotation, coswidTemplate, hex, meta, text } from "../../support/samples.js";
import { factsOf, SHA256, swidText } from "../../support/swid.js";
import { anyResult, resultOf } from "../outcome.js";
import { seedsOf, vector } from "../seeds.js";

const needs = ["openssl"];
const corim = cbor(corimNotation());
const tag = Buffer.from(
  swidText(`<Payload><File name="a.bin" size="3" h:hash="${abc}"/></Payload>`, `xmlns:h="${SHA256}" Id="t"`),
);

const hierarchies = new WeakMap();

/** A root, a CA with every kind of constraint, a signer and CRLs, in one of which the signer is revoked. */
function hierarchy(scope) {
  if (hierarchies.has(scope)) return hierarchies.get(scope);
  const { ca, crl, der, leaf, space } = pkiIn(scope);
  const common = "certificatePolicies=1.2.3\ncrlDistributionPoints=URI:http://example.com/1.crl";
  const constraints =
    "nameConstraints=permitted;DNS:example.com,excluded;email:example.org\npolicyMappings=1.2.3:1.2.3";
  ca("root");
  ca("ca", "root", {
    extensions: `${crlIssuerExtensions}\n${common}\n${constraints}\npolicyConstraints=requireExplicitPolicy:0`,
  });
  leaf("signer", "ca", {
    extensions: `${signerExtensions}\n${common}\nsubjectAltName=DNS:example.com,email:a@example.com`,
  });
  crl("root", "root");
  const extensions =
    "issuingDistributionPoint=critical,@point\n[point]\nfullname=URI:http://example.com/1.crl";
  crl("ca", "ca", { revoked: ["signer,keyCompromise"], extensions });
  const files = { signer: der("signer"), ca: der("ca"), root: der("root"), crl: der("ca", "crl") };
  const keys = Object.fromEntries(["signer", "ca", "root"].map((name) => [name, space.read(`${name}.key`)]));
  const at = new Date();
  hierarchies.set(scope, {
    files: { ...files, rootCrl: der("root", "crl") },
    keys,
    at,
    signing: { key: keys.signer, cert: files.signer, intermediates: [files.ca] },
    trusts: [
      { key: files.signer, at },
      { trustAnchors: [files.root], at },
    ],
  });
  return hierarchies.get(scope);
}

const plain = (bytes) => Uint8Array.from(bytes);

function sign1(key, header, payload = corim) {
  const [head, body] = [plain(header), plain(payload)];
  const data = encode(["Signature1", head, new Uint8Array(), body]);
  const signature = sign("sha256", data, { key: createPrivateKey(key), dsaEncoding: "ieee-p1363" });
  return encode(new Tag(18, [head, new Map(), body, plain(signature)]));
}

async function coseSeeds(scope) {
  const { signing, trusts, keys } = hierarchy(scope);
  const coswid = (await kit.createCoswid(text(coswidTemplate))).bytes;
  const seeds = [];
  for (const options of [{}, { cwt: true }, { detached: true }, { hashEnvelope: true }]) {
    const { bytes } = await kit.signCorim(corim, { ...signing, meta, ...options });
    const payload = options.detached || options.hashEnvelope ? corim : undefined;
    seeds.push(...trusts.map((trust) => ({ bytes, trust: { ...trust, payload } })));
  }
  const key = createPrivateKey(keys.signer);
  seeds.push(
    { bytes: signMany([{ key }]), trust: trusts[0] },
    { bytes: (await kit.signCoswid(coswid, signing)).bytes, coswid: true, trust: trusts[1] },
  );
  return seeds;
}

/** What the verdict vouches for. The protected header is found by a search, without the reader under test. */
async function coseClaims(bytes, seed) {
  const verified = await resultOf(() =>
    (seed.coswid ? kit.verifyCoswid : kit.verifyCorim)(bytes, seed.trust),
  );
  if (!verified) return undefined;
  const { payload, signedBy, signerName, algorithm, validUntil, corimId, tagId } = verified;
  const header = Buffer.from(bytes).includes(decode(seed.bytes).contents[0]);
  const { rows } = await exportReferenceValues(bytes, { ...seed.trust, all: true });
  return {
    payload: plain(payload),
    header,
    rows,
    signedBy,
    signerName,
    algorithm,
    validUntil,
    corimId,
    tagId,
  };
}

async function swidClaims(bytes, seed) {
  const [file, signature] = seed.tag ? [seed.tag, bytes] : [bytes, seed.signature];
  const verified = await resultOf(() => kit.verifySwid(file, { ...seed.trust, signature }));
  if (!verified) return undefined;
  const { tags, signedBy, algorithm } = verified;
  const { rows } = await exportReferenceValues(file, { ...seed.trust, signature, all: true });
  // KeyInfo is outside the signed bytes, and the name in it is given as no more than a claim.
  const signed = rows.map(({ claimedSigner: _, ...row }) => row);
  return { tags, signedBy, algorithm, rows: signed, facts: factsOf(Buffer.from(file)) };
}

const unchanged = (claimsOf) => async (bytes, seed) => {
  await anyResult(
    () => kit.inspect(bytes),
    () => reportManifest(bytes, seed.trust),
  );
  const claims = await claimsOf(bytes, seed);
  if (!claims) return false;
  // A whole copy of a signed tag, with its own signature, changes no signed byte.
  const copies = Buffer.concat(Array(claims.tags?.length ?? 1).fill(seed.bytes));
  deepStrictEqual(claims, await claimsOf(copies, seed), "a change to signed bytes verifies");
  return true;
};

/** `part` is the one of the two files that is mutated. */
const swidTarget = (syntax, part, ...variants) => ({
  syntax,
  needs,
  async seeds(scope) {
    const { signing, trusts } = hierarchy(scope);
    const seeds = [];
    for (const options of variants) {
      const raw = options.format === "raw";
      const { bytes } = await kit.signSwid(tag, { ...(raw ? { key: signing.key } : signing), ...options });
      const files =
        part === "signature" ? { bytes, tag } : options.format ? { bytes: tag, signature: bytes } : { bytes };
      seeds.push(...trusts.slice(0, raw ? 1 : 2).map((trust) => ({ ...files, trust })));
    }
    return seeds;
  },
  drive: unchanged(swidClaims),
});

function verifyPath({ files, keys, at }, changed, crls) {
  const { signer, ca, root, crl, rootCrl } = { ...files, ...changed };
  const header = decode(cbor('{1: -7, 3: "application/rim+cbor", 8: <<{0: {0: "ACME"}}>>, 33: 0}'));
  const message = sign1(keys.signer, encode(header.set(33, [plain(signer), plain(ca)])));
  return resultOf(() =>
    kit.verifyCorim(message, { trustAnchors: [root], crls: crls ? [rootCrl, crl] : [], at }),
  );
}

const issuers = { signer: "ca", ca: "root", root: "root", crl: "ca" };
const pathSeeds = (part) => (scope) => {
  const { files, keys, at } = hierarchy(scope);
  return Object.keys(issuers).map((name) => ({ name, bytes: part(files[name]), files, keys, at }));
};

const keyPairs = () => [newKeyPair("ec", { namedCurve: "P-256" }), newKeyPair("ed25519")];
const usedAsKey = (key) =>
  anyResult(
    () => kit.publicKey(key),
    () => kit.inspect(key),
    () => kit.signCorim(corim, { key, meta }),
    () => kit.verifyCorim(cbor(`18([<<{1: -7}>>, {}, <<${corimNotation()}>>, h'00'])`), { key }),
  );

export const signatureTargets = {
  cose: { syntax: "cbor", needs, seeds: coseSeeds, drive: unchanged(coseClaims) },
  "cose headers, signed after the change": {
    syntax: "cbor",
    needs,
    seeds: async (scope) =>
      (await coseSeeds(scope)).slice(0, 4).map(({ bytes, trust }) => ({
        bytes: decode(bytes).contents[0],
        trust,
        key: hierarchy(scope).keys.signer,
      })),
    drive(header, { key, trust }) {
      const message = sign1(key, header);
      return anyResult(
        () => kit.verifyCorim(message, trust),
        () => kit.inspect(message),
        () => reportManifest(message, trust),
      );
    },
  },
  "psa tokens": {
    syntax: "cbor",
    needs: [vectors],
    seeds: () => seedsOf(vector("evidence/psa-token.cbor")),
    async drive(bytes, seed) {
      const corims = [vector("provisioning/bodies/psa.cbor")];
      const appraisal = await resultOf(() => kit.appraiseEvidence(bytes, { corims }));
      if (!appraisal?.ok) return false;
      const [header, , payload] = decode(seed.bytes).contents;
      ok(bytes.includes(header) && bytes.includes(payload), "a change to signed bytes verifies");
      return true;
    },
  },
  "cots stores as trust anchors": {
    syntax: "cbor",
    needs,
    async seeds(scope) {
      const { files, at } = hierarchy(scope);
      const [{ bytes: signed }] = await coseSeeds(scope);
      const keys = `6: {0: [[0, h'${hex(files.root)}']], 1: [h'${hex(files.ca)}']}`;
      const scopes = ['2: [{1: {0: {1: "v"}}}], 3: ["corim"]', '2: [{3: "n"}, {2: {2: {31: "e", 33: 1}}}]'];
      return scopes.map((fields) => ({ bytes: cbor(`[{${fields}, ${keys}}]`), signed, at }));
    },
    drive: (bytes, { signed, at }) => anyResult(() => kit.verifyCorim(signed, { trustAnchors: [bytes], at })),
  },
  "enveloped xml signatures": swidTarget("xml", "tag", {}, { c14n: "exclusive" }),
  "detached xml signatures": swidTarget("xml", "signature", { format: "detached", reference: "t.swidtag" }),
  "cms and raw signatures": swidTarget("der", "signature", { format: "cms" }, { format: "raw" }),
  "tags beside their signature": swidTarget(
    "xml",
    "tag",
    { format: "detached", reference: "t.swidtag" },
    { format: "cms" },
    { format: "raw" },
  ),
  "certificates and crls": {
    syntax: "der",
    needs,
    seeds: pathSeeds((file) => file),
    async drive(bytes, seed) {
      ok(!(await verifyPath(seed, { [seed.name]: bytes }, true)), "a revoked signer verifies");
      const verified = await verifyPath(seed, { [seed.name]: bytes }, false);
      // An anchor is trusted as it is, and the CRL was not given.
      if (verified && (seed.name === "signer" || seed.name === "ca")) {
        ok(bytes.includes(itemsIn(seed.bytes)[0]), "a changed certificate verifies");
      }
      return verified !== undefined;
    },
  },
  "certificates and crls, signed after the change": {
    syntax: "der",
    needs,
    seeds: pathSeeds((file) => itemsIn(file)[0]),
    async drive(fields, seed) {
      const { name, files, keys } = seed;
      const signature = tlv(0x03, "00", sign("sha256", fields, createPrivateKey(keys[issuers[name]])));
      const changed = { [name]: tlv(0x30, fields, itemsIn(files[name])[1], signature) };
      await verifyPath(seed, changed, true);
      await resultOf(() => kit.createCots(text([{ namedtastore: "n" }]), { anchors: [changed[name]] }));
      return (await verifyPath(seed, changed, false)) !== undefined;
    },
  },
  "der keys": {
    syntax: "der",
    seeds: () =>
      seedsOf(
        ...keyPairs().flatMap(({ privateKey, publicKey }) => [
          privateKey.export({ type: "pkcs8", format: "der" }),
          publicKey.export({ type: "spki", format: "der" }),
        ]),
      ),
    drive: usedAsKey,
  },
  "pem files": {
    syntax: "text",
    needs,
    seeds(scope) {
      const { files, keys } = hierarchy(scope);
      const pem = (label, der) =>
        `-----BEGIN ${label}-----\n${der.toString("base64")}\n-----END ${label}-----\n`;
      const chain = pem("CERTIFICATE", files.signer) + pem("CERTIFICATE", files.ca);
      return seedsOf(keys.signer, `title\n${chain}`, keys.signer + chain).map((seed) => ({
        ...seed,
        key: keys.signer,
      }));
    },
    drive: async (bytes, { key }) =>
      [
        await usedAsKey(bytes),
        await anyResult(() => kit.signCorim(corim, { key, cert: bytes, meta })),
      ].includes(true),
  },
  "jwk keys": {
    syntax: "json",
    seeds: () =>
      keyPairs()
        .map(({ privateKey }) => ({
          ...privateKey.export({ format: "jwk" }),
          kid: "k",
          use: "sig",
          key_ops: ["sign", "verify"],
        }))
        .flatMap((jwk) => seedsOf(JSON.stringify(jwk), JSON.stringify({ keys: [jwk] }))),
    drive: usedAsKey,
  },
  // Only parsed: to use a URI is to load the module that it names.
  "pkcs11 uris": {
    syntax: "text",
    seeds: () => seedsOf("pkcs11:token=a%20b;object=k;id=%01%ff;type=private?module-name=m&pin-value=1234"),
    drive: (bytes) => anyResult(() => parseTokenUri(String(bytes))),
  },
};
