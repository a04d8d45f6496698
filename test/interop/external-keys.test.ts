import { sign } from "node:crypto";
import { existsSync } from "node:fs";
import t from "tap";
import { signCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { bundle, workspace } from "../support/command.js";
import { keyPair, usualHeader } from "../support/cose.js";
import { needs } from "../support/needs.js";
import { opensslIn, signerExtensions } from "../support/openssl.js";
import { cbor, codesOf, corimNotation, meta, text } from "../support/samples.js";

const corim = cbor(corimNotation());
const signing = "corim sign -f c.cbor -m m.json";

function setUp(t) {
  const space = workspace(t, { "c.cbor": corim, "m.json": meta.bytes });
  const verdict = (key) => codesOf(verifyCorim(space.read("signed-c.cbor"), { key: space.path(key) }));
  return { ...space, ...opensslIn(space), verdict };
}

t.test("OpenSSL signs the prepared bytes, with every kind of key", needs("openssl"), async (t) => {
  const { corimkit, certificate, openssl, verdict } = setUp(t);
  for (const [type, how] of [
    ["P-256", "-digest sha256"],
    ["P-521", "-digest sha512"],
    ["Ed25519", ""],
    ["RSA", "-digest sha256 -pkeyopt rsa_padding_mode:pss -pkeyopt rsa_pss_saltlen:digest"],
  ]) {
    certificate(type, { type, extensions: signerExtensions });
    t.equal(corimkit(`${signing} --cert ${type}.crt --prepare tbs`).status, 0, type);
    openssl(`pkeyutl -sign -rawin -inkey ${type}.key -in tbs -out signature ${how}`);
    t.equal(corimkit(`${signing} --cert ${type}.crt --signature signature`).status, 0);
    t.strictSame(await verdict(`${type}.crt`), []);
  }
});

t.test("a signature may be raw, DER or text, and a wrong one saves nothing", async (t) => {
  const { corimkit, write, read, path, verdict } = setUp(t);
  const { privateKey, jwk } = keyPair();
  write("k.jwk", jwk);
  corimkit(`${signing} -k k.jwk --prepare tbs`);
  t.strictSame(
    read("tbs"),
    cbor(`["Signature1", <<{${usualHeader}}>>, h'', <<${corimNotation()}>>]`),
    "RFC 9052, 4.4",
  );
  const [der, raw] = ["der", "ieee-p1363"].map((dsaEncoding) =>
    sign("sha256", read("tbs"), { key: privateKey, dsaEncoding }),
  );
  write("signature", der);
  t.match(corimkit(`${signing} -k k.jwk --signature signature --cwt`), {
    status: 1,
    stderr: /signature-invalid.*same files and flags/,
  });
  t.notOk(existsSync(path("signed-c.cbor")));
  for (const signature of [raw, `${der.toString("base64")}\r\n`, raw.toString("hex")]) {
    write("signature", signature);
    t.equal(corimkit(`${signing} -k k.jwk --signature signature`).status, 0);
    t.strictSame(await verdict("k.jwk"), []);
  }
});

t.test("build signs in two steps too", async (t) => {
  const { corimkit, write, read, verdict } = setUp(t);
  const { privateKey, jwk, secret } = keyPair();
  write("k.jwk", jwk);
  corimkit("init");
  t.equal(corimkit("build -k k.jwk -m m.json --prepare tbs").status, 0);
  write("signature", sign("sha256", read("tbs"), privateKey));
  t.equal(corimkit("build -k k.jwk -m m.json --signature signature -o signed-c.cbor").status, 0);
  t.strictSame(await verdict("k.jwk"), []);

  write("secret.jwk", secret);
  corimkit("key cert -k secret.jwk --subject signer -o k.crt");
  write(
    "corimkit.yaml",
    `${read("corimkit.yaml")
      .toString()
      .replace(/^sign:.*/ms, "")}sign: {key: absent.jwk, cert: k.crt}`,
  );
  t.equal(corimkit("build -m m.json --prepare tbs").stderr, "", "without the release's private key");
});

t.test("the library takes any signer, and checks what it returns", async (t) => {
  const [own, other] = [keyPair(), keyPair()];
  const key = text(own.jwk);
  const signedBy = ({ privateKey }) =>
    signCorim(corim, { key, meta, signer: async (data) => sign("sha256", data, privateKey) });
  // One ECDSA signature in 128 has a short or a padded integer in DER.
  const verdicts = [];
  for (let round = 0; round < 300; round++)
    verdicts.push(...(await codesOf(verifyCorim((await signedBy(own)).bytes, { key }))));
  t.strictSame(verdicts, []);
  t.strictSame(await codesOf(signedBy(other)), ["key-invalid"]);
});

t.test(
  "an encrypted key opens with a passphrase from a file or the environment",
  needs("openssl"),
  async (t) => {
    const { corimkit, key, openssl, write, read, verdict } = setUp(t);
    key("plain");
    const encrypt = "-in plain.key -passout pass:sésame";
    openssl(`pkey ${encrypt} -aes256 -out pkcs8.pem`);
    openssl(`ec ${encrypt} -aes128 -out traditional.pem`);
    openssl(`pkcs8 -topk8 ${encrypt} -outform DER -out pkcs8.der`);
    write("windows.pem", Buffer.from(`\ufeff${read("traditional.pem")}`.replaceAll("\n", "\r\n"), "utf16le"));
    write("pass", "\ufeffsésame\r\n");
    for (const file of ["pkcs8.pem", "traditional.pem", "pkcs8.der", "windows.pem"]) {
      t.equal(corimkit(`${signing} -k ${file} --passphrase-file pass`).status, 0, file);
      t.strictSame(await verdict("plain.key"), []);
    }
    const withVariable = (value) =>
      corimkit(`${signing} -k pkcs8.pem`, { env: { CORIMKIT_PASSPHRASE: value } });
    t.equal(withVariable("sésame").status, 0);
    const wrong = withVariable("barley");
    t.match(wrong, { status: 1, stderr: /^pkcs8.pem: error\[passphrase\]/ });
    t.notMatch(wrong.stderr, "barley");
    t.match(corimkit(`${signing} -k pkcs8.pem`), { status: 1, stderr: /is encrypted; .*--passphrase-file/ });
  },
);

t.test(
  "a terminal is asked for the passphrase, which is not shown",
  needs("openssl", "script"),
  async (t) => {
    const { key, openssl, run, verdict } = setUp(t);
    key("plain");
    openssl("pkey -in plain.key -passout pass:sesame -aes256 -out locked.pem");
    const typist =
      "until grep -qs Passphrase screen; do sleep 0.1; done; printf 'sesame\\r'; until grep -qs 'saved\\|error' screen; do sleep 0.1; done";
    const command = `${process.execPath} ${bundle} ${signing} -k locked.pem`;
    const { stdout } = run(["sh", "-c", `{ ${typist}; } | script -qfc '${command}' screen`]);
    t.match(stdout, /Passphrase or PIN for locked.pem: .*signed and saved/s);
    t.notMatch(stdout, "sesame");
    t.strictSame(await verdict("plain.key"), []);
  },
);
