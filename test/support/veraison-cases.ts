import { createHash, randomBytes } from "node:crypto";
import { appraiseEvidence } from "../../src/index.js";
import { keyPair, sign1 } from "./cose.js";
import { cbor, hex } from "./samples.js";

// What Veraison says to small PSA and CCA files. `2511` is the answer of a running services v0.0.2511, which
// test/interop/veraison.test.ts asks again. `2608` is read from the source of v0.0.2608.

const sha = (text, algorithm = "sha256") => `h'${createHash(algorithm).update(text).digest("hex")}'`;
const pemOf = (key) => JSON.stringify(key.export({ type: "spki", format: "pem" }));

const profiles = {
  2511: {
    psa: "http://arm.com/psa/iot/1",
    cca: "http://arm.com/cca/ssd/1",
    realm: "http://arm.com/cca/realm/1",
  },
  2608: {
    psa: "tag:arm.com,2025:psa#1.0.0",
    cca: "tag:arm.com,2025:cca_platform#1.0.0",
    realm: "tag:arm.com,2025:cca_realm#1.0.0",
  },
};

const fields = (...entries) => entries.filter(Boolean).join(", ");

/** A component as `label@version`. Its digest follows from that text, unless `image` names other content. */
const part = (name, more = {}) => {
  const [label, version] = name.split("@");
  return { label, version, image: name, signer: "signer", ...more };
};
const [BL1, PROT1, AROT1, BL2, PROT2] = ["BL@1", "PRoT@1", "ARoT@1", "BL@2", "PRoT@2"].map((name) =>
  part(name),
);
export const [first, second] = [
  [BL1, PROT1, AROT1],
  [BL2, PROT2, AROT1],
];

/** Writes files for one release of the server. Each device has new ids, so a server's store needs no clearing. */
export function deviceFor(release) {
  const old = release === 2511;
  const [implementation, instance] = [`h'${hex(randomBytes(32))}'`, `h'01${hex(randomBytes(32))}'`];
  const { privateKey, publicKey } = keyPair();
  const classOf = (more) => `0: {${fields(`0: ${old ? 600 : 560}(${implementation})`, more)}}`;
  const measurement = ({ label, version, image, signer, digests, values, scheme = "psa" }) => {
    const value = fields(`2: [${digests ?? `[1, ${sha(image)}]`}]`, values);
    return old
      ? `{0: 601({${fields(label && `1: "${label}"`, version && `4: "${version}"`, `5: ${sha(signer)}`)}}), 1: {${value}}}`
      : `{0: "${scheme}.software-component", 1: {${fields(version && `0: {0: "${version}"}`, value, label && `11: "${label}"`, `13: [560(${sha(signer)})]`)}}}`;
  };
  const triple = (parts, environment = classOf()) =>
    `[{${environment}}, [${parts.map((one) => (typeof one === "string" ? one : measurement(one)))}]]`;
  const keyTriple = (key = publicKey, more) =>
    `[{${classOf(more)}, 1: 550(${instance})}, [554(${pemOf(key)})]]`;
  const tag = (number, content) => (old ? `<<${number}(${content})>>` : `${number}(<<${content}>>)`);
  const comid = (triples) => tag(506, `{1: {0: "${hex(randomBytes(6))}"}, 4: {${triples}}}`);
  const corim = (tags, { profile = "psa", id = hex(randomBytes(6)) } = {}) => {
    const name = profile && (profiles[release][profile] ?? profile);
    const map = `{${fields(`0: "${id}"`, `1: [${tags}]`, name && `3: "${name}"`)}}`;
    return { profile: name, bytes: cbor(old ? map : `501(${map})`) };
  };
  const references = (...states) => comid(`0: [${states.map((parts) => triple(parts))}]`);
  const key = comid(`3: [${keyTriple()}]`);

  const token = (parts, { signer = privateKey, claims = {}, tagged = true } = {}) => {
    const components = parts.map(
      ({ label, version, image, signer }) =>
        `{${fields(label && `1: "${label}"`, `2: ${sha(image)}`, version && `4: "${version}"`, `5: ${sha(signer)}`)}}`,
    );
    const all = {
      10: `h'${hex(NONCE)}'`,
      256: instance,
      265: '"http://arm.com/psa/2.0.0"',
      2394: 1,
      2395: 0x3000,
      2396: implementation,
      2399: `[${components}]`,
      ...claims,
    };
    const payload = `{${Object.entries(all).map(([label, value]) => `${label}: ${value}`)}}`;
    return sign1(signer, { header: "1: -7", payload }).subarray(tagged ? 0 : 1);
  };
  const legacyToken = (parts, seed, profile = '-75000: "PSA_IOT_PROFILE_1", ') => {
    const components = parts.map(
      ({ label, version, image, signer }) =>
        `{1: "${label}", 2: ${sha(image)}, 4: "${version}", 5: ${sha(signer)}}`,
    );
    const payload = `{${profile}-75001: 1, -75002: 12288, -75003: ${implementation}, -75004: ${seed}, -75006: [${components}], -75008: h'${hex(NONCE)}', -75009: ${instance}}`;
    return sign1(privateKey, { header: "1: -7", payload });
  };
  const release1 = (parts = first) => corim([references(parts), key]);
  return {
    old,
    instance,
    classOf,
    triple,
    keyTriple,
    tag,
    comid,
    corim,
    references,
    key,
    token,
    legacyToken,
    release: release1,
  };
}

