import { X509Certificate } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "cbor2";
import t from "tap";
import { createCots, publicKey, signCorim } from "../../dist/index.js";
import * as web from "../../dist/web.js";
import { parseSpan } from "../../src/core/time.js";
import { verifyCorim } from "../support/both-hosts.js";
import { cryptographyVectors } from "../support/cryptography-vectors.js";
import { itemsIn, tlv } from "../support/der.js";
import { needs } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import { cbor, codesOf, corimNotation, errorsOf, hex, meta, text } from "../support/samples.js";

const corim = cbor(corimNotation());
const headerOf = ({ bytes }) => decode(decode(bytes).contents[0]);
const chainOf = (signed) => [headerOf(signed).get(33) ?? []].flat().map(hex);
const spkiIn = async (key, passphrase) => hex((await publicKey(key, { format: "der", passphrase })).bytes);
const openLengths = (item) => Buffer.concat([Buffer.of(item[0], 0x80), ...itemsIn(item), Buffer.of(0, 0)]);

t.test("files of a company's CA", needs("openssl"), async (t) => {
  const { space, openssl, ca, leaf, crl, crt, der, signedWith } = pkiIn(t);
  ca("root");
  ca("ca", "root");
  leaf("signer", "ca");
  space.write("cas.pem", space.read("root.crt") + space.read("ca.crt"));
  const path = ["signer", "ca", "root"].map((name) => hex(der(name)));
  const passphrase = "pässword";
  space.write("pass", passphrase);
  const pkcs12 = (flags, secret = "file:pass") => {
    openssl(
      `pkcs12 -export -in signer.crt -inkey signer.key -certfile cas.pem -out s.p12 -passout ${secret} ${flags}`,
    );
    return space.read("s.p12");
  };
  const sign = (key, options) => signCorim(corim, { key, meta, passphrase, ...options });
  const usual = pkcs12("");

  await t.test("PKCS #12 gives the key and the path", async (t) => {
    for (const flags of [
      "-legacy",
      "-keypbe PBE-SHA1-2DES -certpbe PBE-SHA1-RC2-128 -legacy -macalg sha512",
      "-keypbe aes-128-cbc -certpbe des-ede3-cbc -nomaciter",
      "-keypbe NONE -certpbe NONE",
      "-nomac -certpbe aes-192-cbc",
    ]) {
      const file = pkcs12(flags);
      t.strictSame(chainOf(await sign(file)), path, flags);
      t.strictSame(await codesOf(sign(file, { passphrase: "wrong" })), ["passphrase"], flags);
    }
    for (const saved of [Buffer.from(usual.toString("base64")), openLengths(usual)])
      t.strictSame(chainOf(await sign(saved)), path);
    const never = () => t.fail("no passphrase is needed");
    t.strictSame(chainOf(await sign(pkcs12("", "pass:"), { passphrase: never })), path);
    t.strictSame(chainOf(await sign(usual, { cert: crt("signer") })), path.slice(0, 1), "--cert wins");
  });

  await t.test("PKCS #12 serves as certificates, and as a public key", async (t) => {
    let asked = 0;
    const file = space.write("both.p12", usual);
    await sign(file, { cert: file, passphrase: () => ++asked && passphrase });
    t.equal(asked, 1);
    const [certificates, keyAlone] = [
      pkcs12("-nokeys"),
      openssl("pkcs12 -export -nocerts -inkey signer.key -passout file:pass").bytes,
    ];
    t.strictSame(chainOf(await sign(keyAlone, { cert: certificates })), path);
    t.strictSame(chainOf(await sign(keyAlone)), []);
    t.strictSame(await codesOf(sign(usual, { cert: keyAlone })), ["wrong-kind"]);
    t.equal(await spkiIn(certificates, passphrase), await spkiIn(crt("signer")));
    const signed = signedWith(["signer"]);
    t.match(await errorsOf(verifyCorim(signed, { trustAnchors: [certificates] })), [
      { message: /this is PKCS #12/ },
    ]);
    t.strictSame(await codesOf(web.verifyCorim(signed, { key: usual })), ["unsupported"]);
  });

  await t.test("bad PKCS #12 is named", async (t) => {
    const [version, safes, mac] = itemsIn(usual);
    const slow = tlv(0x30, version, safes, tlv(0x30, ...itemsIn(mac).with(2, tlv(0x02, "7fffffff"))));
    const holding = (...bags) => {
      const data = (content) => tlv(0x30, "06092a864886f70d010701", tlv(0xa0, tlv(0x04, content)));
      return tlv(0x30, version, data(tlv(0x30, data(tlv(0x30, ...bags)))));
    };
    const bag = (kind, value) => tlv(0x30, `060b2a864886f70d010c0a010${kind}`, tlv(0xa0, value));
    const key = bag(1, der("signer", "key"));
    for (const [file, options, code, message] of [
      [usual, { passphrase: undefined }, "passphrase", /is encrypted; give its passphrase/],
      [usual.subarray(0, -9), {}, "key-invalid", /damaged or cut short/],
      [Buffer.from(usual).fill(0, 200, 204), {}, "passphrase", /copied whole/],
      [slow, {}, "unsupported", /2147483647 iterations/],
      [pkcs12("-keypbe camellia-128-cbc"), {}, "unsupported", /the algorithm 1\.2\.392/],
      [holding(key, key), {}, "key-invalid", /has 2 keys/],
      [holding(), {}, "key-invalid", /has no key/],
      [
        holding(key, bag(3, tlv(0x30, "060a2a864886f70d01091601", "a0020400"))),
        {},
        "certificate-invalid",
        /certificate 1/,
      ],
    ])
      t.match(await errorsOf(sign(file, options)), [{ code, message }], String(message));
  });

  await t.test("the command signs with it, and leaves all files alone on a wrong passphrase", async (t) => {
    for (const [name, bytes] of [
      ["c.cbor", corim],
      ["m.json", meta.bytes],
      ["s.p12", usual],
      ["ber.p12", openLengths(usual)],
    ])
      space.write(name, bytes);
    const line = "corim sign -f c.cbor -m m.json -k s.p12";
    const wrong = space.corimkit(line, { env: { CORIMKIT_PASSPHRASE: "wrong" } });
    t.match(wrong, { status: 1, stderr: /^s\.p12: error\[passphrase\]/ });
    t.notOk(readdirSync(space.dir).includes("signed-c.cbor"));
    t.equal(
      space.corimkit(`${line} --passphrase-file pass -o ber.p12`).status,
      1,
      "a key is never overwritten",
    );
    t.equal(space.corimkit(`${line} --passphrase-file pass`).stderr, "");
    t.equal(
      (await verifyCorim(space.read("signed-c.cbor"), { trustAnchors: [crt("root")] })).signedBy,
      "CN=signer",
    );
  });

  await t.test("a PKCS #7 bundle serves wherever certificates or CRLs do", async (t) => {
    const bundle = (flags) => openssl(`crl2pkcs7 ${flags}`).bytes;
    const binary = bundle("-nocrl -certfile cas.pem -outform DER");
    const pem = bundle("-nocrl -certfile cas.pem");
    const key = space.path("signer.key");
    const alone = signedWith(["signer"]);
    for (const saved of [
      binary,
      pem,
      Buffer.from(String(pem).replaceAll("PKCS7", "CERTIFICATE")),
      openLengths(binary),
    ]) {
      t.strictSame(chainOf(await sign(key, { cert: crt("signer"), intermediates: [saved] })), path);
      t.strictSame(await codesOf(verifyCorim(alone, { trustAnchors: [saved] })), []);
    }
    space.write("anchors/chain.p7b", binary);
    t.strictSame(await codesOf(verifyCorim(alone, { trustAnchors: [space.path("anchors")] })), []);
    t.equal(await spkiIn(bundle("-nocrl -certfile cas.pem -certfile signer.crt")), await spkiIn(key));
    const store = await createCots(text([{ namedtastore: "n" }]), { anchors: [binary] });
    t.ok(path.slice(1).every((certificate) => hex(store.bytes).includes(certificate)));

    crl("ca", "ca", { revoked: ["signer"] });
    const crls = bundle("-in ca.crl");
    t.strictSame(await codesOf(verifyCorim(alone, { trustAnchors: [crt("ca")], crls: [crls] })), [
      "certificate-revoked",
    ]);
    for (const [options, message] of [
      [{ trustAnchors: [crls] }, /bundle of CRLs/],
      [{ trustAnchors: [pem], crls: [pem] }, /bundle of certificates/],
      [{ trustAnchors: [bundle("-nocrl")] }, /empty/],
      [
        {
          trustAnchors: [
            openssl("cms -sign -in pass -signer signer.crt -inkey signer.key -outform DER").bytes,
          ],
        },
        /DER/,
      ],
      [{ trustAnchors: [openssl("cms -data_create -in pass -outform DER").bytes] }, /DER/],
    ])
      t.match(await errorsOf(verifyCorim(alone, options)), [{ code: "wrong-kind", message }]);
  });

  await t.test("not-after may count from the time of signing", async (t) => {
    const until = (end, options) =>
      sign(space.path("signer.key"), {
        meta: text({ signer: { name: "A" }, validity: { "not-after": end } }),
        ...options,
      });
    const before = Math.floor(Date.now() / 1000);
    const end = headerOf(await until("+90d", { cwt: true }))
      .get(15)
      .get(4);
    t.ok(end >= before + 90 * 86_400 && end <= Date.now() / 1000 + 90 * 86_400);
    t.match(await errorsOf(until("+6m")), [{ code: "invalid-value", message: /\+18mo/ }]);
    t.match(await errorsOf(until("+2y", { prepare: true })), [
      { code: "invalid-value", message: /write not-after as 2/ },
    ]);
  });
});

t.test("a span follows the calendar", async (t) => {
  for (const [start, span, end] of [
    ["2024-02-29", "+2y", "2026-02-28"],
    ["2023-03-01", "+1y", "2024-03-01"],
    ["2024-01-31", "+1mo", "2024-02-29"],
    ["2024-12-25", "+2w", "2025-01-08"],
    ["2024-12-31", "+48h", "2025-01-02"],
  ])
    t.equal(parseSpan(span, new Date(start)), Date.parse(end) / 1000, `${start} ${span}`);
});

t.test("files of other writers", needs(join(cryptographyVectors, "pkcs12")), async (t) => {
  const read = (name) => readFileSync(join(cryptographyVectors, name));
  const expected = hex(
    new X509Certificate(read("pkcs12/ca/ca.pem")).publicKey.export({ type: "spki", format: "der" }),
  );
  for (const name of [
    "cert-key-aes256cbc",
    "cert-none-key-none",
    "cert-rc2-key-3des",
    "no-cert-key-aes256cbc",
    "no-password",
  ])
    t.equal(await spkiIn(read(`pkcs12/${name}.p12`), "cryptography"), expected, name);
  for (const name of ["amazon-roots.der", "amazon-roots.p7b"]) {
    const { bytes } = await createCots(text([{ namedtastore: "n" }]), { anchors: [read(`pkcs7/${name}`)] });
    t.match(
      Buffer.from(bytes).toString("latin1"),
      /Amazon Root CA 2.*Amazon Root CA 3|Amazon Root CA 3.*Amazon Root CA 2/s,
      name,
    );
  }
});
