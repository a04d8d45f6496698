// NIST's Public Key Interoperability Test Suite, with its default settings. Each case's message has its certificates and CRLs.
import { createPrivateKey, sign } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { encode, Tag } from "cbor2";
import t from "tap";
import { verifyCorim as inNode } from "../../dist/index.js";
import { verifyCorim as inBoth } from "../support/both-hosts.js";
import { cryptographyVectors } from "../support/cryptography-vectors.js";
import { itemsIn } from "../support/der.js";
import { needs } from "../support/needs.js";
import { cbor, corimNotation, errorsOf, hex } from "../support/samples.js";

const folder = join(cryptographyVectors, "x509/PKITS_data");
const read = (...parts) => readFileSync(join(folder, ...parts));
const at = new Date("2020-01-01");

/** The names of the other cases that must fail start with "Invalid". */
const alsoInvalid =
  /^(?:DifferentPoliciesTest(?:4|5|7|8|9|12)|MissingCRLTest1|MissingbasicConstraintsTest1)$/;

/** Valid paths that are refused, by the words with which the refusal names the missing feature. */
const unsupported = {
  "DSA key that inherits": ["ValidDSAParameterInheritanceTest5"],
  "key of type dsa": ["ValidDSASignaturesTest4"],
  "indirect CRL": [
    ...[22, 24, 25].map((number) => `ValidIDPwithindirectCRLTest${number}`),
    ...[28, 29, 30, 33].map((number) => `ValidcRLIssuerTest${number}`),
  ],
  "delta CRL": ["ValiddeltaCRLTest5"],
  "named relative to the CRL's issuer": [4, 5, 7].map((number) => `ValiddistributionPointTest${number}`),
  "split by reason": [18, 19].map((number) => `ValidonlySomeReasonsTest${number}`),
};

function caseIn(name) {
  const [body] = /^MI[\w+/=\s]{1000,}/m.exec(read("smime", name).toString());
  const fields = itemsIn(itemsIn(itemsIn(Buffer.from(body, "base64"))[1])[0]);
  const [certificates, crls] = [0xa0, 0xa1].map((tag) => itemsIn(fields.find((field) => field[0] === tag)));
  const [issuer, serial] = itemsIn(itemsIn(itemsIn(fields.at(-1))[0])[1]);
  const signer = certificates.find((der) => {
    const own = itemsIn(itemsIn(der)[0]);
    return own[1].equals(serial) && own[3].equals(issuer);
  });
  return { signer, others: certificates.filter((der) => der !== signer), crls };
}

/** The EncryptedPrivateKeyInfo in the last safe, which Node decrypts by itself. */
function keyIn(pkcs12) {
  const data = (contentInfo) => itemsIn(itemsIn(itemsIn(itemsIn(contentInfo)[1])[0])[0]);
  const [bag] = data(data(itemsIn(pkcs12)[1]).at(-1));
  const [key] = itemsIn(itemsIn(bag)[1]);
  return createPrivateKey({ key, format: "der", type: "pkcs8", passphrase: "password" });
}

const plain = (bytes) => Uint8Array.from(bytes);
const [payload, meta] = [corimNotation(), '{0: {0: "ACME"}}'].map((notation) => plain(cbor(notation)));

function signedAsPs256(key, chain) {
  const header = encode(
    new Map([
      [1, -37],
      [3, "application/rim+cbor"],
      [8, meta],
      [33, chain.map(plain)],
    ]),
  );
  const data = encode(["Signature1", plain(header), new Uint8Array(), payload]);
  const options = key.asymmetricKeyType === "rsa" ? { key, padding: 6, saltLength: 32 } : key;
  return encode(new Tag(18, [plain(header), new Map(), payload, plain(sign("sha256", data, options))]));
}

t.test("PKITS", needs(folder), async (t) => {
  const names = new Map(readdirSync(join(folder, "certs")).map((name) => [hex(read("certs", name)), name]));
  const trustAnchors = [read("certs", "TrustAnchorRootCertificate.crt")];
  const [wronglyAccepted, wronglyRefused] = [[], new Map()];
  const files = readdirSync(join(folder, "smime"));
  for (const file of files) {
    const name = file.replace(/^Signed|\.eml$/g, "");
    const { signer, others, crls } = caseIn(file);
    const key = keyIn(read("pkcs12", names.get(hex(signer)).replace(".crt", ".p12")));
    // The hosts differ only in how they verify a signature, so one of them is enough for names and policies.
    const verify = /Signature|DSA|BasicSelfIssued|Separate/.test(name) ? inBoth : inNode;
    const errors = await errorsOf(
      verify(signedAsPs256(key, [signer, ...others]), { trustAnchors, crls, at }),
    );
    const isValid = !name.startsWith("Invalid") && !alsoInvalid.test(name);
    if (!isValid && errors.length === 0) wronglyAccepted.push(name);
    if (isValid && errors.length > 0)
      wronglyRefused.set(name, errors.map(({ message }) => message).join("\n"));
  }
  t.equal(files.length, 224);
  t.strictSame(wronglyAccepted, []);
  t.strictSame([...wronglyRefused.keys()].sort(), Object.values(unsupported).flat().sort());
  for (const [feature, cases] of Object.entries(unsupported))
    for (const name of cases) t.match(wronglyRefused.get(name), feature, name);
});
