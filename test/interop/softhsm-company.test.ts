import { createPrivateKey } from "node:crypto";
import { createRequire } from "node:module";
import { join } from "node:path";
import { decode } from "cbor2";
import t from "tap";
import { publicKey, signCorim, signSwid, verifyCorim, verifySwid } from "../../dist/index.js";
import { needs, root } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import { cbor, codesOf, corimNotation, errorsOf, hex, meta } from "../support/samples.js";
import { swidText } from "../support/swid.js";

const module = "/usr/lib/softhsm/libsofthsm2.so";
const binding = join(root, "node_modules/pkcs11js/build/Release/pkcs11.node");
const PIN = "86420";

/** softhsm2-util stores neither certificates nor allowed mechanisms. */
function store(objects) {
  const p11 = createRequire(import.meta.url)("pkcs11js");
  const cryptoki = new p11.PKCS11();
  cryptoki.load(module);
  cryptoki.C_Initialize();
  const session = cryptoki.C_OpenSession(
    cryptoki.C_GetSlotList(true)[0],
    p11.CKF_SERIAL_SESSION | p11.CKF_RW_SESSION,
  );
  cryptoki.C_Login(session, p11.CKU_USER, PIN);
  for (const object of objects) {
    const attributes = Object.entries({ TOKEN: true, ...object });
    cryptoki.C_CreateObject(
      session,
      attributes.map(([name, value]) => ({ type: p11[`CKA_${name}`], value })),
    );
  }
  cryptoki.C_Finalize();
}

t.test("a token as a company sets it up", needs("openssl", "softhsm2-util", module, binding), async (t) => {
  const { space, ca, leaf, crt, der } = pkiIn(t);
  space.write("tokens/.keep", "");
  process.env.SOFTHSM2_CONF = space.write("softhsm.conf", `directories.tokendir = ${space.path("tokens")}\n`);
  const util = (...args) =>
    space.prepare([
      "env",
      `SOFTHSM2_CONF=${process.env.SOFTHSM2_CONF}`,
      "softhsm2-util",
      "--pin",
      PIN,
      ...args,
    ]);
  ca("root");
  ca("ca", "root");
  ca("other");
  leaf("signer", "ca");
  leaf("former", "ca", { days: -1 });
  leaf("rsa", "ca", { keyOf: "rsa", type: "RSA", days: -1 });
  util("--init-token", "--free", "--label", "ours", "--so-pin", "1234");
  util("--import", "signer.key", "--token", "ours", "--label", "signer", "--id", "01");
  const certificate = (name, id) => ({
    CLASS: 1,
    CERTIFICATE_TYPE: 0,
    SUBJECT: Buffer.from("3000", "hex"),
    ID: Buffer.of(id),
    VALUE: der(name),
    PRIVATE: false,
  });
  const jwk = createPrivateKey(space.read("rsa.key")).export({ format: "jwk" });
  const numbers = {
    MODULUS: "n",
    PUBLIC_EXPONENT: "e",
    PRIVATE_EXPONENT: "d",
    PRIME_1: "p",
    PRIME_2: "q",
    EXPONENT_1: "dp",
    EXPONENT_2: "dq",
    COEFFICIENT: "qi",
  };
  store([
    ...[
      ["former", 1],
      ["signer", 1],
      ["other", 1],
      ["ca", 8],
      ["root", 9],
      ["rsa", 2],
    ].map((entry) => certificate(...entry)),
    {
      CLASS: 3,
      KEY_TYPE: 0,
      ID: Buffer.of(2),
      SIGN: true,
      ...Object.fromEntries(
        Object.entries(numbers).map(([name, member]) => [name, Buffer.from(jwk[member], "base64url")]),
      ),
      // CKM_SHA256_RSA_PKCS, CKM_SHA256_RSA_PKCS_PSS and CKM_SHA512_RSA_PKCS_PSS
      ALLOWED_MECHANISMS: Buffer.from(BigUint64Array.of(0x40n, 0x43n, 0x45n).buffer),
    },
  ]);
  const uri = (path) => `pkcs11:token=ours;${path}?module-path=${module}`;
  const sign = (path, options) =>
    signCorim(cbor(corimNotation()), { key: uri(path), passphrase: PIN, meta, ...options });
  const chainOf = ({ bytes }) => [decode(decode(bytes).contents[0]).get(33)].flat().map(hex);

  await t.test("the current certificate beside the key is carried, with its CAs", async (t) => {
    const signed = await sign("object=signer");
    t.strictSame(
      [chainOf(signed), signed.findings],
      [["signer", "ca", "root"].map((name) => hex(der(name))), []],
    );
    t.strictSame(await codesOf(verifyCorim(signed.bytes, { trustAnchors: [crt("root")] })), []);
    t.strictSame(chainOf(await sign("object=signer", { cert: crt("signer") })), [hex(der("signer"))]);
    const { findings } = await sign("id=%02", { strict: true });
    t.match(
      findings,
      [{ severity: "notice", code: "expired" }],
      "one that was not asked for fails no strict run",
    );
  });

  await t.test("a key that allows only mechanisms that hash", async (t) => {
    const key = crt("rsa");
    for (const alg of ["PS256", "PS512"])
      t.equal((await verifyCorim((await sign("id=%02", { alg })).bytes, { key })).algorithm, alg);
    t.match(await errorsOf(sign("id=%02", { alg: "PS384" })), [
      { code: "token", message: /CKR_MECHANISM_INVALID/ },
    ]);
    const tag = Buffer.from(swidText(""));
    const { bytes } = await signSwid(tag, { key: uri("id=%02"), passphrase: PIN, format: "cms" });
    t.equal((await verifySwid(tag, { key, signature: bytes })).algorithm, "RS256");
  });

  await t.test("an open public key or certificate needs no PIN", async (t) => {
    const spki = async (key, passphrase) => hex((await publicKey(key, { format: "der", passphrase })).bytes);
    const never = () => t.fail("no PIN is needed");
    t.equal(await spki(uri("object=signer"), never), await spki(crt("signer")));
    t.equal(await spki(uri("id=%02"), never), await spki(crt("rsa")));
    t.equal(await spki(uri("")), await spki(crt("signer")), "the only public key");
    t.strictSame(await codesOf(spki(uri("object=none"))), ["passphrase"]);
  });
});
