import { deflateSync } from "node:zlib";
import { stringify } from "yaml";
import { writeUswid } from "../../../src/formats/uswid/container.js";
import * as kit from "../../../src/index.js";
import { diff } from "../../../src/review/diff/diff.js";
import { exportReferenceValues } from "../../../src/review/export/export.js";
import { reportManifest } from "../../../src/review/report/report.js";
import { keyPair } from "../../support/cose.js";
import { vectors } from "../../support/needs.js";
import { abc, cbor, comidNotation, corimNotation, coswidTemplate, text } from "../../support/samples.js";
import { SHA256, swidText } from "../../support/swid.js";
import { efiProgram, uswid, uswidIni } from "../../support/uswid.js";
import { anyResult } from "../outcome.js";
import { mayLeaveFolder, seedsOf, vector, vectorSeeds } from "../seeds.js";

const allowLoss = true;
const converted = (bytes, ...formats) => formats.map((to) => () => kit.convert(bytes, { to, allowLoss }));
const softwareFormats = ["json", "cbor", "xml", "uswid", "cyclonedx", "spdx"];

/** What an auditor does with a manifest of any kind. */
const audited = (bytes, seed, space) => [
  () => kit.inspect(bytes),
  () => diff(seed.bytes, bytes),
  () => exportReferenceValues(bytes, { format: "csv", all: true }),
  () => reportManifest(bytes, { against: seed.bytes }),
  () => kit.checkFiles(bytes, { root: space.path("artifacts") }),
  () => kit.appraiseEvidence(vector("evidence/psa-token.cbor"), { corims: [bytes] }),
  () => kit.appraiseEvidence(vector("evidence/ce-coswid.cbor"), { corims: [bytes] }),
];

const rewritten = (bytes) => [
  ...converted(bytes, "yaml"),
  () => kit.inspect(bytes, { diag: true }),
  () => kit.convert(bytes, { to: "cbor", target: "cocli-1.0", allowLoss }),
  () => kit.convert(bytes, { to: "cbor", target: "ietf", profile: "tag:arm.com,2025:psa#1.0.0", allowLoss }),
];

const software = (bytes, seed, space) =>
  anyResult(
    ...audited(bytes, seed, space),
    ...converted(bytes, ...softwareFormats),
    () => kit.validateSwid(bytes),
    () => kit.validateCoswid(bytes),
    () => kit.displayCoswid(bytes),
  );

const richTag = swidText(
  `<Link rel="requires" href="swid:other" media="(OS:linux)"/><Link rel="parent" href="swidpath://SoftwareIdentity[@tagId='t']"/>
  <Meta product="p" x:own="1"/><Evidence date="2020-01-01T00:00:00Z" deviceId="d"><Process name="p" pid="1"/>
  <Directory name="d" root="r"><File name="a.bin" size="3" h:hash="${abc}"/></Directory><x:More>text</x:More></Evidence>`,
  `xmlns:h="${SHA256}" xmlns:x="urn:x" xml:lang="en" tagVersion="1" versionScheme="semver"`,
);

function zlibContainer(tags) {
  return uswid(3, [1, 1], deflateSync(tags));
}

const template = (bytes) =>
  anyResult(
    ...converted(bytes, "cbor", "json"),
    () => kit.inspect(bytes),
    () => kit.createComid(bytes, { target: "cocli-1.0" }),
    () => kit.createCoswid(bytes),
    () => kit.createCorim(bytes, { comids: [cbor(comidNotation())] }),
    () => kit.createCots(bytes, { anchors: [vector("cots/anchors/root.der")] }),
  );
const templates = () => vectorSeeds(/templates\/(?!meta).*\.json$|^generations\/coswid\.json/);

const release = {
  version: 1,
  target: "ietf",
  variables: { V: "1" },
  // biome-ignore lint/suspicious/noTemplateCurlyInString: a release file's variable
  corim: { "corim-id": "gizmo-${V}", validity: { "not-after": "2999-01-01" } },
  comids: [
    {
      triples: {
        "reference-values": [
          {
            environment: { class: { vendor: "v" } },
            measurements: [
              { value: { digests: [{ file: "artifacts/a.bin", alg: "sha-384", "fpt-version": 1 }] } },
            ],
          },
        ],
      },
    },
  ],
  coswids: [{ ...coswidTemplate, payload: { from: "artifacts", exclude: ["*.map"] } }],
  sign: { meta: { signer: { name: "ACME" } } },
};
const built = (bytes, _, space) =>
  !mayLeaveFolder(bytes) && anyResult(() => kit.buildRelease({ file: space.path("release"), bytes }));