export const NONCE = Buffer.alloc(32, 7);

const twoDigests = `[1, ${sha("BL@1")}], [7, ${sha("BL@1", "sha384")}]`;
const coswid = '{0: "t", 12: 0, 1: "name", 2: {31: "ACME", 33: 1}, 13: "1"}';
const ccaComponent = (more) => part("BL", { scheme: "cca", ...more });
const configuration = (d, value) =>
  d.old
    ? `{0: 602("cfg"), 1: {4: 560(h'${value}')}}`
    : `{0: "cca.platform-config", 1: {4: 560(h'${value}'), 5: h'ff'}}`;
const cca = (d, ...states) => d.corim([d.references(...states)], { profile: "cca" });
const realm = (d, digests) => {
  const triple = d.old
    ? `[{1: 560(${sha("BL@1")})}, [{1: {14: {"rim": [${digests}]}}}]]`
    : `[{0: {0: 560(${sha("BL@1")})}}, [{0: "cca.rim", 1: {2: [${digests}]}}]]`;
  return d.corim([d.comid(`0: [${triple}]`)], { profile: "realm" });
};
const BREAKS_PROFILE = true;
const PARSEC = "tag:github.com/parallaxsecond,2023-03-03";
const UUID = "37(h'31fb5abf023e4992aa4e95f9c1503bfa')";
const pcr = (d, key) =>
  d.corim([d.comid(`0: [[{0: {0: ${UUID}}}, [{0: ${key}, 1: {2: [[1, ${sha("x")}]]}}]]]`)], {
    profile: `${PARSEC}:tpm`,
  });
const node = (d, instance) =>
  d.corim([d.comid(`0: [[{1: ${instance}}, [{1: {2: [[1, ${sha("x")}]]}}]]]`)], {
    profile: `${d.old ? "http" : "https"}://enacttrust.com/veraison/1.0.0`,
  });
const endorsing = (d, values) => d.corim([d.comid(`1: [[{0: {1: "v"}}, [{1: {${values}}}]]]`)]);
const withKey = (d, triples) => d.corim([d.comid(triples), d.key]);

