import { readFileSync } from "node:fs";
import t from "tap";
import { displayCorim, inspect } from "../../dist/index.js";
import { everyFile } from "../support/every-file.js";
import { needs, vectors } from "../support/needs.js";
import { rebuilt } from "../support/round-trip.js";
import { cbor, codesOf, hex } from "../support/samples.js";

const retired = /tag 500 .* retired/;
const oldNesting = /number inside the byte string/;
const unsorted = /not sorted/;
const noVersion = /"tag-version" \(key 12\) is missing/;
const sloppyCoswid = [
  /indefinite/,
  unsorted,
  /key 9 appears twice/,
  /key 51 appears twice/,
  /tag-version: expected/,
  /"entity-name".*missing/,
];

// Each file's kind and quirks, as the README of the vectors lists them.
const manifests = [
  [
    /fw_rim_signed/,
    "signed-corim",
    [retired, /tag 502/, /signer: expected a map, found an array/, /tag 0/, /list of profiles/],
  ],
  [
    /design_rim_signed\./,
    "signed-corim",
    [retired, /URI is empty/, /version is empty/, /deprecated a mask/, /expired on 2023-09-30/],
  ],
  [/_rim_unsigned\.rim/, "corim", [retired, /list of profiles/]],
  [/rim_unsigned_comid/, "comid", [/sha-384 needs 48 bytes, found 64/]],
  [/\.xrim$/, "xcorim", []],
  [
    /Final-Report_signed/,
    "signed-corim",
    [
      /COSE_Sign message/,
      /no algorithm/,
      /no content type/,
      /no signer/,
      /-43/,
      /47639\.1\.1 with its DER header/,
    ],
  ],
  [/ocp-safe-sfr-fw-example/, "corim", [/-43/, /-44/, unsorted]],
  [
    /corim_1\.corim\.cose|corim_expected_with_comid/,
    "corim",
    [oldNesting, /roles\[0\]: 0 is none/, /expired/],
  ],
  [/corim_expected_without_comid/, "corim", [/has no tags/]],
  [/corim_1\.signed/, "signed-corim", [/names no signer/]],
  [/corim_embedded_1/, "signed-corim", [/triples: expected a map, found an array/, /text, but no URI/]],
  [
    /corim-test-signed1/,
    "signed-corim",
    [/no content type/, /key id is empty/, /without tag 501/, unsorted, /psa\.impl-id/, /psa\.refval-id/],
  ],
  [/coswid_rim_1\.coswid$/, "coswid", [/1398229316 holds a byte string/, ...sloppyCoswid, /key 26/]],
  [/coswid_rim_1\.signed/, "signed-coswid", sloppyCoswid],
  [/tcg_comp_rim_1/, "signed-coswid", [...sloppyCoswid, /unclosed/]],
  [/LVFS_sbom/, "coswid", [unsorted, noVersion]],
  [/cots_signed/, "signed-corim", [/without tag 501/, oldNesting, /expired on 2025-12-31/]],
  [/(?:cots|tas\d)\.cbor/, "cots", []],
  [/formats.corim_1/, "corim", [/without tag 501/, oldNesting, /list of profiles/, /no scheme/]],
  [/corim_full/, "signed-corim", [oldNesting, /list of profiles/]],
  [/coswid_1/, "coswid", [unsorted]],
  [/uswid.*\.bin$/, "uswid", [unsorted, noVersion, /"payload" or "evidence", not both/, /role is repeated/]],
];

t.test("every file from the wild opens as what it is, with each quirk named", needs(vectors), async (t) => {
  const opens =
    (kind, quirks) =>
    async ({ name, bytes }) => {
      const { findings, diagnostic, ...shown } = await inspect(bytes, { diag: true });
      const lines = findings.map(({ path, message }) => `${path}: ${message}`);
      t.strictSame(
        [shown.kind, quirks.filter((quirk) => !lines.some((line) => quirk.test(line)))],
        [kind, []],
        name,
      );
      if (kind === "uswid") t.equal(shown.tags.length, 3);
      else if (!name.endsWith(".diag"))
        t.equal(hex(cbor(diagnostic)), hex(bytes), `${name} in diagnostic notation`);
    };
  const named =
    (kinds) =>
    async ({ name, bytes }) =>
      t.match((await inspect(bytes)).kind, kinds, name);
  await everyFile(t, "wild", [
    [/ntia/, async ({ bytes }) => t.strictSame(await codesOf(inspect(bytes)), ["cbor-truncated"])],
    [/\.(?:pem|crt|cer|pub)$/, named(/^(?:certificate|public-key|der)$/)],
    [/\.xml$|\.swidtag/, named(/^(?:signed-)?swid$/)],
    ...manifests.map(([pattern, kind, quirks]) => [pattern, opens(kind, quirks)]),
    [/Final-Report\.json$/, named(/^unknown-text$/)],
    [/TpmLog\.bin$|\.rimel$|README/, "TPM event logs and notes, which are no manifests"],
  ]);
});

t.test("an OCP report is shown in named fields, as its own JSON form has it", needs(vectors), async (t) => {
  const path = `${vectors}/wild/opencomputeproject__OCP-Security-SAFE/2026-04-21_Microsoft-Corporation_Microsoft-HSM-Cryptographic-Module-Layer-0-RoT_Final-Report`;
  const { audit, review_framework_version: framework } = JSON.parse(readFileSync(`${path}.json`, "utf8"));
  const { tags } = await displayCorim(`${path}_signed.cbor`, { showTags: true });
  const report =
    tags[0].triples["conditional-endorsements"][0].endorsements[0].measurements[0].value["ocp-safe-sfr"];
  t.match(report, {
    "review-framework-version": framework,
    "report-version": audit.report_version,
    "completion-date": audit.completion_date,
  });
});

t.test(
  "a vendor's CoRIM is extracted and built with the same tags, and the change of envelope is named",
  needs(vectors),
  async (t) => {
    const changes = {
      "altera-fpga__device-security-software-services/fw_rim_signed.rim":
        /tag 500 is left out; tag 502 is left out; a list of profiles/,
      "altera-fpga__device-security-software-services/design_rim_unsigned.rim": /tag 500 is left out/,
      "nsacyber__HIRS/corim_expected_with_comid.cbor": /<<506\(…\)>> -> tags as 506\(<<…>>\)/,
    };
    for (const [name, change] of Object.entries(changes)) {
      const { bytes, findings } = await rebuilt(t, `${vectors}/wild/${name}`);
      const [before, after] = [await inspect(`${vectors}/wild/${name}`), await inspect(bytes)];
      t.strictSame(
        [after.tags, after.id, after.profiles, after.generation],
        [before.tags, before.id, before.profiles, "ietf"],
        name,
      );
      t.match(
        findings.find(({ code }) => code === "form-changed"),
        { severity: "warning", message: change },
      );
    }
  },
);