export const manifestTargets = {
  corim: {
    syntax: "cbor",
    needs: [vectors],
    seeds: () =>
      vectorSeeds(
        /(?:cbor|examples)\/(?:signed-)?corim.*cbor$|^profiles\/(?:cca|psa)|bodies.*cbor$|\.x?rim$|SAFE.*cbor$/,
      ),
    drive: (bytes, seed, space) =>
      anyResult(
        ...audited(bytes, seed, space),
        ...rewritten(bytes),
        () => kit.validateCorim(bytes),
        () => kit.displayCorim(bytes),
        () => kit.extractTags(bytes),
        () => kit.extractRelease(bytes),
      ),
  },
  "comid, cotl and cots": {
    syntax: "cbor",
    needs: [vectors],
    seeds: () => vectorSeeds(/\/(?:comid|cotl)[^/]*cbor$|^cots\/cbor|carl-wallace.*cbor$/),
    drive: (bytes, seed, space) =>
      anyResult(
        ...audited(bytes, seed, space),
        ...rewritten(bytes),
        ...[kit.validateComid, kit.displayComid, kit.validateCotl, kit.displayCots].map(
          (read) => () => read(bytes),
        ),
        () => kit.createCorim(text({ "corim-id": "c" }), { comids: [bytes] }),
      ),
  },
  coswid: {
    syntax: "cbor",
    needs: [vectors],
    seeds: async () => [
      ...vectorSeeds(/^generations\/coswid\.cbor|\.coswid(?:\.cose)?$/),
      ...seedsOf((await kit.convert(Buffer.from(richTag), { to: "cbor", allowLoss })).bytes),
    ],
    drive: software,
  },
  "swid xml": {
    syntax: "xml",
    needs: [vectors],
    seeds: () => [...vectorSeeds(/^wild.*\.(?:swidtag|xml)$/), ...seedsOf(...Array(6).fill(richTag))],
    drive: software,
  },
  "tags of firmware without a container": {
    syntax: "cbor",
    needs: [vectors],
    seeds() {
      const tag = vector("generations/coswid.cbor");
      return seedsOf(
        Buffer.concat([tag, tag]),
        efiProgram([
          [".text", "code"],
          [".sbom", tag],
        ]),
        Buffer.from(uswidIni),
      );
    },
    drive: (bytes, seed, space) =>
      anyResult(...audited(bytes, seed, space), ...converted(bytes, "json", "uswid"), () =>
        kit.convert(text(coswidTemplate), { to: "efi", into: bytes, allowLoss }),
      ),
  },
  uswid: {
    syntax: "uswid",
    needs: [vectors],
    seeds() {
      const tag = vector("generations/coswid.cbor");
      const made = seedsOf(writeUswid([tag, tag]), zlibContainer(tag));
      const headers = made.map((seed) => ({ ...seed, regions: [[16, 12]] }));
      return [...vectorSeeds(/python-uswid.*bin$/), ...made, ...headers];
    },
    drive: software,
  },
  "evidence and psa tokens": {
    syntax: "cbor",
    needs: [vectors],
    seeds: () => vectorSeeds(/^evidence.*cbor$/),
    drive: (bytes) =>
      anyResult(
        () => kit.inspect(bytes, { diag: true }),
        ...[vector("provisioning/bodies/psa.cbor"), cbor(corimNotation())].map(
          (corim) => () => kit.appraiseEvidence(bytes, { corims: [corim], acs: true }),
        ),
      ),
  },
  "armour and diagnostic notation": {
    syntax: "text",
    needs: [vectors],
    seeds() {
      const corim = cbor(corimNotation());
      const base64 = corim.toString("base64");
      const pem = `-----BEGIN CORIM-----\n${base64}\n-----END CORIM-----\n`;
      return [
        ...seedsOf(
          corim.toString("hex"),
          base64,
          pem,
          `{"rim": "${base64}"}`,
          corimNotation(),
          comidNotation(),
        ),
        ...vectorSeeds(/examples\/comid-[1-3]\.diag$/),
      ];
    },
    drive: (bytes) =>
      anyResult(
        ...converted(bytes, "json"),
        () => kit.inspect(bytes),
        () => kit.validateCorim(bytes),
      ),
  },
  "json templates": { syntax: "json", needs: [vectors], seeds: templates, drive: template },
  "yaml templates": {
    syntax: "text",
    needs: [vectors],
    seeds: () => seedsOf(...templates().map(({ bytes }) => stringify(JSON.parse(bytes)))),
    drive: template,
  },
  "meta templates": {
    syntax: "json",
    needs: [vectors],
    seeds: () => vectorSeeds(/templates\/meta/).map((seed) => ({ ...seed, key: keyPair().secret })),
    drive: (meta, { key }) =>
      anyResult(
        ...[false, true].map(
          (cwt) => () => kit.signCorim(cbor(corimNotation()), { meta, cwt, key: text(key) }),
        ),
      ),
  },
  "json release files": {
    syntax: "json",
    seeds: () => seedsOf(JSON.stringify(release, null, 1)),
    drive: built,
  },
  "yaml release files": { syntax: "text", seeds: () => seedsOf(stringify(release)), drive: built },
  "checksum lists": {
    syntax: "text",
    seeds: () =>
      seedsOf(
        `# sums\n${abc}  a/b\n${abc} *c\n\\${abc}  d\\ne\n`,
        `SHA256 (./a/b) = ${abc}\nSHA2-256(c)= ${abc}\n`,
      ),
    drive(bytes, _, space) {
      space.write("sums", bytes);
      return anyResult(() =>
        kit.createCoswid(text({ ...coswidTemplate, payload: { from: "sums" } }, space.path("t"))),
      );
    },
  },
};