/** `stored`, `refused`, or `unusable`: stored, although the server cannot hold what was meant. */
export const submissions = [
  ["one release with its key", "stored", "stored", (d) => d.release()],
  [
    "each component in a triple of its own",
    "stored",
    "stored",
    (d) => d.corim([d.references([BL1], [PROT1])]),
  ],
  ["one release twice", "stored", "stored", (d) => d.corim([d.references(first), d.references(first)])],
  ["two releases in one CoMID", "unusable", "stored", (d) => d.corim([d.references(first, second)])],
  [
    "two releases in two CoMIDs",
    "unusable",
    "stored",
    (d) => d.corim([d.references(first), d.references(second)]),
  ],
  [
    "two applications on one loader",
    "unusable",
    "stored",
    (d) => d.corim([d.references([BL1, PROT1], [BL1, AROT1])]),
  ],
  [
    "one image under two versions",
    "unusable",
    "unusable",
    (d) => d.corim([d.references([BL1], [{ ...BL1, version: "2" }])]),
  ],
  ["a component without a label", "unusable", "stored", (d) => d.release([{ ...BL1, label: undefined }])],
  [
    "two keys for a device",
    "unusable",
    "unusable",
    (d) => d.corim([d.key, d.comid(`3: [${d.keyTriple(keyPair().publicKey)}]`)]),
  ],
  [
    "a component with two digests",
    "refused",
    "unusable",
    (d) => d.release([{ ...BL1, digests: twoDigests }]),
  ],
  [
    "an algorithm as text",
    "refused",
    "refused",
    (d) => d.release([{ ...BL1, digests: `["sha-256", ${sha("x")}]` }]),
  ],
  [
    "an unknown algorithm",
    "refused",
    "refused",
    (d) => d.release([{ ...BL1, digests: `[99, ${sha("x")}]` }]),
  ],
  ["a CoSWID", "refused", "refused", (d) => d.corim([d.references(first), d.tag(505, coswid)])],
  ["no profile", "refused", "refused", (d) => d.corim([d.references(first)], { profile: null })],
  [
    "a profile without a scheme",
    "refused",
    "refused",
    (d) => d.corim([d.key], { profile: "https://example.com/p" }),
  ],
  ["only endorsed values", "stored", "stored", (d) => endorsing(d, "1: 552(1)")],
  ["a security version without a tag", "refused", "refused", (d) => endorsing(d, "1: 1")],
  ["a masked raw value", "refused", "refused", (d) => endorsing(d, "4: 563([h'01', h'ff'])")],
  ["a value that only later drafts have", "stored", "stored", (d) => endorsing(d, "1: 552(1), 15: 3")],
  ["a range of integers", "stored", "refused", (d) => endorsing(d, "1: 552(1), 15: 564([1, 2])")],
  ["an empty version", "refused", "refused", (d) => endorsing(d, '0: {0: ""}')],
  [
    "a key with conditions",
    "refused",
    "refused",
    (d) => d.corim([d.comid(`3: [${d.keyTriple().slice(0, -1)}, {0: 1}]]`)]),
  ],
  [
    "only triples of later drafts",
    "refused",
    "refused",
    (d) => d.corim([d.comid('6: [[{0: {1: "v"}}, ["t"]]]')]),
  ],
  [
    "a text algorithm in a triple that is skipped",
    "stored",
    "stored",
    (d) => {
      const state = `[{0: {1: "v"}}, [{1: {2: [["sha-256", ${sha("x")}]]}}]]`;
      return d.corim([d.comid(`3: [${d.keyTriple()}], 10: [[[${state}], [${state}]]]`)]);
    },
  ],
  ["a CCA platform", "stored", "stored", (d) => cca(d, [ccaComponent(), configuration(d, "01")])],
  [
    "a CCA component with a version",
    "stored",
    "refused",
    (d) => cca(d, [ccaComponent({ version: "1" }), configuration(d, "01")]),
  ],
  [
    "two CCA configurations",
    "unusable",
    "unusable",
    (d) => cca(d, [ccaComponent(), configuration(d, "01")], [ccaComponent(), configuration(d, "02")]),
  ],
  [
    "a CCA component with two digests",
    "refused",
    "unusable",
    (d) => cca(d, [ccaComponent({ digests: twoDigests }), configuration(d, "01")]),
  ],
  [
    "a Parsec CCA platform",
    "refused",
    "stored",
    (d) =>
      d.corim([d.references([ccaComponent(), configuration(d, "01")]), d.key], { profile: `${PARSEC}:cca` }),
  ],
  ["a PCR of a Parsec TPM", "stored", "stored", (d) => pcr(d, 1)],
  ["a PCR that is named by a UUID", "refused", "refused", (d) => pcr(d, UUID), BREAKS_PROFILE],
  ["an EnactTrust node", "stored", "stored", (d) => node(d, UUID)],
  [
    "an EnactTrust node that is named by bytes",
    "refused",
    "refused",
    (d) => node(d, "560(h'01')"),
    BREAKS_PROFILE,
  ],
  ["a realm", "stored", "stored", (d) => realm(d, `[1, ${sha("BL@1")}]`)],
  ["a realm with two digests", "refused", "refused", (d) => realm(d, twoDigests)],
].map(([name, v2511, v2608, make, breaksProfile]) => ({
  name,
  2511: v2511,
  2608: v2608,
  make,
  breaksProfile,
}));

