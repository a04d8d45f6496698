import { join } from "node:path";
import t from "tap";
import { verifyCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs, root } from "../support/needs.js";
import { opensslIn, signerExtensions } from "../support/openssl.js";
import { cbor, codesOf, corimNotation, meta } from "../support/samples.js";

const module = "/usr/lib/softhsm/libsofthsm2.so";
const binding = join(root, "node_modules/pkcs11js/build/Release/pkcs11.node");
const PIN = "86420";

t.test("a key in SoftHSM", needs("openssl", "softhsm2-util", module, binding), async (t) => {
  const space = workspace(t, {
    "c.cbor": cbor(corimNotation()),
    "m.json": meta.bytes,
    pin: `${PIN}\n`,
    "tokens/.keep": "",
  });
  const SOFTHSM2_CONF = space.write("softhsm.conf", `directories.tokendir = ${space.path("tokens")}\n`);
  const util = (...args) =>
    space.prepare(["env", `SOFTHSM2_CONF=${SOFTHSM2_CONF}`, "softhsm2-util", "--pin", PIN, ...args]);
  const { certificate } = opensslIn(space);
  const types = ["P-256", "P-384", "P-521", "Ed25519", "RSA"];
  util("--init-token", "--free", "--label", "our token", "--so-pin", "1234");
  for (const [index, type] of types.entries()) {
    certificate(type, { type, extensions: signerExtensions });
    util("--import", `${type}.key`, "--token", "our token", "--label", type, "--id", `0${index}`);
  }
  certificate("alone", { extensions: signerExtensions });
  util("--import", "alone.key", "--token", "our token", "--label", "alone", "--id", "ff", "--no-public-key");

  const corimkit = (args, env) => space.corimkit(args, { env: { SOFTHSM2_CONF, ...env } });
  const uri = (path, query = `module-path=${module}&pin-value=${PIN}`) =>
    `pkcs11:token=our%20token;${path}?${query}`;
  const sign = (key, more = [], env = {}) =>
    corimkit(["corim", "sign", "-f", "c.cbor", "-m", "m.json", "-k", key, ...more], env);
  const verdict = (name) =>
    codesOf(verifyCorim(space.read("signed-c.cbor"), { key: space.path(`${name}.crt`) }));

  await t.test("signs with every algorithm", async (t) => {
    for (const [type, ...more] of [...types.map((type) => [type]), ["RSA", "--alg", "PS512"]]) {
      t.strictSame([sign(uri(`object=${type}`), more).stderr, await verdict(type)], ["", []], type);
    }
  });

  await t.test("is found by its id, with the PIN and the module from elsewhere", async (t) => {
    const ways = [
      [uri("id=%01", "module-name=softhsm2&pin-source=file:pin")],
      [uri("id=%01;type=private", ""), ["--passphrase-file", "pin", "--pkcs11-module", module]],
      [uri("id=%01", ""), [], { CORIMKIT_PASSPHRASE: PIN, CORIMKIT_PKCS11_MODULE: module }],
    ];
    for (const way of ways) t.strictSame([sign(...way).stderr, await verdict("P-384")], ["", []], way[0]);
  });

  await t.test("needs its certificate where the token has no public key", async (t) => {
    t.match(sign(uri("object=alone")).stderr, /error\[token\].*--cert/);
    t.match(sign(uri("object=alone"), ["--cert", "P-256.crt"]).stderr, /error\[key-invalid\]/);
    t.match(sign(uri("object=P-256"), ["--cert", "alone.crt"]).stderr, /error\[key-mismatch\]/);
    t.strictSame(
      [sign(uri("object=alone"), ["--cert", "alone.crt"]).stderr, await verdict("alone")],
      ["", []],
    );
  });

  await t.test("is never guessed, and its PIN is never shown", async (t) => {
    const runs = [
      [sign(uri("type=private")), /more than one private key/],
      [sign(uri("object=none")), /no private key matches/],
      [sign(uri("object=RSA", `module-path=${module}&pin-value=${PIN}0`), ["--json"]), /CKR_PIN_INCORRECT/],
      [sign(uri("object=RSA", `module-path=${module}`)), /needs its PIN/],
      [sign(uri("object=RSA", `module-path=${module};pin-value=${PIN}`)), /a PIN inside "module-path"/],
      [sign(` ${uri("object=RSA")}`), /file-missing/],
      [corimkit(["key", "public", uri("object=RSA")]), /"kty": "RSA"/],
      [corimkit(["key", "public", "-k", "RSA.key", uri("object=RSA")]), /one argument too many/],
      [sign(uri("object=RSA", `module-path=${module}&pin-source=pin`), ["-o", "pin"]), /output-conflict/],
      [sign(uri("objekt=RSA")), /unknown attribute "objekt"/],
      [corimkit(["corim", "verify", "-f", "signed-c.cbor", "-k", uri("object=RSA")]), /use key public/],
      [corimkit(["key", "public", "-k", uri("object=RSA"), "-o", "public.pem"]), /created "public.pem"/],
    ];
    for (const [{ stdout, stderr }, expected] of runs) {
      t.match(stdout + stderr, expected);
      t.notMatch(stdout + stderr, PIN);
    }
    t.equal(
      space.read("public.pem").toString(),
      space.prepare(["openssl", "pkey", "-in", "RSA.key", "-pubout"]).stdout,
    );
  });

  await t.test("can be named in a release file", async (t) => {
    space.write("r/corimkit.yaml", {
      comids: [
        {
          triples: {
            "reference-values": [
              { environment: { class: { vendor: "v" } }, measurements: [{ value: { svn: 1 } }] },
            ],
          },
        },
      ],
      sign: { key: uri("object=P-521"), meta: "../m.json" },
    });
    t.strictSame([corimkit(["build", "r", "-o", "signed-c.cbor"]).stderr, await verdict("P-521")], ["", []]);
  });
});
