import t from "tap";
import * as corimkit from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { cbor, codesOf } from "../support/samples.js";

const release = `
corim: { corim-id: gizmo }
comids:
  - triples:
      reference-values:
        - { environment: { class: { vendor: ACME } }, measurements: [{ value: { svn: 1 } }] }
coswids:
  - software-name: Gizmo
    software-version: "1"
    entity: { entity-name: ACME, role: tagCreator }
    payload: { from: root }
`;
const evidence = cbor('571({0: {0: [[{0: {1: "ACME"}}, [{1: {1: 1}}]]]}})');
const space = workspace(t, {
  "corimkit.yaml": release,
  "root/a": "a",
  "meta.json": { signer: { name: "ACME" } },
  "evidence.cbor": evidence,
});
for (const line of [
  "key generate -o k.jwk",
  "build -k k.jwk -m meta.json -o signed.cbor",
  "build -o unsigned.cbor",
])
  t.equal(space.corimkit(line).status, 0, line);
const [key, signed, unsigned, root] = ["k.jwk", "signed.cbor", "unsigned.cbor", "root"].map(space.path);

const calls = {
  checkFiles: (file, options) => corimkit.checkFiles(file, { root, ...options }),
  appraiseEvidence: (file, options) => corimkit.appraiseEvidence(evidence, { corims: [file], ...options }),
  exportReferenceValues: corimkit.exportReferenceValues,
  reportManifest: corimkit.reportManifest,
};

for (const [name, call] of Object.entries(calls)) {
  t.test(`${name} with requireVerified succeeds only on a verified manifest`, async (t) => {
    const requireVerified = true;
    for (const unset of [{ key: undefined }, { key: null }, { key: "" }, { trustAnchors: [] }]) {
      t.strictSame(await codesOf(call(signed, { ...unset, requireVerified })), ["not-verified"]);
    }
    const succeeds = (file, options) =>
      call(file, options).then(
        ({ ok = true }) => ok,
        () => false,
      );
    t.equal(await succeeds(signed, { key, requireVerified }), true);
    t.equal(await succeeds(unsigned, { key, requireVerified }), false);
    t.equal(await succeeds(signed, { key: undefined }), true, "without it, trust stays optional");
  });
}

t.test("each command with optional trust takes --require-verified", async (t) => {
  for (const line of [
    "check signed.cbor --root root",
    "appraise evidence.cbor --corim signed.cbor",
    "export signed.cbor",
    "report signed.cbor -o page.html",
  ]) {
    const refusal = { status: 1, stdout: /^$/, stderr: /error\[not-verified\].*--key or --trust-anchors/ };
    t.match(space.corimkit(`${line} --require-verified`), refusal, line);
    t.match(space.corimkit(line, { env: { CORIMKIT_REQUIRE_VERIFIED: "1" } }), refusal);
    t.equal(space.corimkit(`${line} --require-verified -k k.jwk`).status, 0);
  }
});
