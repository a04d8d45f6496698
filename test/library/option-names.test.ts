import t from "tap";
import { exportReferenceValues, verifyCorim } from "../../dist/index.js";
import { withOptionNames } from "../../src/library/arguments/option-names.js";
import { cbor, corimNotation } from "../support/samples.js";

const corim = cbor(corimNotation());

t.test("a library's error and findings name the option", async (t) => {
  const message = /say whom to trust with either `key` or `trustAnchors`$/;
  await t.rejects(verifyCorim(corim, {}), { message, findings: [{ message }] });
  await t.rejects(exportReferenceValues(corim, { maxSize: 1 }), { message: /raise it with `maxSize`/ });
});

t.test("flags become options, except in quotes and in a command to run", async (t) => {
  const changed = {
    "add it with --crl, or pass --crl-policy permissive":
      "add it with `crls`, or pass `crlPolicy` permissive",
    "give --tafile or --tas": "give `anchors`",
    "give its passphrase with --passphrase-file or CORIMKIT_PASSPHRASE":
      "give its passphrase with `passphrase`",
    'the key "a --key b" is unknown (--strict)': 'the key "a --key b" is unknown (`strict`)',
  };
  for (const [given, expected] of Object.entries(changed)) t.equal(withOptionNames(given), expected);
  for (const kept of [
    "run corimkit convert a.cbor --target ietf --allow-loss",
    "take the list out with gpg --decrypt",
    "the file a--key.pem and -----BEGIN",
  ])
    t.equal(withOptionNames(kept), kept);
});