const both = (d) => [d.release(), d.corim([d.references(second)])];
const one = (token) => (d) => [[d.release()], token(d)];
const claiming = (claims) => one((d) => d.token(first, { claims }));

/** Whether the server affirms a token, after the CoRIMs were submitted in turn. */
export const appraisals = [
  ["the provisioned release", true, true, one((d) => d.token(first))],
  ["another release", false, false, one((d) => d.token(second))],
  ["the old device after a second release", false, true, (d) => [both(d), d.token(first)]],
  ["the new device after a second release", false, true, (d) => [both(d), d.token(second)]],
  ["a mix of two releases", false, true, (d) => [both(d), d.token([BL1, PROT2, AROT1])]],
  [
    "both releases in one CoRIM",
    false,
    true,
    (d) => [[d.corim([d.references(first, second), d.key])], d.token(first)],
  ],
  ["one of three components provisioned", true, false, (d) => [[d.release([BL1])], d.token(first)]],
  ["a token that lacks a component", false, true, one((d) => d.token([BL1, PROT1]))],
  [
    "components in several submissions",
    true,
    true,
    (d) => [[d.release([BL1]), d.corim([d.references([PROT1, AROT1])])], d.token(first)],
  ],
  ["another signer id", false, true, one((d) => d.token([{ ...BL1, signer: "other" }, PROT1, AROT1]))],
  ["another version", false, false, one((d) => d.token([{ ...BL1, version: "9" }, PROT1, AROT1]))],
  ["another label", false, false, one((d) => d.token([{ ...BL1, label: "X" }, PROT1, AROT1]))],
  [
    "no label in the reference",
    false,
    true,
    (d) => [[d.release([{ ...BL1, label: undefined }])], d.token([BL1])],
  ],
  ["no type on another component of the token", false, false, one((d) => d.token([...first, part("")]))],
  ["no version on either side", true, false, (d) => [[d.release([part("BL")])], d.token([part("BL")])]],
  [
    "no version on the first component",
    true,
    true,
    (d) => [[d.release([{ ...BL2, version: undefined }, PROT1])], d.token([BL2, PROT1])],
  ],
  [
    "no version on the second component",
    false,
    true,
    (d) => [[d.release([PROT1, { ...BL2, version: undefined }])], d.token([BL2, PROT1])],
  ],
  [
    "an image that a later release gives another version",
    false,
    false,
    (d) => [[d.release([BL1]), d.corim([d.references([{ ...BL1, version: "2" }])])], d.token([BL1])],
  ],
  [
    "another algorithm of the same size",
    true,
    true,
    (d) => [[d.release([{ ...BL1, digests: `[10, ${sha("BL@1")}]` }])], d.token([BL1])],
  ],
  ["two digests", false, false, (d) => [[d.release([{ ...BL1, digests: twoDigests }])], d.token([BL1])]],
  [
    "a second release that is refused",
    true,
    true,
    (d) => [[d.release(), d.corim([d.references(second), d.tag(505, coswid)])], d.token(first)],
  ],
  [
    "a second release under the first one's id",
    false,
    false,
    (d) => [
      [
        d.corim([d.references(first), d.key], { id: d.instance }),
        d.corim([d.references(second)], { id: d.instance }),
      ],
      d.token(second),
    ],
  ],
  ["the same key in two submissions", true, false, (d) => [[d.release(), d.corim([d.key])], d.token(first)]],
  [
    "the same key with and without a vendor",
    false,
    false,
    (d) => [[d.release(), d.corim([d.comid(`3: [${d.keyTriple(undefined, '1: "v"')}]`)])], d.token(first)],
  ],
  [
    "a second key",
    false,
    false,
    (d) => [[d.release(), d.corim([d.comid(`3: [${d.keyTriple(keyPair().publicKey)}]`)])], d.token(first)],
  ],
  [
    "a vendor on the key alone",
    true,
    false,
    (d) => [
      [d.corim([d.references(first), d.comid(`3: [${d.keyTriple(undefined, '1: "v"')}]`)])],
      d.token(first),
    ],
  ],
  [
    "reference values for another instance",
    true,
    false,
    (d) => [
      [withKey(d, `0: [${d.triple(first, `${d.classOf()}, 1: 550(h'01${"ab".repeat(32)}')`)}]`)],
      d.token(first),
    ],
  ],
  [
    "an endorsed value for the class",
    true,
    false,
    (d) => [[d.release(), d.corim([d.comid(`1: [${d.triple(["{1: {1: 552(1)}}"])}]`)])], d.token(first)],
  ],
  ["no key", false, false, (d) => [[d.corim([d.references(first)])], d.token(first)]],
  ["no reference values", false, false, (d) => [[d.corim([d.key])], d.token(first)]],
  ["a signature by another key", false, false, one((d) => d.token(first, { signer: keyPair().privateKey }))],
  ["debugging outside the root of trust", true, true, claiming({ 2395: 0x4000 })],
  ["a decommissioned device", false, false, claiming({ 2395: 0x6000 })],
  ["the profile of RFC 9783", false, false, claiming({ 265: '"tag:psacertified.org,2023:psa#tfm"' })],
  ["client id 0", true, true, claiming({ 2394: 0 })],
  ["a boot seed of 2 bytes", false, false, claiming({ 2397: "h'0102'" })],
  ["a boot seed of 32 bytes", true, true, claiming({ 2397: sha("seed") })],
  ["a malformed certification reference", false, false, claiming({ 2398: '"123"' })],
  ["an empty service indicator", false, false, claiming({ 2400: '""' })],
  ["a token without tag 18", false, false, one((d) => d.token(first, { tagged: false }))],
  ["a token of the first profile", true, true, one((d) => d.legacyToken(first, sha("seed")))],
  ["a token that names no profile", false, false, one((d) => d.legacyToken(first, sha("seed"), ""))],
  [
    "a token of the first profile with a short boot seed",
    false,
    false,
    one((d) => d.legacyToken(first, `h'${"00".repeat(8)}'`)),
  ],
].map(([name, v2511, v2608, make]) => ({ name, 2511: v2511, 2608: v2608, make }));

export const mediaTypeOf = (release, { profile }) =>
  `application/${release === 2511 ? "corim-unsigned" : "rim"}+cbor${profile ? `; profile="${profile}"` : ""}`;

export const serverVerdict = (token, corims, target) =>
  appraiseEvidence(token, { corims: corims.map(({ bytes }) => bytes), target });
